# The runs behind the raster and twin figures, whatever the grid.


# Run an example network.
use rule simulate as simulate_example with:
    input:
        calibration=made_by(rules.calibrate, at=inputs.if_calibrated),
        adaptation=made_by(rules.adapt, at=inputs.if_adapted),
        settings=uses(*NETWORK, damage_and_limit, "simulation.duration", simulates=True),
    output:
        f"{ROOT}/examples/spikes/{RUN}.parquet",
    log:
        f"{ROOT}/logs/examples/spikes/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/examples/spikes/{RUN}.tsv"


# Run its twin.
use rule simulate_twin as simulate_example_twin with:
    input:
        spikes=made_by(rules.simulate_example),
        settings=uses(*FIRST_TWIN, simulates=True),
    output:
        f"{ROOT}/examples/twins/{RUN}.parquet",
    log:
        f"{ROOT}/logs/examples/twins/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/examples/twins/{RUN}.tsv"


rule analyse_example:
    """Follow S(t) through the whole run."""
    input:
        spikes=made_by(rules.simulate_example),
        twins=made_by(rules.simulate_example_twin),
        settings=uses(*FILTER_KEYS),
    output:
        f"{ROOT}/examples/sensitivity/{RUN}.parquet",
    log:
        f"{ROOT}/logs/examples/sensitivity/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/examples/sensitivity/{RUN}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/analyse_example.py"
