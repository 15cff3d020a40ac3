from synloss.experiments.adaptation import adaptation_rows
from synloss.network.stimulus import bit_stream
from synloss.storage.job import running

with running(snakemake) as job:
    job.write(adaptation_rows(job.settings, job.condition, job.weights(), bit_stream))
