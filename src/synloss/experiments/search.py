"""Finds the first factor, on the remaining from 1, at which a spike count crosses its target.

The count is not monotonic in the factor. Past the first crossing a network can fall into rare total
bursts, at a low rate, before it ignites. A slow homeostasis would never get there, so the search
climbs in small steps.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from synloss.settings.schema import Homeostasis

_STEP = math.log(1.1)
_STEEPEST_POWER = 10  # a count far too low is taken to grow with this power of the factor at most
_CLIMBING_SHARE = 0.6  # of the evaluations; after these, each step is longer than the last
_ACCELERATION = 3
_SMALLEST_SCALE = 0.02  # below it, the next trial is the lowest that is allowed
_NOISE = 0.05  # of the target: a count that moves against the trend by more is no signal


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


class SearchSpace(NamedTuple):
    """What is known of the factor beforehand."""

    effects: set[int]  # +1 if something that it scales raises the rate, −1 if something lowers it
    lowest: float
    highest: float
    head_start: float = 1.0  # no crossing is expected between 1 and this


def search(
    trial: Callable[[float, int], Trial], target: int, space: SearchSpace, limits: Homeostasis
) -> Calibration:
    """`trial` runs a scale, and stops at a ceiling on the count."""
    ceiling = int((1.5 + limits.tolerance) * target) + 10
    trials, noisy = [trial(1.0, ceiling)], False
    while True:
        bracket = _first_bracket(trials, target)
        best = _best(trials, target, bracket)
        if target == 0:
            return Calibration(target, trials, best, "silent")
        if _miss(best, target) <= limits.tolerance * target:
            return Calibration(target, trials, best, "converged")
        if bracket:
            scale: float | None = _interpolated(*bracket, target)
        else:
            scale = _beside_peak(best, trials, target) or _next_outside(
                trials, target, space, limits
            )
        if scale is None:
            return Calibration(target, trials, best, "unreachable")
        if noisy or len(trials) >= limits.max_evaluations:
            return Calibration(target, trials, best, "exhausted")
        trials.append(trial(scale, ceiling))
        noisy = bracket is not None and _is_noise(trials[-1], bracket, target)


def _distance_from_one(trial: Trial) -> float:
    return abs(math.log(trial.scale)) if trial.scale else math.inf


def _miss(trial: Trial, target: int) -> float:
    return math.inf if trial.stopped else abs(trial.count - target)


def _rank(trial: Trial, target: int) -> tuple[float, float]:
    """Lower is better. Of two stopped trials, the one that lasted longer was nearer."""
    return _miss(trial, target), -(trial.stopped_at or 0)


def _by_scale(trials: list[Trial]) -> list[Trial]:
    return sorted(trials, key=lambda one: one.scale)


def _first_bracket(trials: list[Trial], target: int) -> tuple[Trial, Trial] | None:
    """The neighbours nearest 1 that lie on both sides of the target."""
    pairs = pairwise(_by_scale(trials))
    crossed = [(a, b) for a, b in pairs if (a.count < target) != (b.count < target)]
    return min(crossed, key=lambda pair: min(map(_distance_from_one, pair)), default=None)


def _best(trials: list[Trial], target: int, bracket: tuple[Trial, Trial] | None) -> Trial:
    """A trial far beyond the first crossing may match by chance, but in another state."""
    reach = max(map(_distance_from_one, bracket)) + _STEP / 2 if bracket else math.inf
    near = [one for one in trials if _distance_from_one(one) <= reach]
    return min(near, key=lambda one: (_rank(one, target), _distance_from_one(one)))


def _interpolated(low: Trial, high: Trial, target: int) -> float:
    """As a power law, but well inside the bracket."""
    share = 0.5
    if not (low.stopped or high.stopped) and low.count and high.count:
        share = min(max(math.log(target / low.count, high.count / low.count), 0.1), 0.9)
    return low.scale * (high.scale / low.scale) ** share if low.scale else share * high.scale


def _is_noise(inner: Trial, bracket: tuple[Trial, Trial], target: int) -> bool:
    """Only once the bracket is narrow: in a wide one, it is a hump or a dip."""
    low, high = sorted(one.count for one in bracket)
    narrow = bracket[1].scale <= bracket[0].scale * math.exp(_STEP / 3)
    return narrow and max(low - inner.count, inner.count - high) > _NOISE * target


def _beside_peak(best: Trial, trials: list[Trial], target: int) -> float | None:
    """If the count came near and fell away again, it may have crossed between two trials."""
    ordered = _by_scale(trials)
    at = ordered.index(best)
    if not 0 < at < len(ordered) - 1 or best.count < target / 3 or not ordered[0].scale:
        return None
    inner, outer = sorted((ordered[at - 1], ordered[at + 1]), key=_distance_from_one)
    if best.scale == 1 or _miss(outer, target) < _miss(best, target) + _NOISE * target:
        return None
    wide = [one for one in (inner, outer) if abs(math.log(one.scale / best.scale)) > 0.7 * _STEP]
    return math.sqrt(wide[0].scale * best.scale) if wide else None


def _distance_to_target(inner: Trial, end: Trial, target: int) -> float:
    """In log scale, if the count goes on as a power law."""
    if not (inner.count and _miss(end, target) < _miss(inner, target) < math.inf and end.count):
        return math.inf
    last_step = math.log(end.scale / inner.scale)
    return abs(last_step * math.log(target / end.count, end.count / inner.count))


def _next_outside(
    trials: list[Trial], target: int, space: SearchSpace, limits: Homeostasis
) -> float | None:
    """A scale outside those tried, all of which err to the same side. None if there is none."""
    ordered = _by_scale(trials)
    low, high = ordered[0], ordered[-1]
    direction = 1 if low.count < target else -1
    speedup = _ACCELERATION ** max(0, len(trials) - int(_CLIMBING_SHARE * limits.max_evaluations))

    def factor(end: Trial, *inner: Trial) -> float:
        step = max(_STEP, math.log(target / (end.count + 1)) / _STEEPEST_POWER)
        remaining = _distance_to_target(inner[0], end, target) + _STEP / 2 if inner else math.inf
        return math.exp(max(step, min(step * speedup, remaining, 20)))

    options = []  # by the miss at that end, then by the guess that stronger means more active
    if direction in space.effects and high.scale < space.highest:
        higher = max(high.scale * factor(*ordered[::-1]), space.head_start)
        options.append((_rank(high, target), -direction, min(higher, space.highest)))
    if -direction in space.effects and low.scale > space.lowest:
        lower = low.scale / factor(*ordered)
        lower = max(lower if lower > _SMALLEST_SCALE else 0.0, space.lowest)
        options.append((_rank(low, target), direction, lower))
    return min(options)[2] if options else None
