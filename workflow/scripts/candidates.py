from synloss.claims.candidates import candidates_table
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    tables = (read_frame(job.inputs[name]) for name in ("recordings", "paths"))
    keys = job.settings.recordings
    job.write(candidates_table(*tables, keys.control, keys.measures))
