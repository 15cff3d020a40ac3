FILTER = ("analysis.filter_tau", "analysis.filter_step")


rule analyse:
    """Measure a run and its twin."""
    input:
        spikes=made_by(rules.simulate),
        twins=made_by(rules.simulate_twin),
        settings=uses(*FILTER, "analysis.fano_bin", "analysis.late_window", "analysis.measures"),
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
