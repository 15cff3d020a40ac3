# The tables of all combinations, at the paths that they have in a study without a sweep.
JOINED = {"runs": [], "summary": ["csv"], "claims": ["csv"]} if SETTINGS.sweep else {}

for table, companions in JOINED.items():

    rule:
        name:
            f"sweep_{table}"
        input:
            tables=made_by(getattr(rules, table), at=places.every_combination),
            settings=uses("sweep"),
        output:
            **{one: reported(f"{STUDY}/tables/{table}.{one}", "Tables") for one in companions},
            parquet=f"{STUDY}/tables/{table}.parquet",
        log:
            f"{STUDY}/logs/tables/{table}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            recipe=recipe,
        script:
            "../scripts/join.py"
