from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.runs import on_grid, with_rate_error

with running(snakemake) as job:
    points = on_grid(read_frame(job.inputs["points"]), job.point)
    points = with_rate_error(points, job.settings.analysis.runaway_factor)
    job.write(points)
