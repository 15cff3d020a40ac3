"""The paper's conjectures on treatment: that more synaptic scaling may harm early, and help late.

The paper simulates neither, and names no treatment. So each holds if any that is tried does so.
"""

from functools import partial

import pandas as pd

from synloss.settings import Settings
from synloss.settings.scenarios import LIMITED
from synloss.settings.treatments import Treatment
from synloss.statistics.claims.evidence import Claim, Evidence
from synloss.statistics.claims.verdicts import Bound
from synloss.statistics.estimates import with_interval
from synloss.statistics.treatments import estimates

_HARM, _HELP = Bound(high=-0.05), Bound(low=1)


def _timing(settings: Settings, treatment: Treatment) -> str:
    """Return whether a treatment strengthens scaling "early" or "late", or "" if it does neither.

    It must make homeostasis go further, faster or higher, and change nothing else. Early is year 0.
    Late is any other start after which the excitability is never raised again.
    """
    start, excitability = treatment["start"], settings.course.excitability
    gains = [
        treatment.get("limit", settings.homeostasis.limit) - settings.homeostasis.limit,
        settings.course.tau - treatment.get("tau", settings.course.tau),
        treatment.get("target", 1) - 1,
    ]
    if "loss_rate" in treatment or "changes" in treatment or min(gains) < 0 or max(gains) == 0:
        return ""
    if start == 0:
        return "early"
    passed = max(year for year in excitability if year <= start)
    return "late" if all(excitability[year] <= 1 for year in excitability if year >= passed) else ""


def _gains(quantity: str, timing: str, evidence: Evidence) -> pd.DataFrame:
    """Return what each treatment gains that strengthens limited homeostasis with this timing."""
    onsets, settings = evidence.table("course_onset"), evidence.settings
    groups, given = estimates(settings.course, onsets)[quantity], settings.course.treatments
    groups = groups[(groups.scenario == LIMITED) & groups.treatment.isin(given)]
    fits = [_timing(settings, given[name]) == timing for name in groups.treatment]
    labels = [f"{row.treatment}, J {row.weight:g} mV" for row in groups.itertuples()]
    return groups.assign(where=labels).loc[fits]


def _which_do(quantity: str, timing: str, bound: Bound, evidence: Evidence) -> str:
    """Return a sentence with the treatments whose whole 95 % interval is within the bound."""
    groups = with_interval(_gains(quantity, timing, evidence))
    inside = groups.treatment[(groups.low >= bound.low) & (groups.high <= bound.high)]
    return f"Within the bound: {'; '.join(inside.unique()) or 'none'} (of {len(groups)} tried)"


CLAIMS = (
    Claim(
        "early_scaling_may_harm",
        "Strengthening synaptic scaling from the start can speed up the loss",
        "relative change of the synapses left at the end, for some treatment from year 0",
        _HARM,
        partial(_gains, "synapses_gained", "early"),
        kind="conjecture",
        context=partial(_which_do, "synapses_gained", "early", _HARM),
        for_some=True,
    ),
    Claim(
        "late_scaling_may_help",
        "Strengthening synaptic scaling later can gain years of a good rate",
        "good years gained, for some treatment that starts after year 0 and any hyperactivity",
        _HELP,
        partial(_gains, "years_gained", "late"),
        kind="conjecture",
        context=partial(_which_do, "years_gained", "late", _HELP),
        for_some=True,
    ),
)
