from functools import partial

from synloss.experiments.perturbation import run_twin
from synloss.network.circuit import Circuit
from synloss.network.compensation import from_notes
from synloss.storage.job import running
from synloss.storage.spike_files import SpikeFile, write_spikes

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, realization = job.settings, job.point["realization"]
    main = SpikeFile(snakemake.input.spikes[0])
    circuit = Circuit(settings, realization, job.point["loss"], settings.simulation.duration)
    with write_spikes(snakemake.output[0], job.recipe) as file:
        for weight in job.weights():
            notes, stored = main.notes(weight), partial(main.read_until, weight)
            network = circuit.network(weight, from_notes(notes))
            twin, partner = run_twin(network, settings, realization, stored, notes)
            if twin is not None:
                file.add(weight, twin, perturbed=True)
            if partner is not None:
                job.log("stored an unperturbed run too, which rounds as the twin does")
                file.add(weight, partner)
