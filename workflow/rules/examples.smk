# The runs behind the raster and twin figures, whatever the grid.


rule simulate_example:
    """Run an example network."""
    input:
        inputs(FILES.example_spikes),
    output:
        FILES.example_spikes,
    log:
        FILES.log(FILES.example_spikes),
    benchmark:
        FILES.benchmark(FILES.example_spikes)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.example_spikes),
        runtime=minutes(FILES.example_spikes),
    params:
        recipe=recipe(FILES.example_spikes),
    script:
        "../scripts/simulate.py"


rule simulate_example_twin:
    """Run its twin."""
    input:
        inputs(FILES.example_twins),
    output:
        FILES.example_twins,
    log:
        FILES.log(FILES.example_twins),
    benchmark:
        FILES.benchmark(FILES.example_twins)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.example_twins),
        runtime=minutes(FILES.example_twins),
    params:
        recipe=recipe(FILES.example_twins),
    script:
        "../scripts/simulate_twin.py"


rule analyse_example:
    """Follow S(t) through the whole run."""
    input:
        inputs(FILES.example_sensitivity),
    output:
        FILES.example_sensitivity,
    log:
        FILES.log(FILES.example_sensitivity),
    benchmark:
        FILES.benchmark(FILES.example_sensitivity)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(FILES.example_sensitivity),
        runtime=minutes(FILES.example_sensitivity),
    params:
        recipe=recipe(FILES.example_sensitivity),
    script:
        "../scripts/analyse_example.py"
