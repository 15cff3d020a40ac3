"""What a loss leaves of a network. Each kind of damage is one function in `_KINDS`."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.realization import draw_death_order, draw_frailty, draw_inputs
from synloss.settings.names import PROJECTIONS
from synloss.settings.sizes import death_toll, in_degree, network_size

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

Mask = NDArray[np.bool_]


class Remains(NamedTuple):
    alive: Mask  # by neuron
    kept: dict[str, Mask]  # by projection; shaped like the result of `draw_inputs`


def members(settings: Settings, population: str) -> slice:
    size_exc = settings.network.size_exc
    return slice(0, size_exc) if population == "E" else slice(size_exc, network_size(settings))


def remains(settings: Settings, realization: int, loss: float) -> Remains:
    if loss == 0:
        return _losing_shares(settings, np.zeros(network_size(settings)), ())
    return _KINDS[settings.damage.kind](settings, realization, loss)


def mean_in_degrees(settings: Settings, left: Remains) -> dict[str, float]:
    """Of the survivors. A whole number stays one, as that is its type in the tables."""
    means = {}
    for name, kept in left.kept.items():
        degrees = kept.sum(axis=1)[left.alive[members(settings, name[0])]]
        means[name] = int(degrees[0]) if np.ptp(degrees) == 0 else float(degrees.mean())
    return means


def lost_shares(settings: Settings, realization: int, loss: float) -> NDArray[np.float64]:
    """By neuron: beta distributed, with mean `loss` and variance spread·loss·(1 − loss)."""
    if settings.damage.spread == 0 or loss == 1:
        return np.full(network_size(settings), loss)
    from scipy.special import betaincinv  # few jobs need it, and it takes long to import

    total = 1 / settings.damage.spread - 1
    return betaincinv(loss * total, (1 - loss) * total, draw_frailty(settings, realization))


def _synapse_loss(settings: Settings, realization: int, loss: float) -> Remains:
    return _losing_shares(settings, lost_shares(settings, realization, loss), settings.lesion)


def _losing_shares(
    settings: Settings, shares: NDArray[np.float64], lesion: tuple[str, ...]
) -> Remains:
    kept = {}
    for name in PROJECTIONS:
        intact, lost = in_degree(settings, name), shares[members(settings, name[0])]
        left = np.floor(intact * (1 - lost * (name in lesion)) + 0.5 + 1e-9)  # as round_half_up
        kept[name] = np.arange(intact) < left[:, None]
    return Remains(np.ones(len(shares), bool), kept)


def _neuron_death(settings: Settings, realization: int, loss: float) -> Remains:
    """The dead keep their numbers, and lose every synapse."""
    alive = np.ones(network_size(settings), bool)
    own = {name: alive[members(settings, name)] for name in "EI"}
    for name, part in own.items():
        order = draw_death_order(settings, realization, name)
        part[order[: death_toll(settings, name, loss)]] = False
    kept = {
        name: own[name[0]][:, None] & own[name[1]][draw_inputs(settings, realization, name)]
        for name in PROJECTIONS
    }
    return Remains(alive, kept)


_KINDS = {"synapses": _synapse_loss, "neurons": _neuron_death}
