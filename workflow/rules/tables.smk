from synloss.experiments.catalog import STEADY
from synloss.settings.names import FEWEST_WEIGHTS

RATE_ERROR = ("analysis.runaway_factor", "homeostasis.restores", *MECHANISM)
EVIDENCE = "theory theory_unspecific theory_at_runs exponential_fit course_onset tasks".split()

# Join the measures of all runs.
table_rule(
    "runs",
    measures=made_by(rules.analyse, at=inputs.whole_grid),
    stability=made_by(rules.stability, at=inputs.whole_grid, optional=True),
    repeats=made_by(rules.repeat_twin, at=inputs.whole_grid, optional=True),
    settings=uses(*RATE_ERROR, "perturbation.repeats", grid=STEADY, point=FURTHER_UNITS),
)

# Join the curves that measures have returned.
table_rule(
    "curves",
    runs=made_by(rules.runs),  # so that the two record the same grid, and can be compared
    measures=made_by(rules.analyse, at=inputs.whole_grid),
    settings=uses(grid=STEADY, enabled=bool(FURTHER)),
)

# Average the curves over realizations.
table_rule("curve_means", script_name="means", curves=made_by(rules.curves), settings=uses())

# Average the runs over realizations.
table_rule("summary", csv=True, runs=made_by(rules.runs), settings=uses())

# Average the rates and our further measures, with their intervals.
table_rule(
    "measure_means",
    script_name="means",
    runs=made_by(rules.runs),
    settings=uses(enabled=bool(FURTHER) or is_set("network.circuit")),
)

# Check the paper's claims.
table_rule(
    "claims",
    csv=True,
    runs=made_by(rules.runs),
    **{name: made_by(getattr(rules, name), optional=True) for name in EVIDENCE},
    settings=uses(*THEORY_KEYS),
)

# Give the quantities of the central claims for each weight.
table_rule(
    "effects",
    runs=made_by(rules.runs),
    theory_at_runs=made_by(rules.theory_at_runs, optional=True),
    settings=uses(*THEORY_KEYS, enabled=len(SETTINGS.weights) >= FEWEST_WEIGHTS),
)

# Find the weight at which the network turns sensitive.
table_rule(
    "transition",
    csv=True,
    runs=made_by(rules.runs),
    settings=uses(enabled=len(SETTINGS.weights) > 1),
)
