rule cross_check:
    """Run one point of a study on the fast engine again on NEST."""
    input:
        calibration=made_by(rules.calibrate, at=inputs.if_calibrated),
        adaptation=made_by(rules.adapt, at=inputs.if_adapted),
        settings=uses(
            *NETWORK,
            damage_and_limit,
            "simulation.duration",
            "cross_check.duration",
            simulates=True,
            other_engines=["nest"],
        ),
    output:
        f"{ROOT}/cross_check/{RUN}.parquet",
    log:
        f"{ROOT}/logs/cross_check/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/cross_check/{RUN}.tsv"
    priority: 4
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/cross_check.py"


rule agreement:
    """Fail unless the engines agree at all these points."""
    input:
        checks=made_by(rules.cross_check, at=inputs.checked_points),
        settings=uses(*NETWORK, enabled=inputs.has_cross_check),
    output:
        parquet=f"{ROOT}/tables/cross_check.parquet",
        csv=reported(f"{ROOT}/tables/cross_check.csv", "Tables"),
    log:
        f"{ROOT}/logs/tables/cross_check.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/agreement.py"
