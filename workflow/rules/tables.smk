rule runs:
    """Join the measures of all runs."""
    input:
        inputs(FILES.table("runs")),
    output:
        FILES.table("runs"),
    log:
        FILES.log(FILES.table("runs")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("runs")),
    script:
        "../scripts/runs.py"


rule summary:
    """Average over realizations."""
    input:
        inputs(FILES.table("summary")),
    output:
        parquet=FILES.table("summary"),
        csv=report(
            FILES.table("summary", ".csv"),
            caption="../report/summary.rst",
            category="Tables",
            labels={"table": "summary"},
        ),
    log:
        FILES.log(FILES.table("summary")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("summary")),
    script:
        "../scripts/summary.py"


rule claims:
    """Check the paper's claims."""
    input:
        inputs(FILES.table("claims")),
    output:
        parquet=FILES.table("claims"),
        csv=report(
            FILES.table("claims", ".csv"),
            caption="../report/claims.rst",
            category="Tables",
            labels={"table": "claims"},
        ),
    log:
        FILES.log(FILES.table("claims")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("claims")),
    script:
        "../scripts/claims.py"
