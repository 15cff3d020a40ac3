from synloss.experiments.steady import main_runs
from synloss.storage.job import running
from synloss.storage.spike_files import write_spikes
from synloss.storage.uncapped import Uncapped

with running(snakemake) as job, write_spikes(job.outputs[0], job.recipe) as file:
    for run in main_runs(
        job.settings, job.condition, job.weights(), job.trials(), Uncapped(job).run
    ):
        file.add(run.weight, run.spikes(), **run.notes)
