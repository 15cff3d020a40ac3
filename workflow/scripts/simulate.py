from synloss.experiments.perturbation import run_main
from synloss.experiments.scenarios import applied_scale
from synloss.network.circuit import Circuit
from synloss.network.compensation import as_notes
from synloss.storage.job import running
from synloss.storage.spike_files import write_spikes
from synloss.storage.table_files import read_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, point = job.settings, job.point
    trials = read_rows([*snakemake.input.calibration, *snakemake.input.adaptation])
    circuit = Circuit(settings, point["realization"], point["loss"], settings.simulation.duration)
    with write_spikes(snakemake.output[0], job.recipe) as file:
        for weight in job.weights():
            scale, ending = applied_scale(settings, point["scenario"], weight, trials)
            spikes, notes = run_main(settings.engine, circuit.network(weight, scale))
            file.add(weight, spikes, calibration=ending, **as_notes(scale, circuit.alive), **notes)
