"""The mean-field description of the E and I populations, for many grid points at once.

A projection pq runs from population q onto p. It has the in-degree K and the amplitude Ĵ in mV. N_p
is the size of population p, N that of the network, and ν a rate in spikes/s.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synloss.model.compensation import scaled_parts
from synloss.model.paper_circuit import in_degree, population_sizes, relative_weight
from synloss.model.weights import psp_peak_per_current
from synloss.settings import Neuron, Settings
from synloss.settings.names import MS_PER_S, PROJECTIONS
from synloss.theory.siegert import Floats, eta, firing_rate


def amplitude_per_psp(neuron: Neuron) -> float:
    """Return Ĵ = τ_s·Î/C_m in mV for a synapse whose PSP peaks at 1 mV. Î is its peak current."""
    return neuron.tau_s / neuron.capacitance / psp_peak_per_current(neuron)


@dataclass(frozen=True)
class Populations:
    """The in-degrees and amplitudes of all projections, with an entry for each grid point."""

    settings: Settings
    in_degrees: dict[str, Floats]  # K, by projection
    amplitudes: dict[str, Floats]  # Ĵ in mV, by projection

    @classmethod
    def at(cls, settings: Settings, weight: Floats, loss: Floats) -> Populations:
        """Return the populations before homeostasis, for pairs of `weight` (J in mV) and `loss`."""
        unit = weight * amplitude_per_psp(settings.neuron)
        return cls(
            settings,
            {p: np.array([in_degree(settings, p, share) for share in loss]) for p in PROJECTIONS},
            {p: unit * relative_weight(settings, p) for p in PROJECTIONS},
        )

    @property
    def mean_square(self) -> float:
        """Return 1 + CV²: the mean square of a projection's weights over their squared mean."""
        return 1 + self.settings.network.weight_cv**2

    def __len__(self) -> int:
        return len(self.amplitudes["EE"])

    def __getitem__(self, points: Any) -> Populations:
        return Populations(
            self.settings,
            {name: values[points] for name, values in self.in_degrees.items()},
            {name: values[points] for name, values in self.amplitudes.items()},
        )

    def scaled(self, scale: Floats) -> Populations:
        """Return the populations after homeostasis with the factor `scale`."""
        parts = scaled_parts(self.settings, scale)
        factors = {name: scale if name in parts else 1.0 for name in PROJECTIONS}
        return replace(self, amplitudes={p: self.amplitudes[p] * factors[p] for p in PROJECTIONS})

    def input(self, target: str, rate_exc: Floats, rate_inh: Floats) -> tuple[Floats, Floats]:
        """Return the mean μ and standard deviation σ, in mV, of the input to population `target`.

        μ = τ_m·Σ K·Ĵ·ν and σ² = τ_m·Σ K·Ĵ²·ν, summed over E, I, the drive and the background.
        Unequal weights multiply the first two terms of σ² by `mean_square`.
        """
        drive, background = self.settings.drive, self.settings.background
        neuron = self.settings.neuron
        size = sum(population_sizes(self.settings).values())
        external_degree = drive.sources * drive.targets / size
        terms: list[Any] = [
            (self.in_degrees[target + "E"], self.amplitudes[target + "E"], rate_exc),
            (self.in_degrees[target + "I"], self.amplitudes[target + "I"], rate_inh),
            (external_degree, drive.weight * amplitude_per_psp(neuron), drive.rate),
            (1, background.weight * amplitude_per_psp(neuron), background.rate),
        ]
        tau = neuron.tau_m / MS_PER_S
        mean: Any = tau * sum(k * j * rate for k, j, rate in terms)
        exc, inh, driven, noise = (k * j * j * rate for k, j, rate in terms)
        return mean, np.sqrt(tau * (self.mean_square * (exc + inh) + driven + noise))

    def response(self, target: str, rate_exc: Floats, rate_inh: Floats) -> Floats:
        """Return the rate in spikes/s of population `target` when its inputs have these rates."""
        return firing_rate(self.settings.neuron, *self.input(target, rate_exc, rate_inh))

    def effective_weight(self, projection: str, rate_exc: Floats, rate_inh: Floats) -> Floats:
        """Return w = η·Ĵ/σ: the extra spikes that one input spike causes, through μ alone."""
        mu, sigma = self.input(projection[0], rate_exc, rate_inh)
        gain = eta(self.settings.neuron, mu, sigma)
        return gain * self.amplitudes[projection] / np.where(sigma > 0, sigma, np.inf)

    def spectral_radius(self, rate_exc: Floats, rate_inh: Floats) -> Floats:
        """Return the radius ρ of the eigenvalues of the effective weights, by the paper's formula.

        ρ² = Σ K_pq·N_p·w_pq² / N, over the four projections, with the mean of w² if weights
        differ. Above 1, the linearised rates are unstable.
        """
        sizes = population_sizes(self.settings)
        square = sum(
            self.in_degrees[p] * sizes[p[0]] * self.effective_weight(p, rate_exc, rate_inh) ** 2
            for p in PROJECTIONS
        )
        return np.sqrt(self.mean_square * square / sum(sizes.values()))

    def block_radius(self, rate_exc: Floats, rate_inh: Floats) -> Floats:
        """Return the square root of the largest eigenvalue of the 2 × 2 matrix K_pq·w_pq².

        Unlike `spectral_radius`, it does not assume that E and I neurons have the same gain.
        """
        w = {p: self.effective_weight(p, rate_exc, rate_inh) for p in PROJECTIONS}
        ee, ei, ie, ii = (self.mean_square * self.in_degrees[p] * w[p] ** 2 for p in PROJECTIONS)
        return np.sqrt((ee + ii) / 2 + np.sqrt((ee - ii) ** 2 / 4 + ei * ie))


def radius_from_rate(neuron: Neuron, gain: Floats, rate: Floats) -> Floats:
    """Return the estimate ρ ≈ η/√(ν·τ_m), from the gain η and the rate ν in spikes/s.

    It holds if both populations have the same rate and the drive adds no variance.
    """
    return gain / np.sqrt(np.where(rate > 0, rate, np.inf) * neuron.tau_m / MS_PER_S)
