METHODS_TEXT = report(f"{STUDY}/methods.md", "../report/methods.rst", "Methods")

# Write the study's methods, from the settings that its tables record.
local_rule(
    "methods",
    "methods",
    {"parameters": f"{STUDY}/methods.parquet", "text": METHODS_TEXT},
    f"{STUDY}/logs/methods.log",
    **{one.table: whole(getattr(rules, one.table), optional=True) for one in EXPERIMENTS},
    claims=whole(rules.claims),
    transition=whole(rules.transition, optional=True),
    cross_check=made_by(rules.agreement, at=inputs.every_combination, optional=True),
    recordings=made_by(rules.recordings, optional=True),
    diagnosis=made_by(rules.diagnosis, optional=True),
    settings=uses(),
)
