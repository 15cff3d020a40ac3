"""What the paper supposes about computation, which it argues for and does not simulate.

A run's *performance* is the sum of its scores over the delays and the built-in targets. Each
readout is a group of its own, as the two may give opposite answers.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from synloss.measures.built_in import POINT_COLUMNS
from synloss.settings.names import FEWEST_WEIGHTS, TARGETS
from synloss.statistics.changes import mean_change
from synloss.statistics.claims.evidence import NO_POINT, Claim, Evidence, NotTestedError
from synloss.statistics.claims.groups import change_in
from synloss.statistics.claims.verdicts import Bound, around
from synloss.statistics.transition import transition_table

_PERFORMANCE = "summed score in the built-in targets"
_CHANGE = f"relative change of the {_PERFORMANCE} from the intact network's"


def _performances(evidence: Evidence) -> pd.DataFrame:
    """Return a row for each readout and run, with its `performance`."""
    tasks = evidence.table("tasks")
    ours = tasks[tasks.target.isin(TARGETS)].dropna(subset="score")
    return ours.groupby(["readout", *POINT_COLUMNS]).score.sum().reset_index(name="performance")


def _targets_left_out(evidence: Evidence) -> str:
    """Return a sentence that names the user's targets, or "" if there are none."""
    names = [name for name in evidence.table("tasks").target.unique() if name not in TARGETS]
    return f"Leaves out your own targets: {', '.join(names)}" if names else ""


def _change(scenario: str, query: str, evidence: Evidence) -> pd.DataFrame:
    return change_in(
        "performance", scenario, query, replace(evidence, runs=_performances(evidence))
    )


def _near_the_transition(evidence: Evidence) -> pd.DataFrame:
    """Return how the intact performance at the J nearest the transition compares with the best."""
    performances, pairs = _performances(evidence), []
    evidence.require("sensitivity")
    if evidence.runs.empty:
        raise NotTestedError(NO_POINT)
    transition = transition_table(evidence.runs.query("loss == 0"), resamples=1).weight[0]
    for readout, runs in performances[performances.loss == 0].groupby("readout"):
        intact = runs.pivot_table("performance", "realization", "weight")
        weights = intact.columns
        if len(weights) >= FEWEST_WEIGHTS and weights[0] <= transition <= weights[-1]:
            near, best = weights[np.abs(weights - transition).argmin()], intact.mean().idxmax()
            where = f"{readout} neurons, J {near:g} mV against {best:g} mV"
            pairs.append(pd.DataFrame({"new": intact[near], "old": intact[best], "where": where}))
    if not pairs:
        raise NotTestedError(NO_POINT)
    return mean_change(pd.concat(pairs).reset_index(), "performance", True, ["where"])


_conjecture = partial(Claim, kind="conjecture", context=_targets_left_out)
CLAIMS = (
    _conjecture(
        "best_near_the_transition",
        "The intact network computes best near the transition",
        f"{_PERFORMANCE} at the J nearest the transition, divided by that at the best J, minus 1",
        Bound(low=-0.15),
        _near_the_transition,
        lesion=None,
    ),
    _conjecture(
        "loss_lowers_performance",
        "Without homeostasis, EE loss lowers the performance in tasks",
        f"{_CHANGE}, for J above 0 and a loss of 30 % or more",
        Bound(high=-0.05),
        partial(_change, "none", "loss >= 0.3"),
        needs_scaling=False,
    ),
    _conjecture(
        "homeostasis_keeps_performance",
        "Up to 50 % loss, unlimited homeostasis keeps the performance in tasks",
        f"{_CHANGE}, for J above 0 and a loss up to 50 %",
        around(0, 0.15),
        partial(_change, "unlimited", "loss <= 0.5"),
    ),
)
