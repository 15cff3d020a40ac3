NETWORK = ("engine", "seed", "network", "neuron", "drive", "simulation.resolution")
SEARCH = [
    f"homeostasis.{key}" for key in "scales duration tolerance max_evaluations max_scale".split()
]
CALIBRATION = "calibration/r{realization}/loss{loss}/{batch}"


rule calibrate:
    """Search for the factor that restores the intact spike count."""
    input:
        settings=uses(*NETWORK, "lesion", *SEARCH, engines=()),
    output:
        f"{ROOT}/{CALIBRATION}.parquet",
    log:
        f"{ROOT}/logs/{CALIBRATION}.log",
    benchmark:
        f"{ROOT}/benchmarks/{CALIBRATION}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/calibrate.py"
