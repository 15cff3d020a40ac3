"""Gives every E neuron the factor that restores its own intact rate.

The population's rate responds far more steeply to a common change than a neuron's does to its own.
So each epoch makes two moves in log factor, one for all and one for each. Every step size grows
while its error keeps its sign, and shrinks when that turns.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss import engines
from synloss.network.builder import NetworkBuilder
from synloss.network.compensation import PARTS, factor_range, scaled_parts
from synloss.network.network import Floats, Network
from synloss.settings.names import MS_PER_S
from synloss.settings.scenarios import Condition, factor_limit
from synloss.settings.schema import Settings

_RATE_FLOOR = 0.2  # spikes/s; keeps the few spikes of a quiet neuron from counting as a large error
_NEURON_STEP, _COMMON_STEP = 0.25, 0.1
_GROWTH, _SHRINKAGE, _MOST_GROWTH = 1.2, 0.6, 4
_RUNAWAY = 3  # times the intact count; an epoch is stopped there
_SWING = 1.5  # times the intact count, or its inverse
_TINY = 1e-9  # spikes/s
_STRIDE = 100.0  # ms between looks at the count


class Epoch(NamedTuple):
    """Of the living E neurons."""

    factors: Floats
    rates: Floats  # spikes/s
    stopped: bool


def adaptation_rows(
    settings: Settings, condition: Condition, weights: Iterable[float]
) -> Iterator[dict[str, Any]]:
    """Yield a row for each epoch of the adaptation at each weight."""
    scenario, realization, loss = condition
    duration = settings.homeostasis.epoch_duration or settings.simulation.duration
    builder = NetworkBuilder(settings, realization, loss, duration)
    for weight in weights:
        for row in adapt(builder, scenario, weight):
            yield {**condition.columns(), "weight": weight, **row}


def adapt(builder: NetworkBuilder, scenario: str, weight: float) -> Iterator[dict[str, Any]]:
    """Yield a row for each epoch. The one with the least error is chosen, and has the factors."""
    settings, intact = builder.settings, builder.intact.with_weight(weight)
    homeostasis, bounds = settings.homeostasis, _factor_bounds(settings, scenario)
    living = np.flatnonzero(builder.damaged.alive[: intact.size_exc])
    targets, _ = _simulate_rates(settings.engine, intact, living, np.inf)
    ceiling = _RUNAWAY * (targets + _RATE_FLOOR).sum() * intact.duration / MS_PER_S

    def with_dead_neurons(factors: Floats) -> Floats:
        every = np.ones(intact.size_exc)
        every[living] = factors
        return every

    effect = PARTS[scaled_parts(settings)[0]].effect
    steps, factors, epochs = _AdaptiveSteps(len(living)), np.ones(len(living)), list[Epoch]()
    while len(epochs) < homeostasis.epochs:
        network = builder.build(weight, with_dead_neurons(factors))
        epochs.append(Epoch(factors, *_simulate_rates(settings.engine, network, living, ceiling)))
        moved = np.clip(factors * np.exp(effect * steps.move(epochs[-1], targets)), *bounds)
        if not targets.any() or np.array_equal(moved, factors):
            break
        factors = moved
    best = min(epochs, key=lambda one: (one.stopped, np.abs(_errors(one.rates, targets)).mean()))
    at_bound = "capped" if factor_limit(settings, scenario) < np.inf else "unreachable"
    ending = _ending(epochs, best, targets, homeostasis.neuron_tolerance, bounds, at_bound)
    for number, epoch in enumerate(epochs):
        yield {
            "epoch": number,
            "scale": float(np.median(epoch.factors)),
            "rate_exc": float(epoch.rates.mean()),
            "target_rate": float(targets.mean()),
            "median_miss": _median_rate_error(epoch, targets),
            "stopped_early": epoch.stopped,
            "chosen": epoch is best,
            "ending": ending,
            "factors": with_dead_neurons(epoch.factors).tolist() if epoch is best else None,
        }


class _AdaptiveSteps:
    def __init__(self, size: int) -> None:
        self._first = np.append(np.full(size, _NEURON_STEP), _COMMON_STEP)
        self._steps, self._errors = self._first.copy(), np.zeros(size + 1)

    def move(self, epoch: Epoch, targets: Floats) -> Floats:
        """In log factor, towards more activity."""
        level = epoch.rates.mean()
        common = _errors(level, targets.mean())
        # What would be left of each neuron's error if the population's were gone.
        own = _errors(epoch.rates * (targets.mean() + _TINY) / (level + _TINY), targets)
        errors = np.append(own * (not epoch.stopped), common)
        trend = np.sign(errors * self._errors)
        self._steps *= np.select([trend > 0, trend < 0], [_GROWTH, _SHRINKAGE], 1)
        self._steps, self._errors = np.minimum(self._steps, _MOST_GROWTH * self._first), errors
        moves = self._steps * errors
        return moves[:-1] + moves[-1]


def _errors(rates: Any, targets: Any) -> Any:
    """Between −1 and 1."""
    return (targets - rates) / (targets + rates + _RATE_FLOOR)


def _median_rate_error(epoch: Epoch, targets: Floats) -> float | None:
    """Of the neurons that fire in the intact network."""
    active = targets > 0
    return float(np.median(abs(epoch.rates[active] / targets[active] - 1))) if any(active) else None


def _factor_bounds(settings: Settings, scenario: str) -> tuple[float, float]:
    most = min(settings.homeostasis.max_scale, factor_limit(settings, scenario))
    return 1 / most, min(most, factor_range(settings)[1])


def _simulate_rates(
    engine: str, network: Network, neurons: NDArray[np.intp], ceiling: float
) -> tuple[Floats, bool]:
    """And whether the run was stopped, at `ceiling` spikes of E neurons."""
    counts = np.zeros(network.size)
    for piece in engines.stream(engine, network, _STRIDE):
        excitatory = np.flatnonzero(piece.neuron < network.size_exc)
        left = np.ceil(ceiling - counts[: network.size_exc].sum())
        if len(excitatory) >= left:
            end = float(piece.time[excitatory[int(left) - 1]])
            return (counts + piece.until(end).counts(network.size))[neurons] * MS_PER_S / end, True
        counts += piece.counts(network.size)
    return counts[neurons] * MS_PER_S / network.duration, False


def _ending(
    epochs: list[Epoch],
    best: Epoch,
    targets: Floats,
    tolerance: float,
    bounds: tuple[float, float],
    at_bound: str,
) -> str:
    if not targets.any():
        return "silent"
    late = [one.rates.mean() / targets.mean() for one in epochs[len(epochs) * 2 // 3 :]]
    swings = [level > 1 for level in late if not 1 / _SWING <= level <= _SWING]
    if sum(one != other for one, other in pairwise(swings)) >= 2:
        return "oscillating"
    if epochs[-1].stopped:
        return "runaway"
    misses = (
        _median_rate_error(best, targets) or 0,
        2 * abs(best.rates.mean() / targets.mean() - 1),
    )
    if max(misses) <= tolerance:
        return "converged"
    return at_bound if np.isin(epochs[-1].factors, bounds).mean() >= 0.5 else "exhausted"
