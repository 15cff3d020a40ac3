"""Claims that one quantity predicts another in the spiking network.

S is the sensitivity to a perturbation, ρ the theory's spectral radius, and J the weight in mV.
"""

import numpy as np
import pandas as pd

from synloss.measures.built_in import SENSITIVE
from synloss.settings.names import FEWEST_WEIGHTS
from synloss.statistics.changes import GRID_POINT
from synloss.statistics.claims.evidence import Claim, Evidence
from synloss.statistics.claims.groups import group_means
from synloss.statistics.claims.verdicts import Bound, around
from synloss.statistics.estimates import SHARE


def _difference_from_intact_curve(evidence: Evidence) -> pd.DataFrame:
    """Return each group's S minus the S of an intact network that fires at the same rate.

    That intact network is the same realization at another J, interpolated between the weights.
    """
    evidence.require("sensitivity")
    rows = evidence.runs.query("0 < loss <= 0.5 and weight <= 3")
    intact = evidence.runs.query("loss == 0").dropna(subset="sensitivity")
    expected = pd.Series(np.nan, rows.index)
    for realization, curve in intact.groupby("realization"):
        curve = curve.drop_duplicates("weight").sort_values("rate_exc")
        rates = rows.rate_exc[rows.realization == realization]
        if len(curve) >= FEWEST_WEIGHTS:
            known = curve.rate_exc, curve.sensitivity
            expected[rates.index] = np.interp(rates, *known, np.nan, np.nan)
    by = evidence.grouping(["band", "loss", "scenario"])
    return group_means(rows, rows.sensitivity - expected, by, possible=(-1.0, 1.0))


def _runs_with_theory(evidence: Evidence) -> pd.DataFrame:
    """Return the runs for which there is a theory, with its rate and spectral radius."""
    theory = evidence.table("theory_at_runs").rename(columns={"rate_exc": "theory_rate"})
    runs = evidence.runs[["realization", *GRID_POINT, "rate_exc", "sensitive_share"]]
    rows = runs.merge(theory[[*GRID_POINT, "theory_rate", "spectral_radius"]], on=GRID_POINT)
    return rows.dropna(subset="theory_rate")


def _agreement_with_radius(evidence: Evidence) -> pd.DataFrame:
    """Return the share of twins that are sensitive if ρ > 1, or insensitive if not, by scenario."""
    evidence.require("sensitivity")
    rows = _runs_with_theory(evidence)
    unstable = rows.spectral_radius > 1
    rows = rows.assign(side=np.where(unstable, "ρ above 1", "ρ below 1"))
    agrees = rows.sensitive_share.where(unstable, 1 - rows.sensitive_share)
    return group_means(rows, agrees, evidence.grouping(["scenario", "side"]), SHARE)


def _within_factor_two(rows: pd.DataFrame) -> pd.Series:
    """Return for each row whether the theory's E rate is half to twice the simulated one."""
    return rows.theory_rate.between(rows.rate_exc / 2, rows.rate_exc * 2)


def _rates_near_theory(evidence: Evidence) -> pd.DataFrame:
    """Return each scenario's share of runs whose rate the theory gives to a factor of two."""
    rows = _runs_with_theory(evidence)
    return group_means(rows, _within_factor_two(rows), ["scenario"], SHARE)


def _describe_theory_error(evidence: Evidence) -> str:
    """Return a sentence on how often, and by how much, the theory misses the mean rate."""
    points = _runs_with_theory(evidence).groupby(GRID_POINT)[["rate_exc", "theory_rate"]].mean()
    share = _within_factor_two(points).mean()
    text = f"Within a factor of two at {100 * share:.0f} % of the grid points"
    active = points[(points.theory_rate > 0.1) & (points.rate_exc > 0)]
    if active.empty:
        return text
    factor = np.exp(np.abs(np.log(active.theory_rate / active.rate_exc)).max())
    return f"{text}; where the theory is active, off by a factor of up to {factor:.2g}"


CLAIMS = (
    Claim(
        "rate_predicts_sensitivity",
        "In every scenario, the rate alone roughly predicts the sensitivity",
        "the sensitivity minus that of an intact network which fires at the same rate, for J up to "
        "3 mV and a loss up to 50 %",
        around(0, 0.15),
        _difference_from_intact_curve,
    ),
    Claim(
        "sensitivity_follows_radius",
        "The network is sensitive where the spectral radius exceeds 1, and not elsewhere",
        f"how often the theory is right about whether a run is sensitive (above {SENSITIVE}), "
        "counted separately for radii above and below 1",
        Bound(low=0.75),
        _agreement_with_radius,
    ),
    Claim(
        "theory_predicts_rate",
        "The theory gives the simulated rate to a factor of two",
        "share of the runs for which the theory's rate is half to twice the simulated one",
        Bound(low=0.75),
        _rates_near_theory,
        kind="finding",
        context=_describe_theory_error,
    ),
)
