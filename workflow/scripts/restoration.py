from synloss.claims.restoration import restoration_table
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    table = restoration_table(read_frame(job.inputs["runs"]), list(job.settings.sweep))
    job.write(table)
