from synloss.jobs.methods import read_facts
from synloss.jobs.storage.files import atomic
from synloss.jobs.storage.job import running
from synloss.jobs.storage.table_files import write_table
from synloss.report.methods.document import methods_text
from synloss.report.methods.parameters import parameter_table

with running(snakemake) as job:
    facts, (table, text) = read_facts(job.inputs), job.outputs
    with atomic(text) as partial:
        partial.write_text(methods_text(facts), encoding="utf-8")
    write_table(table, parameter_table(facts.settings, facts.keys), job.recipe, text)
