from synloss.settings.names import PROJECTIONS
from synloss.theory.coverage import THEORY_KEYS

THEORY, HAS_THEORY = SETTINGS.theory, is_set("theory.enabled")
LESION = ("lesion", "homeostasis.scales")
MEAN_FIELD = [key for key in THEORY_KEYS if key not in LESION]
MAP_GRID = {"weights": THEORY.weights, "losses": THEORY.losses}
AT_RUNS = {"weights": VARIANT.grid.weights, "losses": VARIANT.grid.losses}
UNSPECIFIC = {"losses": THEORY.unspecific_losses or THEORY.losses, "projections": PROJECTIONS}

# Solve the mean-field theory for the configured lesion.
table_rule("theory", settings=uses(*MEAN_FIELD, *LESION, point=MAP_GRID, enabled=HAS_THEORY))

# The same for loss and scaling of all four projections.
table_rule(
    "theory_unspecific",
    script_name="theory",
    settings=uses(*MEAN_FIELD, point=MAP_GRID | UNSPECIFIC, enabled=HAS_THEORY),
)

# The same at the simulated points.
table_rule(
    "theory_at_runs",
    script_name="theory",
    settings=uses(*MEAN_FIELD, *LESION, point=AT_RUNS, enabled=HAS_THEORY),
)

# Fit an exponential to the integrand of the rate.
table_rule("exponential_fit", settings=uses(enabled=HAS_THEORY))
