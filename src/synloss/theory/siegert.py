"""The response of one neuron to Gaussian input, in the diffusion approximation.

f(u) = exp(u²)·(1 + erf u) overflows far below threshold. So it is carried, like its integral,
divided by exp(y_θ²) wherever y_θ is positive.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import dawsn, erfc, erfcx, zeta

from synloss.settings.names import MS_PER_S
from synloss.settings.schema import Neuron

Floats = NDArray[np.float64]

_HALF_Q = abs(float(zeta(0.5))) / math.sqrt(2)
_LEAST_SIGMA = 1e-6  # mV; stands in for input without noise
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(20)


def integrand(y: ArrayLike) -> Floats:
    """f(y) = exp(y²)·(1 + erf y)."""
    return erfcx(np.negative(y))


def bounds(neuron: Neuron, mu: Floats, sigma: Floats) -> tuple[Floats, Floats]:
    """y_r and y_θ: reset and threshold in units of σ above μ, shifted by (q/2)·√(τ_s/τ_m)."""
    shift = _HALF_Q * math.sqrt(neuron.tau_s / neuron.tau_m)
    sigma = np.maximum(sigma, _LEAST_SIGMA)
    return (neuron.reset - mu) / sigma + shift, (neuron.threshold - mu) / sigma + shift


def firing_rate(neuron: Neuron, mu: Floats, sigma: Floats) -> Floats:
    """G = 1 / (τ_ref + τ_m·√π·∫f), from y_r to y_θ. In spikes/s, for μ and σ in mV."""
    damping, interval = _damped_interval(neuron, *bounds(neuron, mu, sigma))
    return MS_PER_S * damping / interval


def eta(neuron: Neuron, mu: Floats, sigma: Floats) -> Floats:
    """η = √π·(τ_m·G)²·(f(y_θ) − f(y_r)). An input of amplitude Ĵ has effective weight η·Ĵ/σ."""
    low, high = bounds(neuron, mu, sigma)
    damping, interval = _damped_interval(neuron, low, high)
    rise = _damped_integrand(high, high) - _damped_integrand(low, high)
    return math.sqrt(math.pi) * (neuron.tau_m / interval) ** 2 * damping * rise


def _damped_interval(neuron: Neuron, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The damping, and the mean interval between spikes in ms times that damping.

    f(u) = 2·exp(u²) − erfcx(u) above 0, and erfcx(−u) below. The first part is Dawson's integral.
    """
    bottom, top = np.maximum(low, 0), np.maximum(high, 0)
    damping = np.exp(-top * top)
    steep = 2 * (dawsn(top) - np.exp((bottom - top) * (bottom + top)) * dawsn(bottom))
    integral = steep - damping * _integrate_erfcx(np.abs(low), np.abs(high))
    return damping, neuron.tau_ref * damping + neuron.tau_m * math.sqrt(math.pi) * integral


def _damped_integrand(y: Floats, high: Floats) -> Floats:
    positive, top = np.maximum(y, 0), np.maximum(high, 0)
    undamped = np.where(y > 0, erfc(-positive), erfcx(np.abs(y)))
    return undamped * np.exp((positive - top) * (positive + top))


def _integrate_erfcx(start: Floats, end: Floats) -> Floats:
    """Gauss–Legendre in t = log(1 + u), in which the integrand is nearly constant."""
    first, last = np.log1p(start)[..., None], np.log1p(end)[..., None]
    u = np.expm1((first + last) / 2 + (last - first) / 2 * _NODES)
    return np.sum((last - first) / 2 * _NODE_WEIGHTS * (1 + u) * erfcx(u), axis=-1)
