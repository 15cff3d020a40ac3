from synloss.experiments.adaptation import adaptation_rows
from synloss.storage.job import running
from synloss.storage.table_files import write_rows

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    rows = adaptation_rows(job.settings, weights=job.weights(), **job.point)
    write_rows(snakemake.output[0], rows, job.recipe)
