from synloss.experiments.task_scores import score_rows
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile

with running(snakemake) as job:
    runs = map(SpikeFile(*job.inputs["spikes"]).run, job.weights())
    job.write(score_rows(job.settings, job.condition, runs))
