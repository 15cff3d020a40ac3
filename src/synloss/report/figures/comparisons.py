"""Figures that plot one quantity against another, across the grid."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synloss.report.figures import style
from synloss.settings import Settings
from synloss.settings.scenarios import INTACT, UNLIMITED

_E_RATE = r"Rate $\nu_\mathrm{E}$ (spikes/s)"
_MOST_PATHS = 12


def rate_predictor(settings: Settings, summary: pd.DataFrame, theory: pd.DataFrame) -> Figure:
    """Plot the simulated sensitivity and the theory's spectral radius against the E rate."""
    max_loss = settings.figures.predictor_max_loss
    figure, ((left, right),) = style.panels(1, 2, 3.2)
    _draw_loss_paths(left, summary[summary.loss <= max_loss], "rate_exc_mean", "sensitivity_mean")
    active = theory[theory.active & (theory.loss <= max_loss)]
    _draw_loss_paths(right, active, "rate_exc", "spectral_radius")
    left.set(title="Simulation", xlabel=_E_RATE, ylabel="Sensitivity $S$", ylim=(-0.03, 1.03))
    right.set(title="Theory", xlabel=_E_RATE, ylabel=r"Spectral radius $\rho$")
    right.axhline(1, **style.CRITICAL_LINE)
    return style.with_legend(figure)


def theory_vs_simulation(
    _: Settings, summary: pd.DataFrame, theory_at_runs: pd.DataFrame
) -> Figure:
    """Plot simulation against theory: rate, homeostatic factor, and sensitivity against radius."""
    table = summary.merge(theory_at_runs, on=["weight", "loss", "scenario"])
    solved = table[(table.scenario == UNLIMITED) & (table.calibration == "converged")]
    figure, ((rates, scales, radii),) = style.panels(1, 3, 2.9)
    _against_theory(rates, table, "rate_exc", r"rate $\nu_\mathrm{E}$ (spikes/s)", linear_below=0.1)
    _against_theory(scales, solved, "scale", "homeostatic factor", linear_below=1)
    _scatter(radii, table, "spectral_radius", "sensitivity_mean")
    radii.axvline(1, **style.CRITICAL_LINE)
    radii.set(xlabel=r"Theory: spectral radius $\rho$", ylabel="Simulation: sensitivity $S$")
    radii.set_ylim(-0.03, 1.03)
    return style.with_legend(figure)


def lyapunov_rate(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Plot λ against the firing rate, for the damaged networks and the intact one."""
    scenarios, active = style.by_scenario(summary), summary[summary.rate_mean > 0]
    figure, (axes,) = style.panels(1, len(scenarios), 2.9, sharex=True, sharey=True)
    intact = active[active.loss == 0].drop_duplicates("weight")
    look = {"s": 7, "lw": 0, "cmap": "plasma_r", "vmin": 0, "vmax": 100 * summary.loss.max() or 1}
    for ax, name in zip(axes, scenarios, strict=True):
        rows = active[(active.scenario == name) & (active.loss > 0)]
        dots = ax.scatter(rows.rate_mean, rows.lyapunov_mean, c=100 * rows.loss, **look)
        ax.plot(intact.rate_mean, intact.lyapunov_mean, ms=1.5, lw=0.9, **style.look_of(INTACT))
        ax.axhline(0, **style.CRITICAL_LINE)
        ax.set(title=style.TITLES[name], xlabel=style.RATE_LABEL)
        style.log_x_if_wide(ax, active.rate_mean)
    axes[0].set_ylabel(style.LYAPUNOV_LABEL)
    figure.colorbar(dots, ax=list(axes), pad=0.02, aspect=14, label=style.loss_label(settings))
    return style.with_legend(figure)


def capacity_sensitivity(
    _: Settings, capacity: pd.DataFrame, capacity_runs: pd.DataFrame
) -> Figure:
    """Plot each run's memory capacity against its sensitivity and against its rate."""
    keys = ["realization", "weight", "loss", "scenario"]
    table = capacity.merge(capacity_runs[[*keys, "sensitivity"]], on=keys)
    table = table.assign(scenario=table.scenario.where(table.loss > 0, INTACT))
    figure, ((left, right),) = style.panels(1, 2, 3.1, sharey=True)
    for ax, x in ((left, "sensitivity"), (right, "rate")):
        _scatter(ax, table.drop_duplicates(keys), x, "memory_capacity")
        if len(control := capacity.memory_capacity[capacity.weight == 0]):
            ax.axhline(control.mean(), **style.CONTROL_LINE)
    left.set(xlabel="Sensitivity $S$", ylabel="Memory capacity", xlim=(-0.03, 1.03))
    right.set_xlabel(style.RATE_LABEL)
    style.log_x_if_wide(right, table.rate)
    return style.with_legend(figure)


def _scatter(ax: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    """Draw column `y` against `x`, with each scenario's symbol."""
    table = table.dropna(subset=[x, y])
    if table.empty:
        style.note(ax, "Undefined")
    for name, rows in style.by_scenario(table).items():
        size = 4 if len(table) < 500 else 2.6
        ax.plot(rows[x], rows[y], ls="", ms=size, mew=0, alpha=0.7, **style.look_of(name))


def _draw_loss_paths(ax: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    """Draw column `y` against `x`, with a line through the losses for each scenario and weight.

    Of many weights, at most _MOST_PATHS evenly spaced ones are drawn.
    """
    if (table := table[table[x] > 0].dropna(subset=y)).empty:
        style.note(ax, "Undefined")
        return
    weights = table.weight.unique()
    table = table[table.weight.isin(weights[:: math.ceil(len(weights) / _MOST_PATHS)])]
    for name, rows in style.by_scenario(table).items():
        layer = 3 if name == UNLIMITED else 2  # its paths are short, and others would hide them
        for _, path in rows.groupby("weight"):
            ax.plot(path[x], path[y], lw=0.8, ms=2, zorder=layer, **style.look_of(name))
    intact = table[table.loss == 0].drop_duplicates("weight")
    ax.plot(intact[x], intact[y], ls="", mfc="none", ms=4.5, zorder=4, **style.look_of(INTACT))
    style.log_x_if_wide(ax, table[x])


def _against_theory(
    ax: Axes, table: pd.DataFrame, column: str, label: str, linear_below: float
) -> None:
    """Draw a column's simulated mean against the theory's value, on equal axes.

    If the values are large, the axes are logarithmic above `linear_below`, so that 0 still shows.
    """
    _scatter(ax, table, column, f"{column}_mean")
    top = 1.4 * max([linear_below, *table[[column, f"{column}_mean"]].max().dropna()])
    if top > 10 * linear_below:
        ax.set_xscale("symlog", linthresh=linear_below, linscale=0.5)
        ax.set_yscale("symlog", linthresh=linear_below, linscale=0.5)
    limits = (-0.2 * linear_below, top)
    ax.plot([0, top], [0, top], color="0.4", lw=0.6, zorder=0, label="Equality")
    ax.set(xlim=limits, ylim=limits, xlabel=f"Theory: {label}", ylabel=f"Simulation: {label}")
