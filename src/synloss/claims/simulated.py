"""Claims about the spiking network.

Realizations differ widely, so each run is compared with its own intact network. A single run is
noisy, so weights are pooled in bands of 1 mV. A cell is one band at one loss; its value is the
mean over realizations.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from synloss.claims.evidence import Bound, Claim, Evidence, around
from synloss.settings.names import PROJECTIONS

_CELL = ["band", "loss"]
_NAMES = {
    "rate": "rate",
    "tsca": "synaptic contact area",
    "cv": "CV",
    "fano": "Fano factor",
    "sensitivity": "sensitivity",
}
Selection = Callable[[pd.DataFrame], pd.Series]


def _change(
    measure: str, scenario: str, select: Selection, evidence: Evidence, against: str = "intact"
) -> pd.DataFrame:
    """Relative, or for the sensitivity, which is often 0, absolute."""
    runs, keys = evidence.runs, ["realization", "weight"]
    rows = runs[(runs.scenario == scenario) & (runs.loss > 0)]
    if against == "intact":
        reference = runs[(runs.scenario == scenario) & (runs.loss == 0)]
    else:
        reference, keys = runs[runs.scenario == against], [*keys, "loss"]
    pairs = rows[select(rows)].merge(reference[[*keys, measure]], on=keys, suffixes=("", "_ref"))
    pairs = _banded(pairs.dropna(subset=[measure, f"{measure}_ref"]))
    means = pairs.groupby([*_CELL, "realization"])[[measure, f"{measure}_ref"]].mean()
    new, old = means[measure], means[f"{measure}_ref"]
    return _cells(new - old if measure == "sensitivity" else new / old.where(old > 0) - 1)


def _level(measure: str, select: Selection, evidence: Evidence) -> pd.DataFrame:
    rows = _banded(evidence.runs[select(evidence.runs)])
    means = rows.groupby([*_CELL, "scenario", "realization"])[measure].mean()
    return _cells(means)


def _banded(rows: pd.DataFrame) -> pd.DataFrame:
    band = np.ceil(rows.weight - 1e-9).clip(lower=1)
    first, last = (rows.weight.groupby(band).transform(end) for end in ("min", "max"))
    labels = [f"{a:g}" if a == b else f"{a:g} to {b:g}" for a, b in zip(first, last, strict=True)]
    return rows.assign(band=labels)


def _cells(by_realization: pd.Series) -> pd.DataFrame:
    levels = [name for name in by_realization.index.names if name != "realization"]
    cells = by_realization.groupby(level=levels).agg(value="mean", uncertainty="sem")
    places = [
        ", ".join([f"J {band} mV", f"loss {loss:g}", *scenario])
        for band, loss, *scenario in cells.index
    ]
    return cells.reset_index(drop=True).assign(where=places)


def _lowers(measure: str, weight: float, lesion: tuple[str, ...] = ("EE",)) -> Claim:
    def select(rows: pd.DataFrame) -> pd.Series:
        return (rows.weight > weight) & (rows.loss >= 0.3)

    kind, prefix = ("EE", "") if lesion == ("EE",) else ("unspecific", "unspecific_")
    return Claim(
        f"{prefix}loss_lowers_{measure}",
        f"Without homeostasis, {kind} loss lowers the {_NAMES[measure]}",
        f"{_kind(measure)} from intact, for J above {weight:g} mV and loss from 0.3",
        Bound(high=-0.05),
        partial(_change, measure, "none", select),
        lesion,
        needs_scaling=False,
    )


def _keeps(measure: str, lesion: tuple[str, ...] = ("EE",)) -> Claim:
    kind, prefix = ("unlimited", "") if lesion == ("EE",) else ("unspecific", "unspecific_")
    return Claim(
        f"{prefix}homeostasis_keeps_{measure}",
        f"Up to 50 % loss, {kind} homeostasis keeps the {_NAMES[measure]}",
        f"{_kind(measure)} from intact, for loss up to 0.5",
        around(0, 0.15),
        partial(_change, measure, "unlimited", lambda rows: rows.loss <= 0.5),
        lesion,
    )


def _kind(measure: str) -> str:
    return "change" if measure == "sensitivity" else "relative change"


def _beyond_the_cap(rows: pd.DataFrame) -> pd.Series:
    """Where the capped weights make up for 70 % of the contact area at most."""
    return (rows.weight > 1) & (rows.calibration == "capped") & (rows.tsca <= 0.7)


CLAIMS = (
    *(_lowers(measure, weight=1) for measure in ("rate", "cv", "fano")),
    _lowers("sensitivity", weight=2),
    *(_keeps(measure) for measure in _NAMES),
    Claim(
        "homeostasis_keeps_sensitivity_at_high_loss",
        "Unlimited homeostasis keeps the sensitivity even beyond 80 % loss",
        "change from intact, for loss above 0.8",
        around(0, 0.15),
        partial(_change, "sensitivity", "unlimited", lambda rows: rows.loss.between(0.8001, 0.999)),
    ),
    Claim(
        "limited_follows_unlimited",
        "Limited homeostasis follows unlimited homeostasis until the cap",
        "relative difference of the rates, where limit × (1 − loss) is at least 1",
        around(0, 0.05),
        lambda evidence: _change(
            "rate",
            "limited",
            lambda rows: evidence.settings.homeostasis.limit * (1 - rows.loss) >= 1,
            evidence,
            against="unlimited",
        ),
    ),
    Claim(
        "limited_falls_away",
        "Beyond the cap, the rate falls despite limited homeostasis",
        "relative change from intact, for J above 1 mV and a capped contact area up to 0.7",
        Bound(high=-0.15),
        partial(_change, "rate", "limited", _beyond_the_cap),
    ),
    Claim(
        "small_weights_are_stable",
        "At small J the network is stable, whatever the loss and the homeostasis",
        "sensitivity, for J up to 0.5 mV",
        Bound(high=0.01),
        partial(_level, "sensitivity", lambda rows: rows.weight <= 0.5),
    ),
    Claim(
        "large_weights_are_chaotic",
        "At large J the intact network is chaotic",
        "sensitivity, for J from 3 mV",
        Bound(low=0.5),
        partial(_level, "sensitivity", lambda rows: (rows.weight >= 3) & (rows.loss == 0)),
        lesion=None,
    ),
    Claim(
        "calibrated_weight",
        "At J = 1.4 mV and 30 % loss, homeostasis takes J_EE to about 2.02 mV",
        "J_EE in mV",
        around(2.02, 0.202),
        partial(
            _level,
            "j_ee",
            lambda rows: (rows.weight == 1.4) & (rows.loss == 0.3) & (rows.scenario == "unlimited"),
        ),
    ),
    _lowers("rate", weight=1, lesion=PROJECTIONS),
    _keeps("rate", lesion=PROJECTIONS),
)
