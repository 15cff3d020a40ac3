"""Finds the factor on the remaining synapses that restores the intact spike count."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from synloss import engines
from synloss.network.circuit import Circuit, Network
from synloss.settings.sizes import in_degree

if TYPE_CHECKING:
    from synloss.settings.schema import Homeostasis, Settings

# How a stronger projection moves the rate.
_EFFECT = {"EE": +1, "EI": -1, "IE": -1, "II": +1}
_SMALLEST_HALVING = 0.125  # below it, the next trial is 0
_STRIDE = 100.0  # ms between looks at the count


@dataclass(frozen=True)
class Trial:
    scale: float
    count: int  # for a stopped trial, the count at which it was stopped
    stopped_at: float | None = None  # ms

    @property
    def stopped(self) -> bool:
        return self.stopped_at is not None


@dataclass(frozen=True)
class Calibration:
    target: int
    trials: list[Trial]
    best: Trial
    ending: str  # converged, exhausted, unreachable or silent


def calibrate(
    settings: Settings, intact: Circuit, lesioned: Circuit, weight: float, loss: float
) -> Calibration:
    """Both circuits are the same realization, over the calibration window."""
    target = len(engines.run(settings.engine, intact.network(weight)))

    def trial(scale: float, ceiling: int) -> Trial:
        return Trial(
            scale, *_count_spikes(settings.engine, lesioned.network(weight, scale), ceiling)
        )

    scaled = [name for name in settings.homeostasis.scales if in_degree(settings, name, loss)]
    return search(trial, target, {_EFFECT[name] for name in scaled}, settings.homeostasis)


def search(
    trial: Callable[[float, int], Trial], target: int, effects: set[int], limits: Homeostasis
) -> Calibration:
    """Widen from 1 until two trials enclose the target, then bisect.

    `trial` runs a scale, and stops at a ceiling on the count. `effects` has +1 if a scaled
    projection raises the rate, and −1 if one lowers it.
    """
    highest = int((1.5 + limits.tolerance) * target) + 10
    trials = [trial(1.0, highest)]
    while True:
        best = min(trials, key=lambda one: (_rank(one, target), abs(one.scale - 1)))
        ordered = sorted(trials, key=lambda one: one.scale)
        scale = _midpoint(ordered, target)
        if not (enclosed := scale is not None):
            scale = _beyond(ordered, target, effects, limits.max_scale)
        if target == 0:
            return Calibration(target, trials, best, "silent")
        if _miss(best, target) <= limits.tolerance * target:
            return Calibration(target, trials, best, "converged")
        if scale is None:
            return Calibration(target, trials, best, "unreachable")
        if len(trials) >= limits.max_evaluations:
            return Calibration(target, trials, best, "exhausted")
        # Once the direction is known, a count further off than the best one tells nothing more.
        useful = target + _miss(best, target) + 1 if enclosed else highest
        trials.append(trial(scale, int(min(highest, useful))))


def trial_rows(weight: float, calibration: Calibration) -> list[dict[str, Any]]:
    return [
        {
            "weight": weight,
            "trial": number,
            "scale": trial.scale,
            "spike_count": trial.count,
            "stopped_early": trial.stopped,
            "target_count": calibration.target,
            "chosen": trial is calibration.best,
            "ending": calibration.ending,
        }
        for number, trial in enumerate(calibration.trials)
    ]


def applied_scale(
    settings: Settings, scenario: str, weight: float, trials: Iterable[Mapping[str, Any]]
) -> tuple[float, str]:
    """The factor that a scenario uses, and how it came about. `trials` are from `trial_rows`."""
    if scenario not in ("unlimited", "limited"):
        return 1.0, "not calibrated" if scenario == "none" else scenario
    (chosen,) = (row for row in trials if row["chosen"] and row["weight"] == weight)
    scale = chosen["scale"]
    if scenario == "limited":
        limit = settings.homeostasis.limit
        if not 1 / limit <= scale <= limit:
            return min(max(scale, 1 / limit), limit), "capped"
    return scale, chosen["ending"]


def _count_spikes(engine: str, network: Network, ceiling: int) -> tuple[int, float | None]:
    """Stops at the ceiling, because an ignited network is the dearest of all to run."""
    count = 0
    for piece in engines.stream(engine, network, _STRIDE):
        if count + len(piece) >= ceiling:
            return ceiling, float(piece.time[ceiling - count - 1])
        count += len(piece)
    return count, None


def _miss(trial: Trial, target: int) -> float:
    return float("inf") if trial.stopped else abs(trial.count - target)


def _rank(trial: Trial, target: int) -> tuple[float, float]:
    """Lower is better. Of two stopped trials, the one that lasted longer was nearer."""
    return _miss(trial, target), -(trial.stopped_at or 0)


def _midpoint(ordered: list[Trial], target: int) -> float | None:
    for low, high in pairwise(ordered):
        if (low.count < target) != (high.count < target):
            return (low.scale + high.scale) / 2
    return None


def _beyond(ordered: list[Trial], target: int, effects: set[int], max_scale: float) -> float | None:
    """A scale outside those tried, all of which err to the same side. None if there is none."""
    low, high = ordered[0], ordered[-1]
    need = 1 if low.count < target else -1
    options = []  # by the miss at that end, then by the guess that stronger means more active
    if need in effects and high.scale < max_scale:
        options.append((_rank(high, target), -need, min(2 * high.scale, max_scale)))
    if -need in effects and low.scale > 0:
        lower = low.scale / 2 if low.scale > _SMALLEST_HALVING else 0.0
        options.append((_rank(low, target), need, lower))
    return min(options)[2] if options else None
