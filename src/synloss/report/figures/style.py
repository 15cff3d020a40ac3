"""The look and the words that all figures share."""

import math
from itertools import accumulate
from string import ascii_uppercase
from textwrap import fill
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from synloss.inputs.recordings.measure_names import SHARES
from synloss.settings import Settings
from synloss.settings.names import PROJECTIONS, in_words
from synloss.settings.scenarios import INTACT, LIMITED, NO_HOMEOSTASIS, SCENARIOS, UNLIMITED

PAGE_WIDTH = 7.5  # inches
TITLES = {
    INTACT: "Intact",
    NO_HOMEOSTASIS: "No homeostasis",
    UNLIMITED: "Unlimited homeostasis",
    LIMITED: "Limited homeostasis",
}
COLOURS = {INTACT: "#333333", NO_HOMEOSTASIS: "#0173b2", UNLIMITED: "#d55e00", LIMITED: "#e0b400"}
MARKERS = {INTACT: "o", NO_HOMEOSTASIS: "s", UNLIMITED: "^", LIMITED: "D"}
# Choices of `figures.colormap` that Matplotlib lacks, as evenly spaced colours of seaborn's maps.
_SHADES = {
    "mako": "#0b0405 #2a1b33 #3e3469 #3c5598 #357aa2 #359eaa #49c1ad #96ddb5 #def5e5",
    "rocket": "#03051a #2e1739 #601f52 #951c5b #ca1a50 #ec4a3e #f4865e #f6bb97 #faebdd",
}
_PLAIN_TITLES = """rate rate_error relative_rate intact_rate sensitivity sensitive_share burst_rate
    burst_duration peak_frequency correlation branching_ratio response entrainment score accuracy
    memory_capacity"""
_MEASURE_TITLES = {
    **{name: name.replace("_", " ").capitalize() for name in _PLAIN_TITLES.split()},
    "rate_exc": "E rate",
    "rate_inh": "I rate",
    "cv": "CV of the intervals",
    "lv": "LV of the intervals",
    "fano": "Fano factor",
    "scale": "Homeostatic factor",
    "j_ee": "EE weight",
    "tsca": "Relative contact area",
    "lyapunov": "Lyapunov exponent",
    "sensitivity_late": "Late sensitivity",
    "silent_share": "Share of silent E neurons",
    "hyperactive_share": "Share of hyperactive E neurons",
    "lfp_spectrum": "Power of the LFP",
    "avalanche_sizes": "Avalanches of that size",
    "lfp_median": "Median frequency",
    "lfp_exponent": "Exponent of the LFP",
    **{share: f"Share of {share.removeprefix('lfp_')}" for share in SHARES},
}
WEIGHT_LABEL = "Reference weight $J$ (mV)"
RATE_LABEL = r"Rate $\nu$ (spikes/s)"
LYAPUNOV_LABEL = r"Lyapunov exponent $\lambda$ (1/s)"
# For a line at a critical value, such as ρ = 1.
CRITICAL_LINE: dict[str, Any] = {"color": "0.6", "lw": 0.6, "ls": ":", "zorder": 0}
CONTROL_LINE: dict[str, Any] = {"c": "0.45", "lw": 0.8, "ls": "--", "label": "$J = 0$: no network"}


def use_theme() -> None:
    """Set matplotlib's fonts, sizes and line widths for all later figures."""
    matplotlib.rcdefaults()  # a matplotlibrc may ask for LaTeX, or for fonts that are missing
    matplotlib.rc("font", size=8)
    matplotlib.rc("axes", titlesize=8.5, linewidth=0.7, edgecolor="0.15")
    matplotlib.rc("axes.formatter", min_exponent=4)  # 0.01 and 100, also on logarithmic axes
    matplotlib.rc("axes", titley=1)  # spares measuring each panel for the place of its title
    matplotlib.rc("figure", titlesize=8.5, labelsize=8)
    matplotlib.rc("legend", fontsize=7.5, frameon=False, columnspacing=1.2, handletextpad=0.5)
    matplotlib.rc("xtick", labelsize=7)
    matplotlib.rc("ytick", labelsize=7)
    matplotlib.rc("lines", linewidth=1.2)
    matplotlib.rc("hatch", linewidth=0.4)
    matplotlib.rc("text", hinting="none")  # so that it is as wide in the PNG as in the PDF
    matplotlib.rc("pdf", fonttype=42)  # text stays editable


def colormap(name: str) -> Colormap:
    """Return a colour map of Matplotlib's, or one of ours."""
    if name in _SHADES:
        return LinearSegmentedColormap.from_list(name, _SHADES[name].split())
    return matplotlib.colormaps[name]


def panels(
    rows: int,
    columns: int,
    height: float,
    width: float = PAGE_WIDTH,
    lettered: bool = True,
    **options: Any,
) -> tuple[Figure, Any]:
    """Return a figure and its lettered axes, always as a 2D array. Sizes are in inches."""
    figure = Figure((width, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for letter, ax in zip(ascii_uppercase if lettered else "", axes.flat, strict=False):
        ax.set_title(letter, loc="left", fontweight="bold", fontsize=10, x=-0.06)
    return figure, axes


def wrapped_panels(count: int, most_columns: int, size: float, **options: Any) -> Figure:
    """Return a figure with `count` panels of `size` inches, in rows of about equal length."""
    rows = math.ceil(count / most_columns)
    columns = math.ceil(count / rows)
    figure, axes = panels(rows, columns, 0.85 * size * rows + 0.9, size * columns + 0.9, **options)
    for ax in axes.flat[count:]:
        ax.remove()
    return figure


def add_title(figure: Figure, text: str) -> None:
    figure.suptitle(f"{figure.get_suptitle()}\n{text}".strip(), wrap=True)


def loss_label(settings: Settings) -> str:
    """Return the label of the loss axis, such as "EE synapses lost (%)"."""
    damage = settings.damage
    lesion = getattr(settings, "lesion", PROJECTIONS)  # the unspecific theory uses no such setting
    label = {
        "synapses": f"{'All' if tuple(lesion) == PROJECTIONS else '+'.join(lesion)} synapses lost",
        "neurons": f"{'+'.join(getattr(damage, 'populations', ()))} neurons lost",
        "changes": "Extent of the change",
    }[damage.kind]
    changes = fill(f"100 %: {in_words(damage.changes)}", 28, max_lines=3, placeholder=" …")
    return f"{label} (%)\n{changes}" if damage.changes else f"{label} (%)"


def loss_word(settings: Settings) -> str:
    """Return "loss", or the wider word "damage" if any part of the study has `damage.changes`."""
    own = getattr(settings.damage, "changes", None)
    return "damage" if any(getattr(settings, "sweep", {}).get("damage.changes", [own])) else "loss"


def by_scenario(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the rows of each scenario that the table has, in their usual order."""
    present = set(table.scenario)
    return {name: table[table.scenario == name] for name in (INTACT, *SCENARIOS) if name in present}


def intact_and_at(table: pd.DataFrame, loss: float) -> pd.DataFrame:
    """Return the rows at this loss, and those of the intact network under that name."""
    rows = table[table.loss.isin([0, loss])]
    return rows.assign(scenario=rows.scenario.where(rows.loss > 0, INTACT))


def look_of(scenario: str) -> dict[str, Any]:
    """Return a scenario's colour, marker and label, as keywords for `Axes.plot`."""
    return {"color": COLOURS[scenario], "marker": MARKERS[scenario], "label": TITLES[scenario]}


def log_x_if_wide(ax: Axes, values: pd.Series) -> None:
    """Make the x axis logarithmic if the values are positive and span more than a factor of 10."""
    if values.max() > 10 * values.min() > 0:
        ax.set_xscale("log")


def tick_as_ratios(axis: Axis) -> None:
    """Label an axis of changes of a logarithm with the ratios that they stand for."""
    least, most = axis.get_view_interval()
    steps = map(math.log, (1.02, 1.05, 1.1, 1.25, 2**0.5, 2, 4, 10, 100, 1e9))
    step = next(step for step in steps if most - least < 5 * step)
    axis.set_major_locator(MultipleLocator(step))
    digits = 2 if step > 0.3 else 3
    axis.set_major_formatter(
        lambda at, _: np.format_float_positional(math.exp(at), digits, fractional=False, trim="-")
    )


def with_legend(figure: Figure) -> Figure:
    """Return the figure with a legend below it, for the panels that have none of their own."""
    drawn = (ax.get_legend_handles_labels()[0] for ax in figure.axes if not ax.get_legend())
    if keys := {str(key.get_label()): key for handles in drawn for key in handles}:
        widths = sorted((0.4 + 0.06 * len(label) for label in keys), reverse=True)  # inches
        columns = sum(total < figure.get_figwidth() for total in accumulate(widths))
        figure.legend(handles=[*keys.values()], loc="outside lower center", ncols=columns or 1)
    return figure


def as_text(label: str) -> str:
    """Return a user's words in a form that Matplotlib does not take for mathematics."""
    return label.replace("$", r"\$")


def title_of(measure: str) -> str:
    """Return a measure's name as an axis should read. One of the user's stays as it is."""
    if measure in _MEASURE_TITLES:
        return _MEASURE_TITLES[measure]
    return f"{measure.removeprefix('rate_')} rate" if measure.startswith("rate_") else measure


def measure_label(measure: str, unit: str | None) -> str:
    """Return an axis label such as "PV rate (spikes/s)". Both parts may be a user's words."""
    return as_text(f"{title_of(measure)} ({unit})" if unit else title_of(measure))


def note(ax: Axes, text: str) -> None:
    """Write `text` in the middle of a panel, to say why it is empty."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color="0.35")


def empty_figure(reason: str) -> Figure:
    """Return a figure that says only why it has nothing to show."""
    figure, axes = panels(1, 1, 2)
    note(axes[0, 0], reason)
    return figure
