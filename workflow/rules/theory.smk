from synloss.settings.names import PROJECTIONS
from synloss.theory.coverage import THEORY_KEYS

THEORY = SETTINGS.theory
LESION = ("lesion", "homeostasis.scales")
MEAN_FIELD = [key for key in THEORY_KEYS if key not in LESION]
MAP_GRID = {"weights": THEORY.weights, "losses": THEORY.losses}
UNSPECIFIC = {"losses": THEORY.unspecific_losses or THEORY.losses, "projections": PROJECTIONS}


rule theory:
    """Solve the mean-field theory for the configured lesion."""
    input:
        settings=uses(*MEAN_FIELD, *LESION, point=MAP_GRID, enabled=THEORY.enabled),
    output:
        f"{ROOT}/tables/theory.parquet",
    log:
        f"{ROOT}/logs/tables/theory.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/theory.py"


# The same for loss and scaling of all four projections.
use rule theory as theory_unspecific with:
    input:
        settings=uses(*MEAN_FIELD, point=MAP_GRID | UNSPECIFIC, enabled=THEORY.enabled),
    output:
        f"{ROOT}/tables/theory_unspecific.parquet",
    log:
        f"{ROOT}/logs/tables/theory_unspecific.log",


# The same at the simulated points.
use rule theory as theory_at_runs with:
    input:
        settings=uses(
            *MEAN_FIELD,
            *LESION,
            point={"weights": GRID.weights, "losses": GRID.losses},
            enabled=THEORY.enabled,
        ),
    output:
        f"{ROOT}/tables/theory_at_runs.parquet",
    log:
        f"{ROOT}/logs/tables/theory_at_runs.log",


rule exponential_fit:
    """Fit an exponential to the integrand of the rate."""
    input:
        settings=uses(enabled=THEORY.enabled),
    output:
        f"{ROOT}/tables/exponential_fit.parquet",
    log:
        f"{ROOT}/logs/tables/exponential_fit.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/exponential_fit.py"
