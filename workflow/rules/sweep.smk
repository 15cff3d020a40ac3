from synloss.settings.sections import is_within
from synloss.settings.sweeps import NAME

# The tables of all combinations, at the paths that they have in a study without a sweep.
JOINED = {"runs": [], "summary": ["csv"], "claims": ["csv"], "transition": ["csv"]}
IS_LIST = NAME in SETTINGS.sweep
COMPARES_MECHANISMS = any(is_within(key, *MECHANISM, "lesion", "damage") for key in SETTINGS.sweep)

for table, companions in JOINED.items() if SETTINGS.sweep else ():

    rule:
        name:
            f"sweep_{table}"
        input:
            # synloss.load needs the table of runs, so it comes with the others.
            **({} if table == "runs" else {"runs": made_by(rules.sweep_runs)}),
            tables=made_by(getattr(rules, table), at=inputs.every_combination),
            settings=uses("sweep"),
        output:
            f"{STUDY}/tables/{table}.parquet",
            [reported(f"{STUDY}/tables/{table}.{one}", "Tables") for one in companions],
        log:
            f"{STUDY}/logs/tables/{table}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            recipe=recipe,
        script:
            "../scripts/join.py"


if COMPARES_MECHANISMS or IS_LIST:

    rule sweep_restoration:
        """Judge which properties of the intact network each combination gets back."""
        input:
            runs=made_by(rules.sweep_runs),
            settings=uses(),
        output:
            parquet=f"{STUDY}/tables/restoration.parquet",
            csv=reported(f"{STUDY}/tables/restoration.csv", "Tables"),
        log:
            f"{STUDY}/logs/tables/restoration.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            recipe=recipe,
        script:
            "../scripts/restoration.py"
