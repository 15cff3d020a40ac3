"""How long a job is likely to take, for the estimate of the time left.

The figures are seconds on an AMD Zen 3. Only their ratios matter, as the progress display scales
them to the machine.
"""

from synloss.engines import limits
from synloss.plan import costs
from synloss.plan.points import Variant
from synloss.settings.names import MS_PER_S
from synloss.storage.recipe import Recipe

_START = 0.6  # of a job's Python
_WHOLE_JOBS = {"figure": 3.5, "theory": 3.0}  # any other table takes _TABLE
_TABLE = 1.2
# For stages that read spikes: the seconds for each weight, and for each spike/s of a 1 s run.
_READING = {
    "analyse": (0.002, 0.00009),
    "stability": (0.003, 0.00025),
    "score_task": (1.0, 0.0001),
}
_USED_TRIALS = 0.52  # share of its most runs that a search takes; some end early, or are copied


def expected_seconds(variant: Variant, recipe: Recipe) -> float:
    """Return the likely run time of a job, from the rates of the paper's network."""
    if not recipe.weights:
        return _WHOLE_JOBS.get(recipe.stage, _TABLE)
    settings, engine = variant.settings, costs.engine_of(variant.settings, recipe)
    rates, seconds = (
        costs.expected_rates(settings, recipe),
        costs.run_duration(settings, recipe) / MS_PER_S,
    )
    if not (runs := costs.runs_per_weight(settings, recipe)):
        fixed, per_spike = _READING.get(recipe.stage, (0.0, 0.0))
        return _START + costs.relative_effort(variant, "fast") * float(
            sum(fixed + per_spike * rates * seconds)
        )
    building, idling, per_spike = limits(engine).SECONDS
    one_run = float(sum(building + (idling + per_spike * rates) * seconds))
    share = _USED_TRIALS if recipe.stage.startswith(("calibrate", "adapt")) else 1
    return _START + share * runs * one_run * costs.relative_effort(variant, engine)
