from synloss.agreement import require_agreement
from synloss.job import running
from synloss.storage.tables import read_frame, read_rows, write_frame

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    for path in snakemake.input.checks:
        require_agreement(read_rows([path])[0], path)
    checks = read_frame(snakemake.input.checks)
    write_frame(snakemake.output.parquet, checks, job.recipe, csv=snakemake.output.csv)
