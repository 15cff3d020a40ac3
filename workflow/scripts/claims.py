from synloss.claims import Evidence, check_claims
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    tables = {name: read_frame(paths) for name, paths in job.inputs.items() if paths}
    claims = check_claims(Evidence(job.settings, tables.pop("runs"), tables))
    job.write(claims)
