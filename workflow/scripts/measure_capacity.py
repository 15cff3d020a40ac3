from synloss import engines
from synloss.experiments.scenarios import applied_scale
from synloss.measures.capacity import measure_capacity
from synloss.network.circuit import Circuit
from synloss.network.compensation import as_notes
from synloss.storage.job import running
from synloss.storage.table_files import read_rows, write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, point = job.settings, job.point
    trials = read_rows([*snakemake.input.calibration, *snakemake.input.adaptation])
    circuit = Circuit(settings, point["realization"], point["loss"], settings.capacity.duration)
    rows = []
    for weight in job.weights():
        scale, ending = applied_scale(settings, point["scenario"], weight, trials)
        network = circuit.network(weight, scale)
        found = measure_capacity(
            settings.capacity, network, engines.stream(settings.engine, network)
        )
        median = as_notes(scale, circuit.alive)["scale"]
        rows.append({**point, "weight": weight, "scale": median, "calibration": ending, **found})
    write_rows(snakemake.output[0], rows, job.recipe)
