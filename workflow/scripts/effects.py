from synloss.claims import Evidence, effects_by_weight
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    tables = {name: read_frame(paths) for name, paths in job.inputs.items() if paths}
    job.write(effects_by_weight(Evidence(job.settings, tables.pop("runs"), tables)))
