"""Draws maps: a quantity in colour over weight (mV) and loss (%), a tile for each grid point."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure

from synloss.report.figures import style
from synloss.report.figures.contours import Contour, as_matrix, draw_contours
from synloss.report.figures.lines import draw_over_loss
from synloss.settings import Settings

_SILENT_GREY = "0.88"
_MISSING: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.55", "hatch": "//////"}


class Quantity(NamedTuple):
    """A column of a table, with the label and the kind of colour scale for its map."""

    column: str
    label: str
    log: bool = False  # logarithmic colours, if the values span a factor of 10 or more
    least: float | None = None  # the ends of the scale; None follows the data
    most: float | None = None
    only_if_active: bool = False  # grey where the theory is silent
    signed: bool = False  # blue below 0 and red above


def maps(
    settings: Settings,
    table: pd.DataFrame,
    quantities: Sequence[Quantity],
    contours: Sequence[Contour] = (),
    spare: int = 0,
) -> Figure:
    """Return a figure with a map for each quantity and scenario, and then `spare` empty panels.

    With several scenarios, each quantity has a row. With a single weight there is nothing to map,
    so each quantity gets lines over the loss instead.
    """
    if table.weight.nunique() == 1:
        return _lines(settings, table, quantities, spare)
    scenarios = style.by_scenario(table)
    count, are_several = len(quantities) * len(scenarios), len(scenarios) > 1
    figure = style.wrapped_panels(count + spare, len(scenarios) if are_several else 3, 2.2)
    rows = np.reshape(np.array(figure.axes[:count]), (len(quantities), len(scenarios)))
    for row, quantity in zip(rows, quantities, strict=True):
        label = quantity.label if are_several else ""
        draw_maps(row, [*scenarios.values()], quantity, settings, label=label, pad=0.02, aspect=14)
        for ax, name in zip(row, scenarios, strict=True):
            draw_contours(ax, contours, name)
            ax.set(xlabel=style.WEIGHT_LABEL, ylabel=style.loss_label(settings))
            ax.label_outer()
    if are_several:
        for ax, name in zip(rows[0], scenarios, strict=True):
            ax.set_title(style.TITLES[name])
    else:  # beside a colour bar, a label would seem to belong to the next panel
        for ax, quantity in zip(rows[:, 0], quantities, strict=True):
            ax.set_title(quantity.label, fontsize=7.5)
        style.add_title(figure, style.TITLES[table.scenario.iloc[0]])
    return style.with_legend(figure)


def means_of(table: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    """Return the table with a quantity as `value`, and with its interval if it is a mean."""
    if not quantity.column.endswith("_mean"):
        return table.assign(value=table[quantity.column].astype(float), low=np.nan, high=np.nan)
    from synloss.statistics.changes import summary_means  # late, as maps need no SciPy

    return summary_means(table, quantity.column.removesuffix("_mean"))


def _lines(
    settings: Settings, table: pd.DataFrame, quantities: Sequence[Quantity], spare: int
) -> Figure:
    """Plot each quantity at the table's one weight against the loss."""
    figure = style.wrapped_panels(len(quantities) + spare, 3, 2.3)
    for ax, quantity in zip(figure.axes, quantities, strict=False):
        draw_over_loss(ax, means := means_of(table, quantity))
        ax.set(xlabel=style.loss_label(settings), ylabel=quantity.label)
        if quantity.log and means.value.max() > 30 * means.value.min() > 0:
            ax.set_yscale("log")
        elif quantity.least == 0:
            ax.set_ylim(0, quantity.most)
    bars = "; bars are 95 % intervals" if quantities[0].column.endswith("_mean") else ""
    style.add_title(figure, f"$J$ = {table.weight.iloc[0]:g} mV{bars}")
    return style.with_legend(figure)


def draw_maps(
    axes: Any, tables: Sequence[pd.DataFrame], quantity: Quantity, settings: Settings, **bar: Any
) -> None:
    """Draw one map for each table, all with one colour bar. `bar` has keywords for that."""
    every = pd.concat(tables)
    every = every[every.active] if quantity.only_if_active else every
    norm, values = _colour_scale(every, quantity), every[quantity.column]
    colours = style.colormap("coolwarm" if quantity.signed else settings.figures.colormap)
    for ax, table in zip(axes, tables, strict=True):
        mesh = _draw_map(ax, table, quantity, norm, colours)
    beyond = (values < norm.vmin).any(), (values > norm.vmax).any()
    arrows = {(True, True): "both", (True, False): "min", (False, True): "max"}
    scale = ax.figure.colorbar(mesh, ax=[*axes], extend=arrows.get(beyond, "neither"), **bar)
    if quantity.signed:  # or each sign would get half of the bar
        (scale.ax.set_yscale if scale.orientation == "vertical" else scale.ax.set_xscale)("linear")


def _draw_map(
    ax: Axes, table: pd.DataFrame, quantity: Quantity, norm: Normalize, colours: Any
) -> Any:
    """Draw and return the tiles, and mark those that are silent, undefined or ran away."""
    values = as_matrix(table, quantity.column).clip(norm.vmin, norm.vmax)
    x, y = _tile_edges(values.columns, 0.05), _tile_edges(values.index, 5)
    is_missing = values.isna()
    if quantity.only_if_active and (is_silent := table.solved & ~table.active).any():
        silent = as_matrix(table.assign(silent=is_silent), "silent")
        grey = ListedColormap([_SILENT_GREY])
        ax.pcolormesh(x, y, silent.where(silent > 0), cmap=grey, rasterized=True)
        ax.fill([], [], color=_SILENT_GREY, label="Silent fixed point")
        is_missing, values = is_missing & (silent == 0), values.mask(silent > 0)
    if is_missing.any(axis=None):
        ax.patch.set(**_MISSING)
        label = "Not covered" if any(table.get("not_covered", ())) else "Undefined"
        ax.fill([], [], label=label, **_MISSING)
    if "runaways" in table and len(points := table[table.runaways > 0]):
        size, label = 6 if len(x) <= 25 else 3, "A realization ran away"
        ax.plot(points.weight, 100 * points.loss, "kX", mec="white", mew=0.3, ms=size, label=label)
    for axis, grid in ((ax.xaxis, values.columns), (ax.yaxis, values.index)):
        if (np.diff(grid) > np.ptp(grid) / 6).all():  # there is room for a tick at each value
            axis.set_ticks(grid, [f"{value:g}" for value in grid])
    ax.set(xlim=(max(x[0], 0), x[-1]), ylim=(max(y[0], 0), min(y[-1], 100)))
    return ax.pcolormesh(x, y, values, norm=norm, cmap=colours, rasterized=True)


def _colour_scale(table: pd.DataFrame, quantity: Quantity) -> Normalize:
    """Return the scale of the colours.

    Outliers must not stretch it. So it leaves out the grid points at which a realization ran away,
    and the top 0.5 % of the values.
    """
    values = (table[table.runaways == 0] if "runaways" in table else table)[quantity.column]
    values = values[values > 0] if quantity.log else values.dropna()
    low, high = np.quantile(values, [0, 0.995], method="higher") if len(values) else (0, 1)
    low = low if quantity.least is None else quantity.least
    high = high if quantity.most is None else quantity.most
    if high - low <= 1e-9 * abs(high):
        low, high = (low - 0.1 * abs(low), low + 0.1 * abs(low)) if low else (0, 1)
    if quantity.signed:
        return TwoSlopeNorm(0, min(low, -0.1 * abs(high)), max(high, 0.1 * abs(low)))
    return LogNorm(low, high) if quantity.log and high >= 10 * low > 0 else Normalize(low, high)


def _tile_edges(centres: pd.Index, half_width: float) -> np.ndarray:
    """Return the tiles' edges, halfway between grid values so that uneven grids keep true axes.

    A single grid value gets a tile that reaches `half_width` to either side.
    """
    values = centres.to_numpy(float)
    if len(values) == 1:
        return values + np.array([-half_width, half_width])
    middles = (values[1:] + values[:-1]) / 2
    return np.array([2 * values[0] - middles[0], *middles, 2 * values[-1] - middles[-1]])
