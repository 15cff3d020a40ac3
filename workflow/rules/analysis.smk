FILTER = ("analysis.filter_tau", "analysis.filter_step")
MEASURING = [f"analysis.{key}" for key in "fano_bin burst_bin late_window measures".split()]


rule count_spikes:
    """Count each neuron's spikes in the intact network, which all others are compared with."""
    input:
        spikes=made_by(rules.simulate),
        settings=uses(),
    output:
        f"{ROOT}/counts/{RUN}.parquet",
    log:
        f"{ROOT}/logs/counts/{RUN}.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/count_spikes.py"


rule analyse:
    """Measure a run and its twin."""
    input:
        spikes=made_by(rules.simulate),
        twins=made_by(rules.simulate_twin),
        counts=made_by(rules.count_spikes, at=points.intact),
        settings=uses(*FILTER, *MEASURING),
    output:
        f"{ROOT}/measures/{RUN}.parquet",
    log:
        f"{ROOT}/logs/measures/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/measures/{RUN}.tsv"
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/analyse.py"


rule stability:
    """Carry a tangent vector along a run's spikes, for its Lyapunov exponent."""
    input:
        spikes=made_by(rules.simulate),
        settings=uses(),
    output:
        f"{ROOT}/stability/{RUN}.parquet",
    log:
        f"{ROOT}/logs/stability/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/stability/{RUN}.tsv"
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/stability.py"
