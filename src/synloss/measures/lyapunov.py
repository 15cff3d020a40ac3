"""The largest Lyapunov exponent λ: an infinitesimal perturbation grows like exp(λ·t).

The drive is held fixed. The perturbation is carried along the run's spikes, and rescaled to norm 1
after each step. λ is the mean logarithm of its growth in a step, over the step's length.
"""

import math

import numpy as np

from synloss.engines.stability import follow
from synloss.model.builder import changed_outlines
from synloss.model.needs import unlike_the_papers
from synloss.model.network import Network
from synloss.model.spikes import Spikes
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S

# ms left out at the start, but at most half the run. Meanwhile the perturbation turns from its
# random direction to the one that grows fastest.
_WARMUP = 500.0


def why_not_at_every_loss(settings: Settings) -> str:
    """Return why some run of these settings has no exponent, or "" if all have one."""
    intact, *changed = map(unlike_the_papers, changed_outlines(settings))
    return intact or ("damage.changes sets time constants apart" if any(changed) else "")


def lyapunov_exponent(network: Network, spikes: Spikes) -> float | None:
    """Return λ in 1/s from the `spikes` of a run of `network`, or None if it is not finite.

    It is None too in a network that is `unlike_the_papers`. A silent network gives −1/τ_m, or
    −1/τ_s if that is nearer 0.
    """
    if unlike_the_papers(network):
        return None
    direction = np.random.default_rng(0).standard_normal((2, network.size)) * network.alive
    step, logarithms, _ = follow(network, spikes, *direction)
    warmup = math.ceil(min(_WARMUP, network.duration / 2) / step - 1e-9)
    exponent = float(logarithms[warmup:].mean()) / step * MS_PER_S
    return exponent if math.isfinite(exponent) else None
