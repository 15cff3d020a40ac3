"""Damage turns a network into a variant with fewer synapses or neurons, or with sick cells."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from synloss.inputs.code.functions import load_functions, refusal
from synloss.model.changes import changed_by, keep_inputs
from synloss.model.circuit import Circuit, Pathway
from synloss.model.connections import Connections, Mask, Neurons, Remaining
from synloss.model.frames import synapse_frame
from synloss.model.network import NOBODY, Floats, Network, Projection
from synloss.model.streams import Purpose, Streams
from synloss.settings.names import Factors
from synloss.settings.rounding import round_half_up

_SIGNS = {"weakest": 1, "strongest": -1}


@dataclass(frozen=True)
class Damage:
    """What a loss does to a network. The loss itself, from 0 to 1, says how far it has gone."""

    lesion: Sequence[str] = ()  # the projections that lose synapses
    spread: float = 0.0  # how unevenly neurons lose them; see `lost_shares`
    order: Any = "random"  # which are lost first
    dying: Sequence[str] = ()  # the groups that lose neurons
    changes: Factors = field(default_factory=dict)


def damaged(network: Network, damage: Damage, loss: float, streams: Streams) -> Network:
    """Return the intact `network` after a loss. What is gone then is gone at every higher one."""
    lesion = network.circuit.pathways(*damage.lesion)
    if damage.order == "random":
        shares = lost_shares(damage.spread, loss, network.size, streams)
        network = keep_inputs(network, lesion, 1 - shares)
    else:
        left = {ends: _ranked_loss(network, ends, damage.order, loss, streams) for ends in lesion}
        network = replace(network, projections={**network.projections, **left})
    if damage.dying:
        network = _only_living(network, survivors(network.circuit, damage.dying, loss, streams))
    return changed_by(network, damage.changes, loss)


def lost_shares(spread: float, loss: float, size: int, streams: Streams) -> Floats:
    """Return the share of its inputs that each of `size` neurons loses.

    The shares follow a beta distribution with mean `loss` and variance spread·loss·(1 − loss).
    """
    if spread == 0 or loss == 1:
        return np.full(size, loss)
    from scipy.special import betaincinv  # few jobs need it, and it takes long to import

    concentration, quantiles = 1 / spread - 1, streams.generator(Purpose.VULNERABILITY).random(size)
    return betaincinv(loss * concentration, (1 - loss) * concentration, quantiles)


def survivors(circuit: Circuit, dying: Sequence[str], loss: float, streams: Streams) -> Mask:
    """Return for each neuron whether it lives after the groups `dying` have had this loss."""
    alive = np.ones(circuit.size, bool)
    for name, population in circuit.group(*dying).items():
        rng = streams.generator(Purpose.DEATH, [*circuit.populations].index(name))
        dead = rng.permutation(population.size)[: round_half_up(population.size * loss)]
        alive[population.members.start + dead] = False
    return alive


def _only_living(network: Network, alive: Mask) -> Network:
    """Return the network in which only these neurons live. The dead keep their indices."""

    def left(projection: Projection, living_sources: Mask | None) -> Projection:
        old = projection.connections
        remaining = Remaining(old.drawn, old.kept * alive, living_sources)
        return replace(projection, connections=remaining)

    projections = {ends: left(part, alive) for ends, part in network.projections.items()}
    drive = replace(network.drive, projection=left(network.drive.projection, None))
    if background := network.background:
        background = replace(background, receivers=np.where(alive, background.receivers, NOBODY))
    return replace(
        network, projections=projections, drive=drive, background=background, alive=alive
    )


def _ranked_loss(
    network: Network, pathway: Pathway, order: Any, loss: float, streams: Streams
) -> Projection:
    """Return a projection without the share `loss` of all its synapses that ranks lowest."""
    projection = network.projections[pathway]
    rank = partial(_ranked, projection, order, streams, network.circuit.rules[pathway].stream)
    ranked, losers = network.once((_ranked, projection.connections, order), rank)
    lost = np.bincount(losers[: round_half_up(len(losers) * loss)], minlength=network.size)
    return replace(projection, connections=Remaining(ranked, ranked.degrees - lost))


def _ranked(
    projection: Projection, order: Any, streams: Streams, stream: int
) -> tuple[Connections, Neurons]:
    """Return each target's synapses by falling score, and all synapses' targets by rising score."""
    wired = projection.connections
    ties = streams.generator(Purpose.TIES, stream).random(len(wired))
    ranking = np.lexsort((ties, scores(order, projection, streams.generator(Purpose.USER_ORDER))))
    losers = wired.targets[ranking]
    by_target = ranking[::-1][np.argsort(losers[::-1], kind="stable")]
    return wired.taken(by_target, wired.degrees), losers


def scores(order: Any, projection: Projection, rng: np.random.Generator) -> Floats:
    """Return a number for each synapse. Those with the lowest are lost first."""
    wired = projection.connections
    if order in _SIGNS:
        return np.broadcast_to(_SIGNS[order] * wired.factors, len(wired))
    (function,) = load_functions("damage.order", [order])
    synapses = synapse_frame(wired.sources, wired.targets, projection.weights(), wired.delays())
    result = function(synapses.copy(), rng)
    with suppress(TypeError, ValueError):
        # A Series may come back in another order, as from a groupby. Its index tells the rows.
        if hasattr(result, "reindex") and len(result) == len(wired):
            result = result.reindex(synapses.index)
        numbers = np.asarray(result, float)
        if numbers.shape == (len(wired),) and not np.isnan(numbers).any():
            return numbers
    cause = f"which does not give a number for each of {len(wired):,} synapses"
    raise refusal(function.key, function.name, cause, "one for each row, and no NaN")
