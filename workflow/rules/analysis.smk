rule analyse:
    """Measure a run and its twin."""
    input:
        inputs(FILES.measures),
    output:
        FILES.measures,
    log:
        FILES.log(FILES.measures),
    benchmark:
        FILES.benchmark(FILES.measures)
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.measures),
        runtime=minutes(FILES.measures),
    params:
        recipe=recipe(FILES.measures),
    script:
        "../scripts/analyse.py"
