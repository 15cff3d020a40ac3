from synloss.errors import SynlossError
from synloss.experiments.steady.cross_check import require_agreement
from synloss.jobs.storage.job import running

with running(snakemake) as job:
    if not job.inputs.get("checks"):
        raise SynlossError(
            "Nothing to compare: that needs `engine: fast`, cross_check.points and NEST."
        )
    for row, path in zip(job.rows("checks"), job.inputs["checks"], strict=True):
        require_agreement(row, path)
    job.write(job.table("checks"))
