from synloss.experiments.homeostasis import calibration_rows
from synloss.storage.job import running
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    rows = calibration_rows(
        job.settings, job.point["realization"], job.point["loss"], job.weights()
    )
    write_rows(snakemake.output[0], rows, job.recipe)
