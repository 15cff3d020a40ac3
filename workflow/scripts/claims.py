from synloss.claims import Evidence, check_claims
from synloss.storage.job import running
from synloss.storage.table_files import read_frame, write_frame

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    tables = {name: read_frame(paths) for name, paths in job.inputs.items()}
    claims = check_claims(Evidence(job.settings, **tables))
    write_frame(snakemake.output.parquet, claims, job.recipe, csv=snakemake.output.csv)
