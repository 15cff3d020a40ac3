FIRST_TWIN = ("perturbation.time", "perturbation.shift", "perturbation.scope")


def intact_first(wildcards):
    """Return a run's priority. Later stages have higher ones, so that dropped spikes never pile up.

    The intact run goes ahead, as every analysis waits for it.
    """
    return 1 if wildcards.scenario == INTACT else 0


# Run the network.
job_rule(
    "simulate",
    f"spikes/{RUN}",
    priority=intact_first,
    is_spikes=True,
    **TRIALS,
    settings=uses(*RUNS, simulates=True),
)

# Run it again with one input spike delayed.
job_rule(
    "simulate_twin",
    f"twins/{RUN}",
    priority=2,
    is_spikes=True,
    spikes=made_by(rules.simulate),
    settings=uses(*FIRST_TWIN, simulates=True, enabled=is_set("perturbation.enabled")),
)
