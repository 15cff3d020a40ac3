rule measure_capacity:
    """Run the network for long, and fit a readout of its past input."""
    input:
        inputs(FILES.capacity),
    output:
        FILES.capacity,
    log:
        FILES.log(FILES.capacity),
    benchmark:
        FILES.benchmark(FILES.capacity)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.capacity),
        runtime=minutes(FILES.capacity),
    params:
        recipe=recipe(FILES.capacity),
    script:
        "../scripts/measure_capacity.py"


rule capacity:
    """Join the memory capacities."""
    input:
        inputs(FILES.table("capacity")),
    output:
        FILES.table("capacity"),
    log:
        FILES.log(FILES.table("capacity")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("capacity")),
    script:
        "../scripts/capacity.py"


rule capacity_runs:
    """Join the other measures at the same points."""
    input:
        inputs(FILES.table("capacity_runs")),
    output:
        FILES.table("capacity_runs"),
    log:
        FILES.log(FILES.table("capacity_runs")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("capacity_runs")),
    script:
        "../scripts/runs.py"
