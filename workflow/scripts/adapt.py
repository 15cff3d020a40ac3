from synloss.experiments.adaptation import adaptation_rows
from synloss.storage.job import running

with running(snakemake) as job:
    job.write(adaptation_rows(job.settings, job.condition, job.weights()))
