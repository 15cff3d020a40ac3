from synloss.storage.job import running
from synloss.storage.table_files import read_frame, write_frame
from synloss.tables.runs import on_grid, with_rate_error

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    points = on_grid(read_frame(snakemake.input.points), job.point)
    points = with_rate_error(points, job.settings.analysis.runaway_factor)
    write_frame(snakemake.output[0], points, job.recipe)
