from synloss.experiments.recordings.tables import recordings_table
from synloss.inputs.code.functions import digests_behind, refuse_edited
from synloss.inputs.recordings.animals import read_entries
from synloss.jobs.storage.job import running

with running(snakemake) as job:
    keys = job.settings.recordings
    refuse_edited(digests_behind("recordings.table", keys.table))
    entries = read_entries(keys.table, keys.control, keys.measures)
    measured = {row["excerpt"]: row for row in job.rows("measured")}
    groups = job.point["protocol"]["groups"]
    job.write(recordings_table(entries, measured, keys.control, keys.measures, groups))
