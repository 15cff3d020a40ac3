import pandas as pd

from synloss.errors import SettingsError
from synloss.experiments.recordings.protocol import protocol_of_atlas
from synloss.experiments.recordings.tables import recordings_table
from synloss.inputs.code.functions import digests_behind, refuse_edited
from synloss.inputs.recordings.animals import read_entries
from synloss.jobs.storage.atlas_file import atlas_digest, atlas_path, read_atlas
from synloss.jobs.storage.job import running
from synloss.report.methods.diagnosis import diagnosis_methods
from synloss.statistics.diagnosis_tables import DiagnosisTables

with running(snakemake) as job:
    keys, name = job.settings.recordings, job.point["table"]
    refuse_edited(digests_behind("recordings.table", keys.table))
    if job.inputs["atlas"]:
        atlas = read_atlas(*job.inputs["atlas"])
    else:
        atlas = read_atlas(atlas_path(keys.atlas))
        refuse_edited(atlas_digest(keys.atlas))
    entries = read_entries(keys.table, keys.control, keys.measures)
    measured = {row["excerpt"]: row for row in job.rows("measured")}
    groups = protocol_of_atlas(atlas.settings, keys.types).groups
    try:
        recordings = recordings_table(entries, measured, keys.control, keys.measures, groups)
        tables = DiagnosisTables(atlas, recordings, keys.control)
    except SettingsError as error:  # the study's other results do not need the atlas
        job.write(pd.DataFrame({"notes": [f"There is no diagnosis. {error}"]}))
    else:
        table = getattr(tables, name)
        job.write(table.assign(methods=diagnosis_methods(tables)) if name == "diagnosis" else table)
