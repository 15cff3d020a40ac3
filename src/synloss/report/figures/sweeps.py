"""An overview of a sweep, which repeats a study for each combination of some settings' values."""

import numpy as np
import pandas as pd
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from synloss.report.figures import style
from synloss.report.figures.cases import Case, against_loss, cases_in, note_cases_left_out
from synloss.report.figures.maps import Quantity, draw_maps, means_of
from synloss.report.figures.simulated_maps import SENSITIVITY, further_quantities, rates_in
from synloss.settings import Settings

_MOST_MAPS, _MOST_FURTHER = 24, 2
_PANEL = 1.05  # inches


def sweep(settings: Settings, sweep_summary: pd.DataFrame) -> Figure:
    """Draw a row of maps for each combination, or lines over the loss if each has one weight."""
    cases = list(cases_in(settings, sweep_summary, by=()))
    variants = [case.settings for case in cases]
    quantities, further = rates_in(variants), further_quantities(variants, sweep_summary)
    if sweep_summary.sensitivity_mean.notna().any():
        quantities.append(SENSITIVITY)
    quantities += further[:_MOST_FURTHER]
    if all(case.rows.weight.nunique() == 1 for case in cases):
        means = pd.concat(means_of(sweep_summary, q).assign(measure=q.column) for q in quantities)
        figure, _ = against_loss(settings, means, {q.column: q.label for q in quantities})
        style.add_title(figure, "Bars are 95 % intervals")
    else:
        figure = _maps(settings, cases[:_MOST_MAPS], quantities)
        note_cases_left_out(figure, len(cases), _MOST_MAPS)
    if left_out := ", ".join(quantity.label for quantity in further[_MOST_FURTHER:]):
        style.add_title(figure, f"Not shown: {left_out}. See each combination's own figures.")
    return style.with_legend(figure)


def _maps(settings: Settings, cases: list[Case], quantities: list[Quantity]) -> Figure:
    """Return the maps, with one colour scale for each quantity."""
    scenarios = list(style.by_scenario(cases[0].rows))
    parts = [case.rows[case.rows.scenario == name] for case in cases for name in scenarios]
    columns = len(quantities) * len(scenarios)
    size = _PANEL * len(cases) + 1.5, _PANEL * columns + 2.4
    figure, axes = style.panels(len(cases), columns, *size, lettered=False)
    bar = {"location": "top", "aspect": 10 * len(scenarios), "pad": 0.08 / len(cases)}
    for block, quantity in zip(np.hsplit(axes, len(quantities)), quantities, strict=True):
        draw_maps(block.ravel(), parts, quantity, settings, label=quantity.label, **bar)
        for ax, name in zip(block[0], scenarios, strict=True):
            ax.set_title(style.TITLES[name].replace(" ", "\n"), fontsize=7.5)
    for ax in axes.flat:
        ax.set(xlabel="$J$ (mV)", ylabel=f"{style.loss_word(settings).capitalize()} (%)")
        ax.label_outer()
        ax.tick_params(labelbottom=True)  # circuits may differ in their weights
        for mesh in ax.findobj(QuadMesh):  # in a PDF, each raster holds a canvas of the whole page
            mesh.set(rasterized=False, edgecolor="face", linewidth=0.1)
    for ax, case in zip(axes[:, -1], cases, strict=True):
        ax.annotate(case.title, (1.08, 0.5), xycoords="axes fraction", va="center", fontsize=7)
    return figure
