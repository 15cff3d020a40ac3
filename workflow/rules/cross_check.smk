rule cross_check:
    """Run one point of a study on the fast engine again on NEST."""
    input:
        inputs(FILES.cross_check),
    output:
        FILES.cross_check,
    log:
        FILES.log(FILES.cross_check),
    benchmark:
        FILES.benchmark(FILES.cross_check)
    priority: 4
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.cross_check),
        runtime=minutes(FILES.cross_check),
    params:
        recipe=recipe(FILES.cross_check),
    script:
        "../scripts/cross_check.py"


rule agreement:
    """Fail unless the engines agree at all these points."""
    input:
        inputs(FILES.table("cross_check")),
    output:
        parquet=FILES.table("cross_check"),
        csv=report(
            FILES.table("cross_check", ".csv"),
            caption="../report/cross_check.rst",
            category="Tables",
            labels={"table": "agreement with NEST"},
        ),
    log:
        FILES.log(FILES.table("cross_check")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("cross_check")),
    script:
        "../scripts/agreement.py"
