from synloss.jobs.methods import read_facts
from synloss.jobs.storage.files import write_text
from synloss.jobs.storage.job import running
from synloss.jobs.storage.table_files import write_table
from synloss.report.methods.document import methods_text
from synloss.report.methods.parameters import parameter_table

with running(snakemake) as job:
    facts, (table, text) = read_facts(job.inputs), job.outputs
    write_text(text, methods_text(facts))
    write_table(table, parameter_table(facts.settings, facts.keys), job.recipe, text)
