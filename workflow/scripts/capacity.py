from synloss.storage.job import running
from synloss.storage.table_files import read_frame, read_rows
from synloss.tables.capacity import capacity_table
from synloss.tables.runs import on_grid

with running(snakemake) as job:
    points = on_grid(read_frame(job.inputs["points"]), job.point)
    job.write(capacity_table(job.settings, points, read_rows(job.inputs["counts"])))
