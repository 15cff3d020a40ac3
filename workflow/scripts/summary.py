from synloss.storage.job import running
from synloss.storage.table_files import read_frame
from synloss.tables.runs import summarise

with running(snakemake) as job:
    summary = summarise(read_frame(job.inputs["runs"]))
    job.write(summary)
