from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.runs import completed, on_grid

with running(snakemake) as job:
    rows = {name: read_frame(paths) for name, paths in job.inputs.items() if paths}
    job.write(completed(job.settings, **{name: on_grid(rows[name], job.point) for name in rows}))
