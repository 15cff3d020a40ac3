from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.course import onset_table

with running(snakemake) as job:
    job.write(onset_table(job.settings, read_frame(job.inputs["course"])))
