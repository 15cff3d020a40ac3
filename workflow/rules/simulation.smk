# Later stages have higher priorities, so that dropped spike files never pile up.


rule simulate:
    """Run the network."""
    input:
        inputs(FILES.spikes),
    output:
        spike_file(FILES.spikes),
    log:
        FILES.log(FILES.spikes),
    benchmark:
        FILES.benchmark(FILES.spikes)
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.spikes),
        runtime=minutes(FILES.spikes),
    params:
        recipe=recipe(FILES.spikes),
    script:
        "../scripts/simulate.py"


rule simulate_twin:
    """Run it again with one input spike delayed."""
    input:
        inputs(FILES.twins),
    output:
        spike_file(FILES.twins),
    log:
        FILES.log(FILES.twins),
    benchmark:
        FILES.benchmark(FILES.twins)
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.twins),
        runtime=minutes(FILES.twins),
    params:
        recipe=recipe(FILES.twins),
    script:
        "../scripts/simulate_twin.py"
