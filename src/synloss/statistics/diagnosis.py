"""Weighs the diseases of an atlas by how well each reproduces a recorded change.

Disease i has the change mᵢ from its own healthy circuit. The animals have the change Δ, with the
covariance Σ and ν degrees of freedom. The disease's weight is Student's likelihood:

    wᵢ = (1 + d²/ν)^(−(ν + 1)/2),  with  d² = (Δ − mᵢ)ᵀ Σ⁻¹ (Δ − mᵢ)

Every answer is a weighted share or a weighted quantile over the diseases.
"""

from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.experiments.atlas.value import Atlas
from synloss.experiments.recordings.protocol import protocol_of_atlas
from synloss.inputs.recordings.measure_names import (
    NO_PROBE,
    NOT_LOGARITHMIC,
    is_measure,
    rate_column,
)
from synloss.inputs.recordings.recording import Floats
from synloss.settings.names import FEWEST_DISEASES
from synloss.statistics.recorded import Reading, RecordedChange, on_its_scale

LOWEST_RATE = 0.01  # spikes/s; a silent population has no logarithm
FALSE_ALARMS = 0.01  # the share of the atlas's own diseases that nothing is said to fit
_TRIALS, _TRIALS_AT_ONCE = 4000, 200  # of the atlas's own diseases, in the test of the fit
# For a further reading: 64 draws of a disease and of its noise, spread evenly by the golden ratio.
_EVEN_SHARES = (np.arange(64) + 0.5) / 64
_EVEN_NOISE = np.array([NormalDist().inv_cdf(n * 0.618034 % 1) for n in range(1, 65)])


class Diseases:
    """An atlas's diseases, with their values on the scale on which we compare.

    By reading, `outcomes` has each disease's change from its healthy, unprobed circuit. `changes`
    has m: the same without a probe, and under one, how much the disease alters the probe's effect.
    `healthy` has the values of the healthy circuits.
    """

    def __init__(self, atlas: Atlas) -> None:
        table = atlas.table.sort_values(["circuit", "disease"])
        by_probe = dict(list(table.groupby("probe")))  # each has the same circuits and diseases
        is_sick = by_probe[NO_PROBE].disease.to_numpy() > 0
        self.sizes = by_probe[NO_PROBE].loc[is_sick, list(atlas.causes)]
        self.circuits = np.cumsum(~is_sick)[is_sick] - 1  # of each disease, counted from 0
        self._groups = protocol_of_atlas(atlas.settings, {}).groups
        measures = [*filter(is_measure, atlas.measures)]
        self.readings = [Reading(m, probe) for probe in (NO_PROBE, *atlas.probes) for m in measures]
        self.healthy: dict[Reading, Floats] = {}
        self.outcomes: dict[Reading, Floats] = {}
        self.changes: dict[Reading, Floats] = {}
        for reading in self.readings:
            values = _scaled(by_probe[reading.probe], reading.measure)
            unprobed = Reading(reading.measure)
            self.healthy[reading] = values[~is_sick]
            self.outcomes[reading] = values[is_sick] - self.healthy[unprobed][self.circuits]
            self.changes[reading] = values[is_sick] - self.healthy[reading][self.circuits]
            if reading != unprobed:
                self.changes[reading] -= self.changes[unprobed]

    def unknown(self, recorded: Sequence[Reading]) -> Iterator[Reading]:
        """Yield the readings that are new: no rate of the same cells, or of known ones together."""
        cells = {rate_column(name): frozenset(parts) for name, parts in self._groups.items()}
        cells["rate"] = frozenset().union(*cells.values())
        offered = set()
        for measure, probe in self.readings:
            own = cells.get(measure, frozenset([measure]))
            known = [cells.get(m, frozenset([m])) for m, p in recorded if p == probe]
            is_known = own == frozenset().union(*filter(own.issuperset, known))
            if not is_known and (own, probe) not in offered:
                offered.add((own, probe))
                yield Reading(measure, probe)

    def level(self, measure: str) -> float:
        """Return the change in a measure that counts as much as a change of 1 in a logarithm."""
        if measure in NOT_LOGARITHMIC:
            return float(np.nanmedian(np.abs(self.healthy[Reading(measure)])))
        return 1.0


class Weighing:
    """The weight of each disease, given one condition's change in some readings.

    A disease that lacks one of the readings, as when its circuit ran away, has no weight.
    """

    def __init__(
        self, diseases: Diseases, readings: Sequence[Reading], recorded: RecordedChange
    ) -> None:
        self.diseases, self.readings, self.recorded = diseases, list(readings), recorded
        changes = np.column_stack([diseases.changes[one] for one in readings])
        self.is_usable = np.isfinite(changes).all(1)
        self._circuits = diseases.circuits[self.is_usable]
        if len(np.unique(self._circuits)) < 2:
            raise SettingsError("The atlas has these measures in under 2 circuits. Allowed: more.")
        # In these coordinates, Δ lies at 0 and d is the plain distance.
        root = np.linalg.cholesky(recorded.covariance)
        self._places = np.linalg.solve(root, (changes[self.is_usable] - recorded.change).T).T
        self._squares = (self._places**2).sum(1)
        self.widening = _widening(self._squares, recorded.freedom)  # the factor on Σ
        self.weights = np.zeros(len(changes))
        self.weights[self.is_usable] = _weights(self._squares / self.widening, recorded.freedom)
        self._has = diseases.sizes.to_numpy() > 0

    def causes(self) -> list[dict[str, Any]]:
        """Return each cause's `prior`, its `probability`, and its size if it is there."""
        rows = []
        for (cause, sizes), has in zip(self.diseases.sizes.items(), self._has.T, strict=True):
            low, size, high = _quantiles(sizes.to_numpy(), self.weights * has)
            shares = {"prior": has[self.is_usable].mean(), "probability": self.weights[has].sum()}
            rows.append({"cause": cause, **shares, "size": size, "low": low, "high": high})
        return rows

    def matched(self, reading: Reading) -> float:
        """Return the weighted median of m: the change that the answer really explains."""
        return _quantiles(self.diseases.changes[reading], self.weights)[1]

    def fits(self) -> bool:
        """Return whether the nearest disease is as near as it is for 99 % of the atlas's own.

        Each of those gets the animals' noise, and is compared with the other circuits only.
        """
        rng, (count, readings) = np.random.default_rng(0), self._places.shape
        freedom, lengths = self.recorded.freedom, self._squares
        further = 0
        for own in np.resize(rng.permutation(count), (_TRIALS // _TRIALS_AT_ONCE, _TRIALS_AT_ONCE)):
            # Σ is an estimate, so the noise in its units has Student's distribution.
            spread = np.sqrt(freedom / rng.chisquare(freedom - readings + 1, (len(own), 1)))
            trials = self._places[own] + spread * rng.standard_normal((len(own), readings))
            squares = lengths - 2 * trials @ self._places.T
            squares[self._circuits[own, None] == self._circuits] = np.inf
            further += np.sum(squares.min(1) + (trials**2).sum(1) >= lengths.min())
            if further >= FALSE_ALARMS * _TRIALS:
                return True
        return False

    def gains(self) -> dict[Reading, float]:
        """Return for each further reading the share by which it should lower Σ p·(1 − p).

        Its standard error is taken to be the median of those at hand.
        """
        level, errors = self.diseases.level, np.sqrt(np.diag(self.recorded.covariance))
        error = np.median(errors / [level(name) for name, _ in self.readings])
        # Only the diseases with nearly all the weight, and those that a wider Σ would add.
        order = np.argsort(self._squares)
        count = np.searchsorted(np.cumsum(self.weights[self.is_usable][order]), 0.95)
        near = order[: max(count, 20 * FEWEST_DISEASES)]
        now, gains = self._doubt(near, np.zeros(len(near))), {}
        for reading in self.diseases.unknown(self.readings):
            values = self.diseases.changes[reading][self.is_usable][near]
            if reading.measure in NOT_LOGARITHMIC:  # its error grows with it, as a rate's does
                values = np.arcsinh(values / level(reading.measure))
            # To be safe, a disease without a value counts as one that does not change it.
            after = self._doubt(near, np.nan_to_num(values) / error)
            gains[reading] = max(1 - after / now, 0.0) if now > 1e-6 else 0.0
        return gains

    def _doubt(self, near: Any, values: Floats) -> float:
        """Return the mean Σ p·(1 − p) after a further reading, which has these values in errors.

        Some diseases are drawn by their weight, recorded with noise, and diagnosed without their
        own circuit. Otherwise each would find itself, and promise many times the true gain.
        """
        order, circuits = np.argsort(values), self._circuits[near]
        shares = np.cumsum(self.weights[self.is_usable][near][order])
        drawn = order[np.searchsorted(shares / shares[-1], _EVEN_SHARES)]
        squares = self._squares[near] + (values - (values[drawn] + _EVEN_NOISE)[:, None]) ** 2
        squares[circuits[drawn, None] == circuits] = np.inf
        weights, waiting = np.empty_like(squares), np.arange(len(drawn))
        for widening in self.widening * 1.5 ** np.arange(20):
            weights[waiting] = _weights(squares[waiting] / widening, self.recorded.freedom)
            if not len(waiting := waiting[_count(weights[waiting]) < FEWEST_DISEASES]):
                break
        probabilities = weights @ self._has[self.is_usable][near]
        return float(np.mean(np.sum(probabilities * (1 - probabilities), axis=1)))

    def prediction(self, reading: Reading) -> dict[str, float]:
        """Return a reading's `change` from the healthy, unprobed state, with its 90 % range.

        `restored` is the probability that the probe at least halves the distance from health, and
        `undefined` that there is no value, as when the circuit runs away.
        """
        outcomes = self.diseases.outcomes
        values, unprobed = outcomes[reading], outcomes[Reading(reading.measure)]
        low, change, high = _quantiles(values, self.weights * np.isfinite(values))
        restored = self.weights[np.abs(values) < np.abs(unprobed) / 2].sum()
        chances = {"restored": restored, "undefined": self.weights[np.isnan(values)].sum()}
        return {"change": change, "low": low, "high": high, **chances}


def _scaled(rows: pd.DataFrame, measure: str) -> Floats:
    """Return a measure's values as they are compared, with NaN where there is none."""
    least = LOWEST_RATE if measure.startswith("rate") else -np.inf
    values = on_its_scale(rows[measure].to_numpy(float).clip(least), measure)
    return np.where(np.isfinite(values), values, np.nan)


def _weights(squares: Floats, freedom: float) -> Floats:
    logarithms = -(freedom + 1) / 2 * np.log1p(squares / freedom)
    weights: Floats = np.exp(logarithms - logarithms.max(-1, keepdims=True))
    return weights / weights.sum(-1, keepdims=True)


def _count(weights: Floats) -> Any:
    """Return how many diseases count: (Σw)²/Σw², for weights that sum to 1."""
    return 1 / np.sum(weights**2, axis=-1)


def _widening(squares: Floats, freedom: float) -> float:
    """Return the least factor on Σ with which enough diseases count."""

    def is_enough(doublings: float) -> bool:
        return bool(_count(_weights(squares / 2**doublings, freedom)) >= FEWEST_DISEASES)

    if is_enough(0):
        return 1.0
    least, most = 0.0, 100.0  # in an atlas that is too small, all diseases end with equal weights
    while most - least > 1e-3:
        middle = (least + most) / 2
        least, most = (least, middle) if is_enough(middle) else (middle, most)
    return float(2**most)


def _quantiles(values: Floats, weights: Floats) -> list[float]:
    """Return the weighted 5 % point, median and 95 % point; NaN if nothing has any weight."""
    if not (counted := weights > 0).any():
        return [np.nan] * 3
    order = np.argsort(values[counted])
    values, weights = values[counted][order], weights[counted][order]
    shares = (np.cumsum(weights) - weights / 2) / weights.sum()
    return [*np.interp([0.05, 0.5, 0.95], shares, values)]
