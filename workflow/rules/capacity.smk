CAPACITY = Grid.of_section(SETTINGS, "capacity")
ON_ITS_GRID = {"point": vars(CAPACITY), "enabled": SETTINGS.capacity.enabled}
READOUT = [f"capacity.{key}" for key in "duration warmup sample_step delays filter_tau".split()]


rule measure_capacity:
    """Run the network for long, and fit a readout of its past input."""
    input:
        calibration=made_by(rules.calibrate, at=inputs.if_calibrated),
        adaptation=made_by(rules.adapt, at=inputs.if_adapted),
        settings=uses(
            *NETWORK, damage_and_limit, *READOUT, simulates=True, weights=CAPACITY.weights
        ),
    output:
        f"{ROOT}/capacity/{RUN}.parquet",
    log:
        f"{ROOT}/logs/capacity/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/capacity/{RUN}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/measure_capacity.py"


rule count_capacity_spikes:
    """Count each neuron's spikes in the long intact run, to compare the survivors with."""
    input:
        settings=uses(*NETWORK, "capacity.duration", simulates=True, weights=CAPACITY.weights),
    output:
        f"{ROOT}/capacity_counts/{RUN}.parquet",
    log:
        f"{ROOT}/logs/capacity_counts/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/capacity_counts/{RUN}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/count_capacity_spikes.py"


rule capacity:
    """Join the memory capacities."""
    input:
        points=made_by(rules.measure_capacity, at=inputs.capacity_grid),
        counts=made_by(rules.count_capacity_spikes, at=inputs.intact_if_neurons_die),
        settings=uses("analysis.runaway_factor", **ON_ITS_GRID),
    output:
        f"{ROOT}/tables/capacity.parquet",
    log:
        f"{ROOT}/logs/tables/capacity.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/capacity.py"


# Join the other measures at the same points.
use rule runs as capacity_runs with:
    input:
        measures=made_by(rules.analyse, at=inputs.capacity_grid),
        stability=made_by(rules.stability, at=inputs.if_stability(inputs.capacity_grid)),
        repeats=made_by(rules.repeat_twin, at=inputs.if_repeated(inputs.capacity_grid)),
        settings=uses("analysis.runaway_factor", "perturbation.repeats", **ON_ITS_GRID),
    output:
        f"{ROOT}/tables/capacity_runs.parquet",
    log:
        f"{ROOT}/logs/tables/capacity_runs.log",
