from synloss.settings.sizes import network_size
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile

with running(snakemake) as job:
    main, size = SpikeFile(*job.inputs["spikes"]), network_size(job.settings)
    counts = {weight: main.read(weight).counts(size).tolist() for weight in job.weights()}
    job.write({"weight": weight, "counts": own} for weight, own in counts.items())
