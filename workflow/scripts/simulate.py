from synloss.experiments.steady.run import main_runs
from synloss.jobs.storage.job import running
from synloss.jobs.storage.spike_files import write_spikes

with running(snakemake) as job, write_spikes(job.outputs[0], job.recipe) as add:
    for run in main_runs(job.networks(), job.weights(), job.trials()):
        add(run.weight, run.spikes(), **run.notes)
