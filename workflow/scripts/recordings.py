from synloss.recorded.animals import read_entries
from synloss.storage.job import running
from synloss.storage.table_files import read_rows
from synloss.tables.recordings import recordings_table
from synloss.user_code.functions import digests_behind, refuse_edited

with running(snakemake) as job:
    keys = job.settings.recordings
    refuse_edited(digests_behind("recordings.table", keys.table))
    entries = read_entries(keys.table, keys.control, keys.measures)
    measured = {row["excerpt"]: row for row in read_rows(job.inputs["measured"])}
    job.write(recordings_table(entries, measured, keys.measures))
