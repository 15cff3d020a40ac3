"""The tables that the user adds to a network, from a function or a file: synapses, or spikes."""

from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from synloss.errors import beginning_with
from synloss.inputs.code.functions import is_function, load_functions, name_of, refuse_edited
from synloss.inputs.code.sources import digests
from synloss.model.circuit import Circuit, Pathway
from synloss.model.connections import Connections
from synloss.model.steps import short_steps
from synloss.model.streams import Purpose, Streams
from synloss.settings import Settings
from synloss.settings.names import MOST_SYNAPSES
from synloss.settings.view import SettingsView, view_of

# Every job that builds the network has these, so the function sees the same in each.
_VISIBLE = ("seed", "network", "neuron", "drive", "background", "simulation.resolution")


class UsersView(NamedTuple):
    """The first argument of the user's function, `network`."""

    size_exc: int
    size_inh: int
    size: int
    settings: SettingsView
    populations: dict[str, np.ndarray]  # the neuron numbers of each group


def user_table(
    key: str, settings: Settings, circuit: Circuit, rng: np.random.Generator, reader: ModuleType
) -> Any:
    """Return the table that the setting `key` gives. `reader` knows the header of such a file."""
    if is_function(given := attrgetter(key)(settings)):
        (function,) = load_functions(key, [given])
        sizes = circuit.size_exc, circuit.size - circuit.size_exc, circuit.size
        groups = {name: np.flatnonzero(circuit.mask(name)) for name in circuit.groups()}
        return function(UsersView(*sizes, view_of(settings, _VISIBLE), groups), rng)
    from synloss.inputs.tables import read_table  # late, as it imports pandas

    with beginning_with(f"{key} is {given}, but "):
        table = read_table(path := Path(given).expanduser(), reader.is_header, reader.HEADER)
        refuse_edited(digests([path]))
    return table


def user_connections(
    settings: Settings, circuit: Circuit, streams: Streams
) -> dict[Pathway, Connections]:
    """Return the synapses that `network.wiring` gives.

    The order of the table's rows does not matter. As in the paper's wiring, the synapses of one
    target end up in random order, and the last ones are lost first.
    """
    from synloss.inputs import wiring  # late, as it imports pandas, which most jobs never need

    rng, step = streams.generator(Purpose.USER_WIRING), settings.simulation.resolution
    table = user_table("network.wiring", settings, circuit, rng, wiring)
    with beginning_with(f"network.wiring is {name_of(circuit.wiring)}, but "):
        spread = settings.network.delay_spread
        columns = wiring.checked_columns(table, MOST_SYNAPSES, circuit.size, step, spread)
    canonical = np.lexsort([columns[name] for name in sorted(columns)])  # undoes the rows' order
    order = canonical[streams.generator(Purpose.LOSS_ORDER).random(len(canonical)).argsort()]
    sources, targets = (columns[name][order].astype(np.int32) for name in ("source", "target"))
    factors = _one_if_equal(columns.get("factor", [1.0]), order)
    delay, steps = _one_if_equal(columns.get("delay", [settings.network.delay]), order), 1
    if np.ndim(delay):
        delay, steps = step, short_steps(delay, step)  # type: ignore[assignment]
    every = Connections.of_pairs(sources, targets, circuit.size, delay, steps, factors)
    found = {}
    for pathway in circuit.rules:
        origin, onto = map(circuit.mask, pathway)
        chosen = origin[every.sources] & onto[every.targets]
        degrees = np.bincount(every.targets[chosen], minlength=circuit.size)
        found[pathway] = every.taken(chosen, degrees)
    return found


def _one_if_equal(column: Any, order: np.ndarray) -> Any:
    """Return a column in this order, or its one value if all are equal."""
    return float(column[0]) if np.ptp(column) == 0 else column[order]
