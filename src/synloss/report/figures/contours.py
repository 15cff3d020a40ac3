"""Lines over weight (mV) and loss (%), along which a quantity has a certain value."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke


class Contour(NamedTuple):
    table: pd.DataFrame
    column: str
    levels: Sequence[float]
    label: str
    colour: str
    width: float = 1.2


def stability_borders(summary: pd.DataFrame | None, theory: pd.DataFrame | None) -> list[Contour]:
    """Return where the Lyapunov exponent λ is 0 and the spectral radius ρ is 1, as far as known."""
    borders = []
    if summary is not None:
        borders.append(Contour(summary, "lyapunov_mean", [0], r"$\lambda = 0$", "#cc3399"))
    if theory is not None:
        borders.append(Contour(theory, "spectral_radius", [1], r"$\rho = 1$", "black"))
    return borders


def draw_contours(ax: Axes, contours: Iterable[Contour], scenario: str) -> None:
    """Draw the levels that each contour's values cross in this scenario."""
    for table, column, levels, label, colour, width in contours:
        rows = table[table.scenario == scenario].dropna(subset=column)
        crossed = [level for level in levels if rows[column].min() < level < rows[column].max()]
        if crossed and rows.weight.nunique() > 1 and rows.loss.nunique() > 1:
            grid = as_matrix(table[table.scenario == scenario], column)
            lines = ax.contour(grid.columns, grid.index, grid, crossed, colors=colour)
            lines.set(lw=width, path_effects=[withStroke(linewidth=width + 0.9, foreground="w")])
            ax.plot([], [], color=colour, lw=width, label=label)


def as_matrix(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return `column` as a matrix with a row for each loss (%) and a column for each weight."""
    matrix = table.pivot(index="loss", columns="weight", values=column).astype(float)
    return matrix.set_axis(100 * matrix.index)
