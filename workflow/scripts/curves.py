from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.curves import curve_table
from synloss.tables.runs import on_grid

with running(snakemake) as job:
    job.write(curve_table(on_grid(read_frame(job.inputs["measures"]), job.point)))
