from synloss.claims.transition import transition_table
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    job.write(transition_table(read_frame(job.inputs["runs"])))
