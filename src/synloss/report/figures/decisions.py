"""Figures on the paper's central claims: where the network turns sensitive, and effect sizes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.markers import CARETLEFTBASE, CARETRIGHTBASE

from synloss.report.figures import style
from synloss.report.figures.contours import draw_contours, stability_borders
from synloss.report.figures.lines import draw_mean
from synloss.settings import Settings
from synloss.settings.scenarios import SCENARIOS

# For each claim that has one panel: its title, and the label of its axis.
_EFFECTS = {
    "homeostasis_keeps_sensitivity": ("Does homeostasis keep $S$?", "Change of $S$ from intact"),
    "loss_lowers_fano": ("Does loss lower the Fano factor?", "Relative change from intact"),
    "sensitivity_follows_radius": ("Does $S$ follow ρ?", "Share of twins that agree with ρ"),
}


def transition(
    settings: Settings,
    transition: pd.DataFrame,
    summary: pd.DataFrame,
    theory_if_any: pd.DataFrame | None = None,
) -> Figure:
    """Plot the transition beside the lines ρ = 1 and λ = 0, and below it its shift from intact."""
    scenarios = style.by_scenario(transition)
    figure, axes = style.panels(2, len(scenarios), 4.8, sharey=True)
    top_loss, weights = max(10, 100 * summary.loss.max()), summary.weight
    for (upper, lower), (name, rows) in zip(axes.T, scenarios.items(), strict=True):
        upper.set(xlim=(0, 1.05 * weights.max() or 1), ylim=(-0.06 * top_loss, 1.06 * top_loss))
        _with_bars(upper, rows, name, "weight", "weight_low", "weight_high")
        _with_bars(lower, rows, name, "shift", "low", "high")
        draw_contours(upper, stability_borders(summary, theory_if_any), name)
        upper.set(title=style.TITLES[name], xlabel="$J$ of the transition (mV)")
        lower.set(xlabel="Its shift from intact (mV)")
        lower.axvline(0, **style.CRITICAL_LINE)
    for ax in axes[:, 0]:
        ax.set_ylabel(style.loss_label(settings))
    return style.with_legend(figure)


def _with_bars(
    ax: Axes, rows: pd.DataFrame, scenario: str, value: str, low: str, high: str
) -> None:
    """Draw a value against the loss, with its interval. An end beyond the grid is an arrow."""
    if rows[value].isna().all():
        style.note(ax, "Not within the grid")
        return
    colour, losses = style.COLOURS[scenario], 100 * rows.loss
    ax.plot(rows[value], losses, ms=3.5, lw=1, **style.look_of(scenario))
    for end, other, arrow in ((low, high, CARETLEFTBASE), (high, low, CARETRIGHTBASE)):
        ax.hlines(losses, rows[value], rows[end], color=colour, lw=1)
        is_open = rows[end].isna() & rows[other].notna()
        ax.plot(rows[value][is_open], losses[is_open], ls="", marker=arrow, color=colour, ms=7)


def effects(settings: Settings, effects: pd.DataFrame) -> Figure:
    """Plot the quantities of the four central claims against J, with their bounds in grey."""
    figure, axes = style.panels(2, 3, 5.4, sharex=True)
    losses = sorted(set(effects.loss.dropna()))
    shades = style.colormap("plasma")(np.linspace(0.75, 0, len(losses)))
    panels = [(effects[effects.name == name], *words) for name, words in _EFFECTS.items()]
    for name in SCENARIOS:
        rows = effects[(effects.name == "rate_predicts_sensitivity") & (effects.scenario == name)]
        title = f"Does the rate predict $S$?\n{style.TITLES[name]}"
        panels.append((rows, title, "$S$ minus the intact $S$ at that rate"))
    for ax, (rows, title, quantity) in zip(axes.flat, panels, strict=True):
        ax.set(title=title, ylabel=quantity)
        if rows.empty:
            style.note(ax, "Not tested")
            continue
        for loss, line in rows.groupby("loss"):
            colour = shades[losses.index(loss)]
            draw_mean(ax, line, "weight", color=colour, label=f"{100 * loss:g} % loss")
        for (scenario, side), line in rows[rows.loss.isna()].groupby(["scenario", "side"]):
            label, dashes = f"{style.TITLES[scenario]}, {side}", "--" if "below" in side else ":"
            draw_mean(ax, line, "weight", color=style.COLOURS[scenario], ls=dashes, label=label)
        least, most = max(rows.least.iloc[0], -1), min(rows.most.iloc[0], 1)
        ax.axhspan(least, most, color="0.92", lw=0, zorder=-1)
    for ax in axes[-1]:
        ax.set_xlabel(style.WEIGHT_LABEL)
    return style.with_legend(figure)
