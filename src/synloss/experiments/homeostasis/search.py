"""Searches for the homeostatic factor (the *scale*) that gives a target spike count.

The count is not monotonic in the scale. Past the first crossing of the target, a network can fall
into rare bursts of all neurons, at a low rate, before its activity runs away. A slow homeostasis
would never get there, so the search looks for the first crossing on the way from 1.

A *trial* is a run at one scale. A *bracket* is two trials, adjacent in scale, whose counts lie on
either side of the target. The search has three moves:

    1. Without a bracket, it climbs up or down in small steps (`_climb`).
    2. If the count nears the target and falls away, it tries beside that peak (`_beside_peak`).
    3. With a bracket, it interpolates (`_interpolated`), until only noise is left (`_is_noise`).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from synloss.settings import Homeostasis

_STEP = math.log(1.1)  # the climb changes the scale by 10 % at a time
# Steps are longer while the count is far too low: it is taken to grow like scale¹⁰ at most.
_STEEPEST_POWER = 10
# After this share of `max_evaluations`, steps lengthen by up to _ACCELERATION each time, and may
# skip the first crossing. So raise `max_evaluations` for a crossing far from 1.
_CLIMBING_SHARE = 0.6
_ACCELERATION = 3
_SMALLEST_SCALE = 0.02  # below it, the next trial is the lowest that is allowed
_NOISE = 0.05  # share of the target by which the count may move against its trend


@dataclass(frozen=True, order=True)
class Trial:
    """One run, which is stopped early if its spike count reaches a ceiling. These sort by scale."""

    scale: float
    count: int  # for a stopped trial, the count at which it was stopped
    stopped_at: float | None = None  # ms

    @property
    def stopped(self) -> bool:
        return self.stopped_at is not None


class Calibration(NamedTuple):
    """A finished search: the target count, all trials in order, and the one to use."""

    target: int
    trials: list[Trial]
    best: Trial
    ending: str  # converged, exhausted, unreachable or silent


class SearchSpace(NamedTuple):
    """What is known of the scale before the search."""

    # Has +1 if a larger scale may raise the rate (as on EE or II), −1 if it may lower it (EI, IE).
    effects: set[int]
    lowest: float
    highest: float
    head_start: float = 1.0  # no crossing is expected between 1 and this


def search(
    trial: Callable[[float, int], Trial], target: int, space: SearchSpace, limits: Homeostasis
) -> Calibration:
    """Return the search for the first scale, on the way from 1, that gives `target` spikes.

    `trial(scale, ceiling)` runs the network, and stops it at `ceiling` spikes: a little over 1.5
    times the target. The search ends as `converged` within the tolerance, `exhausted` after
    `max_evaluations` or at noise, `unreachable` if no scale is left, or `silent` for a target of 0.
    """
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
            scale = _beside_peak(best, trials, target) or _climb(trials, target, space, limits)
        if scale is None:
            return Calibration(target, trials, best, "unreachable")
        if noisy or len(trials) >= limits.max_evaluations:
            return Calibration(target, trials, best, "exhausted")
        trials.append(trial(scale, ceiling))
        noisy = bracket is not None and _is_noise(trials[-1], bracket, target)


def _distance_from_one(trial: Trial) -> float:
    return abs(math.log(trial.scale)) if trial.scale else math.inf


def _miss(trial: Trial, target: int) -> float:
    """Return by how many spikes a trial misses the target; infinite if it was stopped."""
    return math.inf if trial.stopped else abs(trial.count - target)


def _rank(trial: Trial, target: int) -> tuple[float, float]:
    """Return a sort key, lowest for the best trial. Of two stopped ones, the longer is better."""
    return _miss(trial, target), -(trial.stopped_at or 0)


def _first_bracket(trials: list[Trial], target: int) -> tuple[Trial, Trial] | None:
    """Return the bracket nearest to scale 1, lower scale first, or None if there is none."""
    pairs = pairwise(sorted(trials))
    crossed = [(a, b) for a, b in pairs if (a.count < target) != (b.count < target)]
    return min(crossed, key=lambda pair: min(map(_distance_from_one, pair)), default=None)


def _best(trials: list[Trial], target: int, bracket: tuple[Trial, Trial] | None) -> Trial:
    """Return the trial nearest the target, among those up to half a step beyond the bracket.

    A trial far beyond the first crossing may match by chance, but in another state of the network.
    """
    reach = max(map(_distance_from_one, bracket)) + _STEP / 2 if bracket else math.inf
    near = [trial for trial in trials if _distance_from_one(trial) <= reach]
    return min(near, key=lambda trial: (_rank(trial, target), _distance_from_one(trial)))


def _interpolated(low: Trial, high: Trial, target: int) -> float:
    """Return the scale within a bracket at which a power law through its ends meets the target.

    It stays within the middle 80 % of the bracket, so that this always shrinks. If an end was
    stopped or has no spike, it is the middle.
    """
    share = 0.5
    if not (low.stopped or high.stopped) and low.count and high.count:
        share = min(max(math.log(target / low.count, high.count / low.count), 0.1), 0.9)
    return low.scale * (high.scale / low.scale) ** share if low.scale else share * high.scale


def _is_noise(inner: Trial, bracket: tuple[Trial, Trial], target: int) -> bool:
    """Return whether a trial's count lies outside its bracket's by more than 5 % of the target.

    That is noise only if the bracket's scales are within 3 % (a third of a step) of each other. In
    a wider bracket it can be a real hump or dip.
    """
    low, high = sorted(trial.count for trial in bracket)
    narrow = bracket[1].scale <= bracket[0].scale * math.exp(_STEP / 3)
    return narrow and max(low - inner.count, inner.count - high) > _NOISE * target


def _beside_peak(best: Trial, trials: list[Trial], target: int) -> float | None:
    """Return a scale halfway to a neighbour of `best`, if `best` is a peak, or else None.

    If the count came near the target and fell away again, it may have crossed between two trials.
    Each side of the peak is tried, that nearer to 1 first, until it is well under a step wide.
    """
    ordered = sorted(trials)
    at = ordered.index(best)
    if not 0 < at < len(ordered) - 1 or best.count < target / 3 or not ordered[0].scale:
        return None
    inner, outer = sorted((ordered[at - 1], ordered[at + 1]), key=_distance_from_one)
    if best.scale == 1 or _miss(outer, target) < _miss(best, target) + _NOISE * target:
        return None
    wide = [end for end in (inner, outer) if abs(math.log(end.scale / best.scale)) > 0.7 * _STEP]
    return math.sqrt(wide[0].scale * best.scale) if wide else None


def _distance_to_target(inner: Trial, end: Trial, target: int) -> float:
    """Return how far beyond `end`, in log scale, a power law through two trials meets the target.

    It is infinite unless both have spikes, neither was stopped, and `end` is nearer the target.
    """
    if not (inner.count and _miss(end, target) < _miss(inner, target) < math.inf and end.count):
        return math.inf
    last_step = math.log(end.scale / inner.scale)
    return abs(last_step * math.log(target / end.count, end.count / inner.count))


def _climb(
    trials: list[Trial], target: int, space: SearchSpace, limits: Homeostasis
) -> float | None:
    """Return the next scale beyond those tried, or None if the allowed range is used up.

    All counts so far are on one side of the target. If the scale may act either way, the search
    goes on from the end that came closer.
    """
    ordered = sorted(trials)
    low, high = ordered[0], ordered[-1]
    direction = 1 if low.count < target else -1
    speedup = _ACCELERATION ** max(0, len(trials) - int(_CLIMBING_SHARE * limits.max_evaluations))

    def factor(end: Trial, *inner: Trial) -> float:
        """Return the ratio by which to step beyond `end`. `inner` starts with its neighbour."""
        step = max(_STEP, math.log(target / (end.count + 1)) / _STEEPEST_POWER)
        remaining = _distance_to_target(inner[0], end, target) + _STEP / 2 if inner else math.inf
        return math.exp(max(step, min(step * speedup, remaining, 20)))

    options = []  # (rank of that end, tie-break, scale); a tie assumes that larger is more active
    if direction in space.effects and high.scale < space.highest:
        higher = max(high.scale * factor(*ordered[::-1]), space.head_start)
        options.append((_rank(high, target), -direction, min(higher, space.highest)))
    if -direction in space.effects and low.scale > space.lowest:
        lower = low.scale / factor(*ordered)
        lower = max(lower if lower > _SMALLEST_SCALE else 0.0, space.lowest)
        options.append((_rank(low, target), direction, lower))
    return min(options)[2] if options else None
