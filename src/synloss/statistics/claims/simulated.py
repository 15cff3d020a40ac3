"""Claims about the spiking network.

J is the weight in mV, and `tsca` the total synaptic contact area relative to the intact network.
Unspecific loss hits all four projections. The cap is the largest factor of limited homeostasis.
"""

from functools import partial

from synloss.settings.names import PROJECTIONS
from synloss.statistics.claims.evidence import Claim, Evidence
from synloss.statistics.claims.groups import ABSOLUTE, change_in, mean_of
from synloss.statistics.claims.verdicts import Bound, around

_MEASURE_NAMES = {
    "rate": "rate",
    "tsca": "synaptic contact area",
    "cv": "CV",
    "fano": "Fano factor",
    "sensitivity": "sensitivity",
}
_UNCHANGED = around(0, 0.15)
_WITHIN_THE_CAP = "for losses so small that the cap can restore the summed EE weight"
_CAP_SUFFICES = "@cap * (1 - loss) >= 1"
_WELL_BEYOND_THE_CAP = "weight > 1 and calibration == 'capped' and tsca <= 0.7"
# The paper reads its claims about bursts off the rasters of one grid point.
_RASTERS, _AT_THE_RASTERS = "weight == 1.4 and loss == 0.3", "at J = 1.4 mV and 30 % loss"


def _change_of(measure: str) -> str:
    """Return the start of a criterion on how a measure differs from the intact one."""
    change = "change" if measure in ABSOLUTE else "relative change"
    return f"{change} of the {_MEASURE_NAMES[measure]} from the intact network's"


def _range_with_and_without_homeostasis(measure: str, evidence: Evidence) -> str:
    """Return a sentence with the range of changes over the bands, at the largest loss to 50 %."""
    loss, spans = evidence.runs.loss[evidence.runs.loss <= 0.5].max(), []
    form = "{:+.2g}" if measure in ABSOLUTE else "{:+z.0%}"
    for scenario, words in (("unlimited", "with homeostasis"), ("none", "without")):
        values = change_in(measure, scenario, f"loss == {loss}", evidence).value.dropna()
        if len(values):
            spans.append(f"{form.format(values.min())} to {form.format(values.max())} {words}")
    return f"At {loss:.0%} loss: {', '.join(spans)}".replace("%", " %").replace("-", "−")


def _loss_lowers(measure: str, weight: float, lesion: tuple[str, ...] = ("EE",)) -> Claim:
    """Return the claim that loss without homeostasis lowers `measure`, for J above `weight` mV."""
    kind, prefix = ("EE", "") if lesion == ("EE",) else ("unspecific", "unspecific_")
    return Claim(
        f"{prefix}loss_lowers_{measure}",
        f"Without homeostasis, {kind} loss lowers the {_MEASURE_NAMES[measure]}",
        f"{_change_of(measure)}, for J above {weight:g} mV and a loss of 30 % or more",
        Bound(high=-0.05),
        partial(change_in, measure, "none", f"weight > {weight} and loss >= 0.3"),
        lesion,
        needs_scaling=False,
        kind="finding" if prefix else "paper",  # the paper simulates EE loss only
    )


def _homeostasis_keeps(measure: str, lesion: tuple[str, ...] = ("EE",)) -> Claim:
    """Return the claim that unlimited homeostasis keeps `measure` at its intact value."""
    kind, prefix = ("unlimited", "") if lesion == ("EE",) else ("unspecific", "unspecific_")
    return Claim(
        f"{prefix}homeostasis_keeps_{measure}",
        f"Up to 50 % loss, {kind} homeostasis keeps the {_MEASURE_NAMES[measure]}",
        f"{_change_of(measure)}, for a loss up to 50 %",
        _UNCHANGED,
        partial(change_in, measure, "unlimited", "loss <= 0.5"),
        lesion,
        kind="finding" if prefix else "paper",
        context=partial(_range_with_and_without_homeostasis, measure),
    )


def _limited_keeps(measure: str) -> Claim:
    """Return the claim that limited homeostasis keeps `measure` until it reaches its cap."""
    return Claim(
        f"limited_keeps_{measure}",
        f"Until its cap, limited homeostasis keeps the {_MEASURE_NAMES[measure]}",
        f"{_change_of(measure)}, {_WITHIN_THE_CAP}",
        _UNCHANGED,
        partial(change_in, measure, "limited", _CAP_SUFFICES),
    )


CLAIMS = (
    *(_loss_lowers(measure, weight=1) for measure in ("rate", "cv", "fano")),
    _loss_lowers("sensitivity", weight=2),
    *(_homeostasis_keeps(measure) for measure in _MEASURE_NAMES),
    Claim(
        "homeostasis_keeps_sensitivity_at_high_loss",
        "Unlimited homeostasis keeps the sensitivity even beyond 80 % loss",
        f"{_change_of('sensitivity')}, for a loss above 80 %",
        _UNCHANGED,
        partial(change_in, "sensitivity", "unlimited", "0.8 < loss < 1"),
    ),
    Claim(
        "limited_follows_unlimited",
        "Limited homeostasis follows unlimited homeostasis until the cap",
        f"the limited rate divided by the unlimited one, minus 1, {_WITHIN_THE_CAP}",
        around(0, 0.05),
        partial(change_in, "rate", "limited", _CAP_SUFFICES, against="unlimited"),
    ),
    *(_limited_keeps(measure) for measure in ("tsca", "cv", "fano", "sensitivity")),
    Claim(
        "limited_falls_away",
        "Beyond the cap, the rate falls despite limited homeostasis",
        f"{_change_of('rate')}, for J above 1 mV, where the cap leaves 70 % of the summed EE "
        "weight or less",
        Bound(high=-0.15),
        partial(change_in, "rate", "limited", _WELL_BEYOND_THE_CAP),
    ),
    Claim(
        "small_weights_are_stable",
        "At small J the network is stable, whatever the loss and the homeostasis",
        "mean sensitivity, for J up to 0.5 mV",
        Bound(high=0.01),
        partial(mean_of, "sensitivity", "weight <= 0.5", by=["band"]),
    ),
    Claim(
        "large_weights_are_chaotic",
        "At large J the intact network is sensitive to a perturbation",
        "mean sensitivity, for J of 3 mV or more",
        Bound(low=0.5),
        partial(mean_of, "sensitivity", "weight >= 3 and loss == 0"),
        lesion=None,
    ),
    Claim(
        "calibrated_weight",
        "At J = 1.4 mV and 30 % loss, homeostasis takes J_EE to about 2.02 mV",
        "the weight of an EE synapse after homeostasis, in mV",
        around(2.02, 0.202),
        partial(mean_of, "j_ee", "weight == 1.4 and loss == 0.3 and scenario == 'unlimited'"),
    ),
    Claim(
        "loss_keeps_burst_rate",
        "Without homeostasis, EE loss does not lower the number of bursts",
        f"relative change of their number from the intact network's, {_AT_THE_RASTERS}",
        Bound(low=-0.15),
        partial(change_in, "burst_rate", "none", _RASTERS),
        needs_scaling=False,
        context=lambda _: "The paper defines no burst, and the count depends on the least height",
    ),
    Claim(
        "loss_shortens_bursts",
        "Without homeostasis, EE loss shortens the bursts",
        f"relative change of their duration from the intact network's, {_AT_THE_RASTERS}",
        Bound(high=-0.05),
        partial(change_in, "burst_duration", "none", _RASTERS),
        needs_scaling=False,
    ),
    _loss_lowers("rate", weight=1, lesion=PROJECTIONS),
    _homeostasis_keeps("rate", lesion=PROJECTIONS),
    Claim(
        "chaos_at_large_weights",
        "At large J the intact network is chaotic",
        "Lyapunov exponent in 1/s, for J of 3 mV or more",
        Bound(low=0),
        partial(mean_of, "lyapunov", "weight >= 3 and loss == 0"),
        lesion=None,
        kind="finding",
    ),
    Claim(
        "no_chaos_at_the_example",
        "At J = 1.75 mV, the paper's sensitive example, small perturbations die out",
        "Lyapunov exponent of the intact network in 1/s",
        Bound(high=0),
        partial(mean_of, "lyapunov", "weight == 1.75 and loss == 0"),
        lesion=None,
        kind="finding",
    ),
    Claim(
        "homeostasis_keeps_lyapunov",
        "Up to 50 % loss, unlimited homeostasis keeps the Lyapunov exponent",
        "change of the exponent from the intact network's in 1/s, for a loss up to 50 %",
        around(0, 5),
        partial(change_in, "lyapunov", "unlimited", "loss <= 0.5"),
        kind="finding",
        context=partial(_range_with_and_without_homeostasis, "lyapunov"),
    ),
)
