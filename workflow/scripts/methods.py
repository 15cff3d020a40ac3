from synloss.methods.document import methods_text, parameter_table
from synloss.storage.job import running
from synloss.storage.table_files import write_with_text

with running(snakemake) as job:
    write_with_text(*job.outputs, parameter_table(job.inputs), methods_text(job.inputs), job.recipe)
