"""Gives every E neuron the homeostatic factor that restores its own intact rate ν*.

The network is run again and again from the same start. After each such *epoch*, the factors move
against the *error* of the rate ν, which lies between −1 and 1:

    error = (ν* − ν) / (ν* + ν + 0.2 spikes/s)

The population's rate responds far more steeply to a common change than a neuron's does to its own.
So each epoch makes two moves in log factor, each a step size times an error: one for all neurons by
the population's error, and one for each neuron by what would be left of its own error.

With the scope `population`, each neuron counts with the mean rate of its population. So all neurons
of a population make the same moves, and share one factor.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss import engines
from synloss.model.builder import NetworkBuilder
from synloss.model.compensation import adapting_populations, effects, factor_bounds, scaled_parts
from synloss.model.network import Floats, Network
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S
from synloss.settings.scenarios import CAPPED, factor_limit

_RATE_FLOOR = 0.2  # spikes/s; keeps the few spikes of a quiet neuron from counting as a large error
_NEURON_STEP, _COMMON_STEP = 0.25, 0.1  # the first step sizes: for each neuron, and for all
# A step size grows while its error keeps its sign, up to _MOST_GROWTH times its first size.
# It shrinks when the sign turns, as the move before has then overshot.
_GROWTH, _SHRINKAGE, _MOST_GROWTH = 1.2, 0.6, 4
_RUNAWAY = 3  # times the intact count; an epoch is stopped there
_SWING = 1.5  # a rate above this times the intact one, or below 1/this of it, has swung out
_TINY = 1e-9  # spikes/s; avoids a division by zero in a silent epoch


class Epoch(NamedTuple):
    """One run of the adaptation."""

    factors: Floats  # of all E neurons; 1 for those that are dead or do not adapt
    rates: Floats  # spikes/s, of the others
    stopped: bool


def adaptation_rows(builder: NetworkBuilder, weights: Iterable[float]) -> Iterator[dict[str, Any]]:
    """Yield a row for each epoch of the adaptation at each weight."""
    settings = builder.settings
    duration = settings.homeostasis.epoch_duration or settings.simulation.duration
    builder = replace(builder, duration=duration + settings.homeostasis.warmup)
    for weight in weights:
        for row in adapt(builder, weight):
            yield {**builder.condition.columns(), "weight": weight, **row}


def adapt(builder: NetworkBuilder, weight: float) -> Iterator[dict[str, Any]]:
    """Adapt the factors at `weight` (J in mV), and yield a table row for each epoch.

    The epoch with the least mean absolute error is `chosen`, a stopped one only if all were
    stopped. Its row alone holds the `factors`.
    """
    settings, intact = builder.settings, builder.intact.with_weight(weight)
    homeostasis, limit = settings.homeostasis, factor_limit(settings, builder.condition.scenario)
    bounds = factor_bounds(settings, limit)
    circuit, parts = intact.circuit, scaled_parts(settings)
    adapting = circuit.mask(*adapting_populations(circuit, parts))
    living = np.flatnonzero(builder.damaged.alive & adapting)
    targets, _ = _simulate_rates(settings, intact, living, np.inf)
    counted = intact.duration - homeostasis.warmup
    ceiling = _RUNAWAY * (targets + _RATE_FLOOR).sum() * counted / MS_PER_S
    (effect,) = effects(circuit, parts)
    steps, factors, epochs = _AdaptiveSteps(len(living)), np.ones(intact.size_exc), list[Epoch]()
    while len(epochs) < homeostasis.epochs:
        network = builder.build(weight, factors)
        epochs.append(last := Epoch(factors, *_simulate_rates(settings, network, living, ceiling)))
        moved = factors[living] * np.exp(effect * steps.move(last, targets))
        factors = factors.copy()
        factors[living] = np.clip(moved, *bounds)
        if not targets.any() or np.array_equal(factors, last.factors):
            break
    best = min(epochs, key=lambda run: (run.stopped, np.abs(_errors(run.rates, targets)).mean()))
    ending = _ending(epochs, best, targets, homeostasis.neuron_tolerance)
    if ending == "exhausted" and np.isin(last.factors[living], bounds).mean() >= 0.5:
        ending = CAPPED if limit < np.inf else "unreachable"  # as most factors are at a bound
    for number, epoch in enumerate(epochs):
        yield {
            "epoch": number,
            "scale": float(np.median(epoch.factors[living])),
            "rate_exc": float(epoch.rates.mean()),
            "target_rate": float(targets.mean()),
            "median_miss": _median_rate_error(epoch, targets),
            "stopped_early": epoch.stopped,
            "chosen": epoch is best,
            "ending": ending,
            "factors": epoch.factors.tolist() if epoch is best else None,
        }


class _AdaptiveSteps:
    """The step sizes and last errors of `size` neurons, followed by those of the population."""

    def __init__(self, size: int) -> None:
        self._first = np.append(np.full(size, _NEURON_STEP), _COMMON_STEP)
        self._steps, self._errors = self._first.copy(), np.zeros(size + 1)

    def move(self, epoch: Epoch, targets: Floats) -> Floats:
        """Update the step sizes, and return each neuron's move in log factor.

        A positive move asks for more activity. After a stopped epoch, all make the same move.
        """
        level = epoch.rates.mean()
        common = _errors(level, targets.mean())
        # What would be left of each neuron's error if the population's were gone.
        residual = _errors(epoch.rates * (targets.mean() + _TINY) / (level + _TINY), targets)
        errors = np.append(residual * (not epoch.stopped), common)
        trend = np.sign(errors * self._errors)
        self._steps *= np.select([trend > 0, trend < 0], [_GROWTH, _SHRINKAGE], 1)
        self._steps, self._errors = np.minimum(self._steps, _MOST_GROWTH * self._first), errors
        moves = self._steps * errors
        return moves[:-1] + moves[-1]


def _errors(rates: Any, targets: Any) -> Any:
    """Return the error of `rates` (spikes/s): from −1 to 1, and positive if they are too low."""
    return (targets - rates) / (targets + rates + _RATE_FLOOR)


def _median_rate_error(epoch: Epoch, targets: Floats) -> float | None:
    """Return the median of |ν/ν* − 1| over the neurons that fire when intact; None if none do."""
    active = targets > 0
    return float(np.median(abs(epoch.rates[active] / targets[active] - 1))) if any(active) else None


def _simulate_rates(
    settings: Settings, network: Network, neurons: NDArray[np.intp], ceiling: float
) -> tuple[Floats, bool]:
    """Return the rates of `neurons` in spikes/s, and whether their populations hit `ceiling`.

    For a stopped run, the rates are those up to the stop.
    """
    warmup, circuit = settings.homeostasis.warmup, network.circuit
    homes = circuit.by_neuron(circuit.populations)[neurons]
    stop = engines.Ceiling(ceiling, set(homes), warmup)
    spikes, end = engines.run_up_to(settings.engine, network, stop)
    rates = spikes.counts(network.size)[neurons] * MS_PER_S / ((end or network.duration) - warmup)
    for home in set(homes) if settings.homeostasis.scope == "population" else ():
        rates[homes == home] = rates[homes == home].mean()
    return rates, end is not None


def _ending(epochs: list[Epoch], best: Epoch, targets: Floats, tolerance: float) -> str:
    """Return how the adaptation ended, as the first of these that applies.

    silent       no E neuron fires in the intact network
    oscillating  in the last third of the epochs, the rate swung from side to side twice or more
    runaway      the last epoch was stopped
    converged    `best` has the median neuron within `tolerance`, and the population within half
    exhausted    none of these
    """
    if not targets.any():
        return "silent"
    late = [epoch.rates.mean() / targets.mean() for epoch in epochs[len(epochs) * 2 // 3 :]]
    swings = [level > 1 for level in late if not 1 / _SWING <= level <= _SWING]
    if sum(side != other for side, other in pairwise(swings)) >= 2:
        return "oscillating"
    if epochs[-1].stopped:
        return "runaway"
    population_error = abs(best.rates.mean() / targets.mean() - 1)
    if max(_median_rate_error(best, targets) or 0, 2 * population_error) <= tolerance:
        return "converged"
    return "exhausted"
