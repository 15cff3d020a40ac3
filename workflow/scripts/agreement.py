from synloss.errors import SynlossError
from synloss.experiments.agreement import require_agreement
from synloss.storage.job import running
from synloss.storage.table_files import read_frame, read_rows, write_frame

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    if not job.inputs.get("checks"):
        raise SynlossError(
            "Nothing to compare: that needs `engine: fast`, cross_check.points and NEST."
        )
    for path in snakemake.input.checks:
        require_agreement(read_rows([path])[0], path)
    checks = read_frame(snakemake.input.checks)
    write_frame(snakemake.output.parquet, checks, job.recipe, csv=snakemake.output.csv)
