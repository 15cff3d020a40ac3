from synloss import engines
from synloss.experiments.agreement import compare_with_nest
from synloss.experiments.scenarios import applied_scale
from synloss.network.circuit import Circuit
from synloss.storage.job import running
from synloss.storage.table_files import read_rows, write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, point = job.settings, job.point
    (weight,) = job.weights()
    trials = read_rows([*snakemake.input.calibration, *snakemake.input.adaptation])
    scale, _ = applied_scale(settings, point["scenario"], weight, trials)
    duration = min(settings.cross_check.duration, settings.simulation.duration)
    network = Circuit(settings, point["realization"], point["loss"], duration).network(
        weight, scale
    )
    found = compare_with_nest(network, engines.run(settings.engine, network))
    write_rows(snakemake.output[0], [{**point, "weight": weight, **found}], job.recipe)
