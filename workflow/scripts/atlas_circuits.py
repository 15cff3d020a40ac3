from synloss.experiments.atlas.tables import circuits_table
from synloss.jobs.storage.job import running

with running(snakemake) as job:
    job.write(circuits_table(job.settings, job.rows("circuits")))
