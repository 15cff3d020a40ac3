TASKS = Grid.of_section(SETTINGS, "task")
STIMULUS = [f"task.{key}" for key in "step rate weight share".split()]
STIMULATES = {"simulates": True, "weights": TASKS.weights}


rule calibrate_task:
    """Search for the factor that restores the intact spike count, with the stimulus on."""
    input:
        settings=uses(*NETWORK, *STIMULUS, "lesion", "damage", *MECHANISM, *SEARCH, **STIMULATES),
    output:
        f"{ROOT}/task_{CALIBRATION}.parquet",
    log:
        f"{ROOT}/logs/task_{CALIBRATION}.log",
    benchmark:
        f"{ROOT}/benchmarks/task_{CALIBRATION}.tsv"
    priority: 4
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/calibrate_task.py"


rule adapt_task:
    """Let each E neuron find its own factor, with the stimulus on."""
    input:
        settings=uses(
            *NETWORK,
            *STIMULUS,
            damage_and_limit,
            *MECHANISM,
            *EPOCHS,
            "simulation.duration",
            **STIMULATES,
        ),
    output:
        f"{ROOT}/task_adaptation/{RUN}.parquet",
    log:
        f"{ROOT}/logs/task_adaptation/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/task_adaptation/{RUN}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/adapt_task.py"


rule simulate_task:
    """Run the network with the stream of bits."""
    input:
        calibration=made_by(rules.calibrate_task, at=inputs.if_calibrated),
        adaptation=made_by(rules.adapt_task, at=inputs.if_adapted),
        settings=uses(*NETWORK, *STIMULUS, "task.steps", damage_and_limit, **STIMULATES),
    output:
        spike_file(f"{ROOT}/task_spikes/{RUN}.parquet"),
    log:
        f"{ROOT}/logs/task_spikes/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/task_spikes/{RUN}.tsv"
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/simulate_task.py"


rule score_task:
    """Fit the readouts to the stored spikes, and score them."""
    input:
        spikes=made_by(rules.simulate_task),
        settings=uses("task.targets", "task.readout", "task.delays", weights=TASKS.weights),
    output:
        f"{ROOT}/task_scores/{RUN}.parquet",
    log:
        f"{ROOT}/logs/task_scores/{RUN}.log",
    benchmark:
        f"{ROOT}/benchmarks/task_scores/{RUN}.tsv"
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        recipe=recipe,
    script:
        "../scripts/score_task.py"


rule tasks:
    """Join the scores."""
    input:
        scores=made_by(rules.score_task, at=inputs.task_grid),
        settings=uses(point=vars(TASKS), enabled=SETTINGS.task.enabled),
    output:
        f"{ROOT}/tables/tasks.parquet",
    log:
        f"{ROOT}/logs/tables/tasks.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/tasks.py"
