from synloss.measures.built_in import BUILT_IN, FILTER_KEYS
from synloss.measures.measure import units_of

with readable_errors():
    FURTHER = further_measures(SETTINGS.analysis.measures)
MEASURE_KEYS = ["analysis.measures", "perturbation.enabled"]
MEASURE_KEYS += [key for measure in BUILT_IN + FURTHER for key in measure.needs]
REPEAT_KEYS = (*FIRST_TWIN, "perturbation.repeats", *FILTER_KEYS, "analysis.late_window")
# Tables record these, so that a stored study can label its plots without the user's code.
FURTHER_UNITS = {"units": units_of(FURTHER)}


def has_several_twins(variant):
    return variant.settings.perturbation.enabled and variant.settings.perturbation.repeats > 1


def has_stability(variant):
    return variant.settings.stability.enabled and not variant.why_no_exponent


# Count each neuron's spikes in the intact network, which all others are compared with.
job_rule(
    "count_spikes",
    f"counts/{RUN}",
    priority=3,
    spikes=made_by(rules.simulate),
    settings=uses("analysis.warmup"),
)

# Measure a run and its twin.
job_rule(
    "analyse",
    f"measures/{RUN}",
    priority=3,
    spikes=made_by(rules.simulate),
    twins=made_by(rules.simulate_twin, optional=True),
    counts=made_by(rules.count_spikes, at=inputs.intact),
    settings=uses(*MEASURE_KEYS),
)

# Run the further twins, and keep only their sensitivity.
job_rule(
    "repeat_twin",
    f"repeats/{RUN}",
    priority=3,
    spikes=made_by(rules.simulate),
    settings=uses(*REPEAT_KEYS, simulates=True, enabled=has_several_twins),
)

# Carry a tangent vector along a run's spikes, for its Lyapunov exponent.
job_rule(
    "stability",
    f"stability/{RUN}",
    priority=3,
    spikes=made_by(rules.simulate),
    settings=uses(enabled=has_stability),
)
