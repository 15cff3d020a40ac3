from synloss.experiments.homeostasis import calibrate, trial_rows
from synloss.network.circuit import Circuit
from synloss.storage.job import running
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    settings, realization, loss = job.settings, job.point["realization"], job.point["loss"]
    intact = Circuit(settings, realization, 0.0, settings.homeostasis.duration)
    lesioned = Circuit(settings, realization, loss, settings.homeostasis.duration)
    rows = []
    for weight in job.weights():
        rows += trial_rows(weight, calibrate(settings, intact, lesioned, weight, loss))
    write_rows(snakemake.output[0], [job.point | row for row in rows], job.recipe)
