NETWORK = "engine seed network neuron drive background stimulus simulation.resolution".split()
MECHANISM = [f"homeostasis.{key}" for key in "mechanism scope scales max_scale".split()]
SEARCH = [
    f"homeostasis.{key}" for key in "duration tolerance max_evaluations restores warmup".split()
]
EPOCHS = [f"homeostasis.{key}" for key in "epochs epoch_duration neuron_tolerance warmup".split()]
CALIBRATES = (*NETWORK, "lesion", "damage", *MECHANISM, *SEARCH)
ADAPTS = (*NETWORK, damage_and_limit, *MECHANISM, *EPOCHS, "simulation.duration")
CALIBRATION = "calibration/r{realization}/loss{loss}/{batch}"


def least_loss_first(wildcards):
    """Return a calibration's priority. The other losses can copy the intact counts of the least.

    All are high: it leaves no spike files, and left to the end it would keep other cores waiting.
    """
    return 5 - float(wildcards.loss)


# Search for the factor that restores the intact spike count.
job_rule(
    "calibrate",
    CALIBRATION,
    priority=least_loss_first,
    copies=True,
    settings=uses(*CALIBRATES, simulates=True),
)

# Let each E neuron find the factor that restores its own rate.
job_rule("adapt", f"adaptation/{RUN}", settings=uses(*ADAPTS, simulates=True))
