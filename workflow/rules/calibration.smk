rule calibrate:
    """Search for the factor that restores the intact spike count."""
    input:
        inputs(FILES.calibration),
    output:
        FILES.calibration,
    log:
        FILES.log(FILES.calibration),
    benchmark:
        FILES.benchmark(FILES.calibration)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.calibration),
        runtime=minutes(FILES.calibration),
    params:
        recipe=recipe(FILES.calibration),
    script:
        "../scripts/calibrate.py"
