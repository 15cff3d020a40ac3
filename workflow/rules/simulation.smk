from synloss.settings.scenarios import INTACT, LIMITED

# Later stages have higher priorities, so that dropped spike files never pile up.
spike_file = str if SETTINGS.keep_spikes else temp
FIRST_TWIN = ("perturbation.time", "perturbation.shift", "perturbation.scope")


rule simulate:
    """Run the network."""
    input:
        calibration=made_by(rules.calibrate, at=inputs.if_calibrated),
        adaptation=made_by(rules.adapt, at=inputs.if_adapted),
        settings=uses(*NETWORK, damage_and_limit, "simulation.duration", simulates=True),
    output:
        spike_file(f"{ROOT}/spikes/{RUN}.parquet"),
    log:
        f"{ROOT}/logs/spikes/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/spikes/{RUN}.tsv"
    # Every analysis waits for the intact run, and a limited run may be a copy of an unlimited one.
    priority: lambda wildcards: {INTACT: 2, LIMITED: 0}.get(wildcards.scenario, 1)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
        similar=similar,
    script:
        "../scripts/simulate.py"


rule simulate_twin:
    """Run it again with one input spike delayed."""
    input:
        spikes=made_by(rules.simulate),
        settings=uses(*FIRST_TWIN, simulates=True),
    output:
        spike_file(f"{ROOT}/twins/{RUN}.parquet"),
    log:
        f"{ROOT}/logs/twins/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/twins/{RUN}.tsv"
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
        similar=similar,
    script:
        "../scripts/simulate_twin.py"
