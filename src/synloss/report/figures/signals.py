"""What an electrode would show as the damage grows, and the curves that measures return."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from synloss.measures.further import further_measures
from synloss.measures.measure import units_of
from synloss.report.figures import style
from synloss.report.figures.cases import against_loss, by_case, case_panels
from synloss.report.figures.lines import draw_curves
from synloss.settings import Settings
from synloss.settings.rounding import nearest, nearest_loss

_E_RATE = {"rate_exc": "E rate (spikes/s)"}
_HIGHEST_FREQUENCY = 125  # Hz
_MOST_CURVES = 8


def field_potential(
    settings: Settings, all_measure_means: pd.DataFrame, all_curve_means: pd.DataFrame
) -> Figure:
    """Plot the LFP's spectrum at one loss, then the rates and its median against the loss."""
    labels = _E_RATE | {"rate_inh": "I rate (spikes/s)", "lfp_median": "Median frequency (Hz)"}
    loss = nearest_loss(all_measure_means.loss, settings.examples.loss)
    power = f"Power at {100 * loss:g} % (pA²/Hz)"
    figure, axes = against_loss(settings, all_measure_means, labels, power)
    curves = style.intact_and_at(all_curve_means, loss)
    curves = curves[(curves.measure == "lfp_spectrum") & (curves.x <= _HIGHEST_FREQUENCY)]
    spectra = by_case(settings, curves)
    for ax in axes[0]:
        spectrum = spectra.get(ax.get_title(), curves[:0])
        draw_curves(ax, spectrum.drop_duplicates(["scenario", "x"]), "lfp_spectrum")
        ax.set(xscale="linear", xlim=(0, _HIGHEST_FREQUENCY), xlabel="Frequency (Hz)")
    if curves.value.max() > 0:
        ax.set_ylim(curves.value.min() / 2, curves.value.max() * 2)
    return style.with_legend(figure)


def response(settings: Settings, all_measure_means: pd.DataFrame) -> Figure:
    """Plot how strongly and how precisely the E neurons follow the pulses, against the loss."""
    labels = _E_RATE | {"response": "Response (spikes/s)", "entrainment": "Entrainment"}
    return style.with_legend(against_loss(settings, all_measure_means, labels)[0])


def curves(settings: Settings, curve_means: pd.DataFrame) -> Figure:
    """Plot each curve's mean and interval by scenario, at the loss nearest to `examples.loss`.

    The columns show the least and the greatest weight, and the one nearest to `examples.weight`.
    """
    if curve_means.empty:
        return style.empty_figure("No measure returns a curve")
    grid, every = set(curve_means.weight), list(dict.fromkeys(curve_means.measure))
    weights = sorted({min(grid), nearest(grid, settings.examples.weight), max(grid)})
    loss = nearest_loss(curve_means.loss, settings.examples.loss)
    rows = style.intact_and_at(curve_means[curve_means.weight.isin(weights)], loss)
    rows = rows.drop_duplicates(["measure", "weight", "scenario", "x"])
    names, units = every[:_MOST_CURVES], units_of(further_measures(settings.analysis.measures))
    labels = [style.measure_label(name, units.get(name)) for name in names]
    figure, axes = case_panels([f"$J$ = {j:g} mV" for j in weights], labels, sharey=False)
    for (row, column), ax in np.ndenumerate(axes):
        shown = rows[(rows.measure == names[row]) & (rows.weight == weights[column])]
        draw_curves(ax, shown, names[row])
        ax.set_xlabel(style.as_text(curve_means.x_label[curve_means.measure == names[row]].iloc[0]))
    style.add_title(figure, f"{style.loss_word(settings).capitalize()}: {100 * loss:g} %")
    if len(every) > _MOST_CURVES:
        style.add_title(figure, style.as_text(f"Not shown: {', '.join(every[_MOST_CURVES:])}"))
    return style.with_legend(figure)
