from synloss.claims.candidates import candidate_paths
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    runs, swept = read_frame(job.inputs["runs"]), list(job.settings.sweep)
    job.write(candidate_paths(runs, swept, job.settings.recordings.measures))
