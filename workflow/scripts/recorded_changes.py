from synloss.claims.candidates import recorded_changes
from synloss.storage.job import running
from synloss.storage.table_files import read_frame

with running(snakemake) as job:
    recordings, keys = read_frame(job.inputs["recordings"]), job.settings.recordings
    job.write(recorded_changes(recordings, keys.control, keys.measures))
