NETWORK = ("engine", "seed", "network", "neuron", "drive", "background", "simulation.resolution")
MECHANISM = [f"homeostasis.{key}" for key in "mechanism scope scales max_scale".split()]
SEARCH = [f"homeostasis.{key}" for key in "duration tolerance max_evaluations".split()]
EPOCHS = [f"homeostasis.{key}" for key in "epochs epoch_duration neuron_tolerance".split()]
CALIBRATION = "calibration/r{realization}/loss{loss}/{batch}"


rule calibrate:
    """Search for the factor that restores the intact spike count."""
    input:
        settings=uses(*NETWORK, "lesion", "damage", *MECHANISM, *SEARCH, simulates=True),
    output:
        f"{ROOT}/{CALIBRATION}.parquet",
    log:
        f"{ROOT}/logs/{CALIBRATION}.log",
    benchmark:
        f"{ROOT}/benchmarks/{CALIBRATION}.tsv"
    # It leaves no spike files, and left to the end it would keep the other cores waiting.
    # The least loss comes first, as the others can copy its counts of the intact runs.
    priority: lambda wildcards: 5 - float(wildcards.loss)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
        similar=similar,
    script:
        "../scripts/calibrate.py"


rule adapt:
    """Let each E neuron find the factor that restores its own rate."""
    input:
        settings=uses(
            *NETWORK, damage_and_limit, *MECHANISM, *EPOCHS, "simulation.duration", simulates=True
        ),
    output:
        f"{ROOT}/adaptation/{RUN}.parquet",
    log:
        f"{ROOT}/logs/adaptation/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/adaptation/{RUN}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/adapt.py"
