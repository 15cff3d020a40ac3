from synloss.experiments.recordings.protocol import protocol_of_atlas
from synloss.jobs.storage.atlas_file import atlas_digest, atlas_path
from synloss.jobs.storage.metadata import read_recipe

USES_OWN_ATLAS = SETTINGS.atlas.enabled and not SETTINGS.recordings.atlas
AS_THE_ATLAS, WITH_ATLAS = PROTOCOL, {"enabled": COMPARES}
if COMPARES and not USES_OWN_ATLAS:
    with readable_errors("recordings.atlas: "):
        keys = SETTINGS.recordings
        theirs = read_recipe(atlas_path(keys.atlas)).declared_settings()
        AS_THE_ATLAS = {"protocol": protocol_of_atlas(theirs, keys.types)._asdict()}
        WITH_ATLAS["files"] = atlas_digest(keys.atlas)

# Measure one file of the user's as the atlas's runs were: in their windows, and by their groups.
job_rule(
    "measure_for_atlas",
    "recordings_for_atlas/{recording}",
    "measure_recording",
    **EARLY,
    settings=uses(point=AS_THE_ATLAS, alias="measure_for_atlas"),
)

# Weigh the atlas's diseases. The first table says whether that worked, so the others depend on it.
first = {}
for table in ("diagnosis", "causes", "next_measures", "predictions", "diagnosis_points"):
    table_rule(
        table,
        "diagnose",
        csv=table in ("causes", "next_measures", "predictions"),
        **EARLY,
        atlas=made_by(rules.atlas, at=inputs.here if USES_OWN_ATLAS else lambda point: []),
        measured=made_by(rules.measure_for_atlas, at=inputs.recordings),
        **first,
        settings=uses("recordings", "sweep", alias=table, point={"table": table}, **WITH_ATLAS),
    )
    first = {"diagnosis": made_by(rules.diagnosis)}
