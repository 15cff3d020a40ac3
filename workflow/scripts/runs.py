from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.runs import completed, on_grid

with running(snakemake) as job:
    tables = [on_grid(read_frame(paths), job.point) for paths in job.inputs.values() if paths]
    job.write(completed(job.settings, *tables))
