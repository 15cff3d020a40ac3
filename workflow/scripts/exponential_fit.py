from synloss.storage.job import running
from synloss.storage.table_files import write_frame
from synloss.theory.table import exponential_fit_table

with running(snakemake.params.recipe, snakemake.input, snakemake.log[0]) as job:
    write_frame(snakemake.output[0], exponential_fit_table(), job.recipe)
