NETWORK = "engine seed network neuron drive background stimulus simulation.resolution".split()
MECHANISM = [f"homeostasis.{key}" for key in "mechanism scope scales max_scale".split()]
SEARCH = [
    f"homeostasis.{key}" for key in "duration tolerance max_evaluations restores warmup".split()
]
EPOCHS = [f"homeostasis.{key}" for key in "epochs epoch_duration neuron_tolerance warmup".split()]
CALIBRATES = (*NETWORK, "lesion", "damage", *MECHANISM, *SEARCH)
RUNS = (*NETWORK, damage_and_limit, "simulation.duration")
ADAPTS = (*RUNS, *MECHANISM, *EPOCHS)
CALIBRATION = "calibration/r{realization}/loss{loss}/{batch}"

# Search for the factor that restores the intact spike count.
job_rule("calibrate", CALIBRATION, settings=uses(*CALIBRATES, simulates=True))

# Let each E neuron find the factor that restores its own rate.
job_rule("adapt", f"adaptation/{RUN}", settings=uses(*ADAPTS, simulates=True))

# The inputs from which a run takes its homeostatic factor.
TRIALS = {"calibration": made_by(rules.calibrate, at=inputs.if_calibrated)}
TRIALS["adaptation"] = made_by(rules.adapt, at=inputs.if_adapted)
