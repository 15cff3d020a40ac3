"""Figures of a circuit with cell types: its connections, and its populations' rates."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from synloss.model.circuits import circuit_of
from synloss.report.figures import style
from synloss.report.figures.lines import draw_over_loss
from synloss.settings import Settings
from synloss.settings.rounding import nearest

_MOST_LABELLED = 14  # populations; with more, a matrix has no room for its numbers


def populations(settings: Settings, measure_means: pd.DataFrame) -> Figure:
    """Plot each population's rate against the loss, at the J nearest to the circuit's own."""
    described = circuit_of(settings)
    names, own = list(described.populations), described.weight or 0
    weight = nearest(measure_means.weight, own)
    means = measure_means[measure_means.weight == weight]
    figure = style.wrapped_panels(len(names), 4 if len(names) <= 16 else 6, 1.7, lettered=False)
    for ax, name in zip(figure.axes, names, strict=True):
        draw_over_loss(ax, means[means.measure == f"rate_{name}"])
        ax.set(title=name, ylim=(0, 1.1 * ax.get_ylim()[1]))
    figure.supylabel(style.RATE_LABEL)
    figure.axes[-1].set_xlabel(style.loss_label(settings))
    style.add_title(figure, f"$J$ = {weight:g} mV; bars are 95 % intervals")
    return style.with_legend(figure)


def circuit(settings: Settings) -> Figure:
    """Show the mean in-degree and the mean weight of each projection in the intact circuit."""
    described = circuit_of(settings)
    names = list(described.populations)
    degrees, weights = np.full((2, len(names), len(names)), np.nan)
    for pathway, rule in described.rules.items():
        cell = names.index(pathway.target), names.index(pathway.source)
        degrees[cell] = described.in_degree(pathway) or np.nan
        weights[cell] = rule.relative * (described.weight or 1)
    width = max(style.PAGE_WIDTH, 0.3 * len(names))
    figure, ((left, right),) = style.panels(1, 2, 0.6 * width, width)
    _draw_matrix(left, degrees, names, "Synapses onto each neuron", PowerNorm(0.5, 0), "YlGn")
    _draw_matrix(right, weights, names, "Peak of the PSP (mV)", CenteredNorm(), "RdBu")
    return figure


def _draw_matrix(
    ax: Axes, values: np.ndarray, names: list[str], label: str, norm: Normalize, colours: str
) -> None:
    image = ax.imshow(values, norm=norm, cmap=colours)
    ax.set_xticks(range(len(names)), names, rotation=90)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="Source", ylabel="Target")
    ax.figure.colorbar(image, ax=ax, location="top", label=label, ticks=MaxNLocator(4))
    if len(names) > _MOST_LABELLED:
        return
    for row, column in np.argwhere(~np.isnan(values)):
        value = values[row, column]
        colour = "white" if sum(image.cmap(norm(value))[:3]) < 1.4 else "black"
        text = (f"{value:.0f}" if abs(value) >= 10 else f"{round(value, 2):.2g}").replace("-", "−")
        ax.text(column, row, text, ha="center", va="center", c=colour, size=min(8, 62 / len(names)))
