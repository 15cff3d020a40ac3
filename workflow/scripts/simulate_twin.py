from synloss.experiments.steady.twins import twin_runs
from synloss.jobs.storage.job import running
from synloss.jobs.storage.spike_files import write_spikes

with running(snakemake) as job, write_spikes(job.outputs[0], job.recipe) as add:
    for weight, twins in twin_runs(job.networks(), job.runs()):
        if twins.perturbed is not None:
            add(weight, twins.perturbed, perturbed=True)
        if twins.unperturbed is not None:
            job.log("stored an unperturbed run too, which rounds as the twin does")
            add(weight, twins.unperturbed)
