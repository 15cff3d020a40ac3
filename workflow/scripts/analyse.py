from synloss.experiments.steady.analysis import measure_rows
from synloss.jobs.storage.job import running

with running(snakemake) as job:
    intact = {row["weight"]: row["counts"] for row in job.rows("counts")}
    runs = ((run, job.twins(run.weight), intact[run.weight]) for run in job.runs())
    job.write(measure_rows(job.networks(), runs))
