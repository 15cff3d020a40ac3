"""Turns a user's table of synapses into checked numbers, or names the first row that is wrong."""

from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.inputs.tables import named_columns, numbers_in, require

_COLUMNS = ("source", "target", "factor", "delay")
_MOST_FACTOR, _LONGEST_DELAY = 1e6, 1000.0  # the delay is in ms
HEADER = "names the columns source and target, and optionally factor and delay"
_WEIGHT = "weight"  # what other tools write, and synloss.synapses too


def is_header(names: list[str], separator: str) -> bool:
    # A title such as "From source to target" has other words, and spaces between them.
    is_prose = separator == " " and not set(names) <= {*_COLUMNS, _WEIGHT, ""}
    return {*_COLUMNS[:2]} <= set(names) and not is_prose


def checked_columns(
    table: Any, most: int, size: int, step: float, delay_spread: float
) -> dict[str, np.ndarray]:
    """Return source and target, and factor and delay if the table has them.

    It may have `most` synapses among `size` neurons. Each delay must be a multiple of `step` ms,
    and leave room to be shortened by `delay_spread` ms.
    """
    table = _with_known_columns(table)
    if not 0 < len(table) <= most:
        raise SettingsError(f"it has {len(table):,} synapses. Allowed: 1 to {most:,}.")
    columns = {name: numbers_in(table[name], name in _COLUMNS[:2]) for name in table}
    ends = np.concatenate([columns["source"], columns["target"]])
    from_one = " The table seems to count from 1." if (ends.min(), ends.max()) == (1, size) else ""
    for name in ("source", "target"):
        valid = (columns[name] >= 0) & (columns[name] < size) & (columns[name] % 1 == 0)
        require(valid, table[name], f"a neuron from 0 to {size - 1}, E neurons first.{from_one}")
    if (factors := columns.get("factor")) is not None:
        allowed = f"0 to {_MOST_FACTOR:g}. The sign of a weight follows from its source."
        require((factors >= 0) & (factors <= _MOST_FACTOR), table["factor"], allowed)
    if (delays := columns.get("delay")) is not None:
        steps, least = np.rint(delays / step), step + delay_spread
        # The margin lets numbers of single precision pass.
        on_grid = np.isclose(delays, steps * step, rtol=1e-6, atol=0)
        columns["delay"] = delays = np.round(steps * step, 9)
        valid = on_grid & (delays >= least - 1e-9) & (delays <= _LONGEST_DELAY)
        allowed = (
            f"{least:g} to {_LONGEST_DELAY:g} ms, in steps of simulation.resolution ({step:g})."
        )
        if least > step:
            allowed += " A shorter delay leaves no room for network.delay_spread."
        require(valid, table["delay"], allowed)
    return columns


def _with_known_columns(table: Any) -> pd.DataFrame:
    allowed = "Allowed: source and target, and optionally factor (on J or −g·J) and delay (ms)."
    try:
        table = table if isinstance(table, pd.DataFrame) else pd.DataFrame(dict(table))
    except (TypeError, ValueError):
        raise SettingsError(f"it gives a {type(table).__name__}, not a frame. {allowed}") from None
    table = named_columns(table, (*_COLUMNS, _WEIGHT))
    names = list(table.columns)
    if any(name.startswith(_WEIGHT) for name in names):
        allowed += (
            " A study varies J, so turn each weight in mV into a factor: divide it by J if its"
            " source is E, and by −g·J if it is I, with the J at which your weights hold."
        )
    if len(set(names)) < len(names) or not {*_COLUMNS[:2]} <= set(names) <= {*_COLUMNS}:
        raise SettingsError(f"its columns are {', '.join(names)}. {allowed}")
    return table
