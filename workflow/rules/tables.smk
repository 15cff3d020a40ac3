rule runs:
    """Join the measures of all runs."""
    input:
        measures=made_by(rules.analyse, at=inputs.whole_grid),
        stability=made_by(rules.stability, at=inputs.if_stability(inputs.whole_grid)),
        settings=uses("analysis.runaway_factor", point=vars(GRID)),
    output:
        f"{ROOT}/tables/runs.parquet",
    log:
        f"{ROOT}/logs/tables/runs.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/runs.py"


rule summary:
    """Average over realizations."""
    input:
        runs=made_by(rules.runs),
        settings=uses(),
    output:
        parquet=f"{ROOT}/tables/summary.parquet",
        csv=reported(f"{ROOT}/tables/summary.csv", "Tables"),
    log:
        f"{ROOT}/logs/tables/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/summary.py"


rule claims:
    """Check the paper's claims."""
    input:
        runs=made_by(rules.runs),
        theory=made_by(rules.theory, at=inputs.if_theory),
        theory_unspecific=made_by(rules.theory_unspecific, at=inputs.if_theory),
        theory_at_runs=made_by(rules.theory_at_runs, at=inputs.if_theory),
        exponential_fit=made_by(rules.exponential_fit, at=inputs.if_theory),
        settings=uses(*THEORY_KEYS),
    output:
        parquet=f"{ROOT}/tables/claims.parquet",
        csv=reported(f"{ROOT}/tables/claims.csv", "Tables"),
    log:
        f"{ROOT}/logs/tables/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/claims.py"
