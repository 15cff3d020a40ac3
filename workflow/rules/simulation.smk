from synloss.settings.scenarios import INTACT, LIMITED

FIRST_TWIN = ("perturbation.time", "perturbation.shift", "perturbation.scope")


def by_realization(wildcards):
    """Return a run's priority. Later stages have higher ones, so that dropped spikes never pile up.

    Scenarios differ in cost, so the time left is right only if the first jobs are a fair sample.
    The intact run goes ahead, as every analysis waits for it. A limited run lags, as it may be a
    copy of an unlimited one.
    """
    lag = {INTACT: -1.5, LIMITED: 1.5}.get(wildcards.scenario, 0)
    return 1 / (3 + int(wildcards.realization) + lag)


# Run the network.
job_rule(
    "simulate",
    f"spikes/{RUN}",
    priority=by_realization,
    copies=True,
    is_spikes=True,
    calibration=made_by(rules.calibrate, at=inputs.if_calibrated),
    adaptation=made_by(rules.adapt, at=inputs.if_adapted),
    settings=uses(*NETWORK, damage_and_limit, "simulation.duration", simulates=True),
)

# Run it again with one input spike delayed.
job_rule(
    "simulate_twin",
    f"twins/{RUN}",
    priority=2,
    copies=True,
    is_spikes=True,
    spikes=made_by(rules.simulate),
    settings=uses(*FIRST_TWIN, simulates=True),
)
