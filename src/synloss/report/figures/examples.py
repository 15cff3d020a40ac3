"""Figures of single runs. A run's twin is the same run with one input spike delayed."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synloss.model.circuits import circuit_of
from synloss.model.spikes import RecordedRun, Spikes, Twins
from synloss.report.figures.style import TITLES, loss_word, note, panels, with_legend
from synloss.settings import Settings
from synloss.settings.scenarios import INTACT

_PERTURBED, _ONSET, _INHIBITORY = "#cc78bc", "#d55e00", "#b2182b"
_LINEAR_BELOW = 1e-4  # the axis of S is linear below this
_BEFORE, _AFTER = 200.0, 800.0  # ms around the perturbation in the twins' rasters


def rasters(settings: Settings, rasters: list[RecordedRun]) -> Figure:
    """Plot the spikes of one network, intact and after loss in each of the three scenarios."""
    end = min(settings.figures.raster_window, settings.simulation.duration)
    height = max(4.8, 2.5 + 0.35 * len(circuit_of(settings).populations))
    figure, axes = panels(2, 2, height, sharex=True, sharey=True)
    for ax, run in zip(axes.flat, rasters, strict=True):
        scenario, loss, scale = (run.notes[name] for name in ("scenario", "loss", "scale"))
        _draw_raster(ax, settings, run.until(end), (0, end), s=1.6)
        factor = f"{'median factor' if 'factors' in run.notes else 'factor'} {scale:.3g}"
        damaged = f"{100 * loss:g} % {loss_word(settings)}, {factor}"
        details = f"$J$ = {run.weight:g} mV" if scenario == INTACT else damaged
        ax.set(title=f"{TITLES[scenario]}\n{details}", xlabel="Time (ms)")
        ax.label_outer()
    return figure


def twins(
    settings: Settings,
    example_spikes: list[RecordedRun],
    example_twins: list[Twins],
    example_sensitivity: list[pd.DataFrame],
) -> Figure:
    """Plot two runs with their twins: the spikes above, and the sensitivity over time below."""
    onset = settings.perturbation.time
    window = (max(0.0, onset - _BEFORE), min(onset + _AFTER, settings.simulation.duration))
    height = max(4.8, 2.5 + 0.2 * len(circuit_of(settings).populations))
    figure, axes = panels(2, len(example_spikes), height, height_ratios=(3, 2), sharey="row")
    examples = zip(axes.T, example_spikes, example_twins, example_sensitivity, strict=True)
    for (top, bottom), run, (twin, unperturbed), course in examples:
        if twin is not None:
            _draw_raster(top, settings, twin, window, color=_PERTURBED, s=9, label="Perturbed")
        main = run.until(window[1]) if unperturbed is None else unperturbed
        _draw_raster(top, settings, main, window, color="black", s=2, label="Unperturbed")
        top.set(title=f"$J$ = {run.weight:g} mV", xlabel="Time (ms)")
        _draw_sensitivity(bottom, course)
        if course.sensitivity[course.time > window[1]].max() < _LINEAR_BELOW:
            bottom.set_xlim(window)  # nothing happens later
        for ax in (top, bottom):
            ax.axvline(onset, color=_ONSET, lw=0.8, zorder=0, label="Perturbation")
    for ax in axes[:, 1:].flat:
        ax.set_ylabel("")
    return with_legend(figure)


def _draw_sensitivity(ax: Axes, course: pd.DataFrame) -> None:
    ax.plot(course.time, course.sensitivity, color="black", lw=0.6)
    # Linear only near 0, so that a brief, small transient shows beside a lasting one.
    ax.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
    ax.set(xlim=(0, course.time.max()), ylim=(-0.2 * _LINEAR_BELOW, 1.5))
    ax.set(xlabel="Time (ms)", ylabel="Sensitivity $S(t)$")
    if course.sensitivity.isna().all():
        note(ax, "No input spike to perturb")


def _draw_raster(
    ax: Axes, settings: Settings, spikes: Spikes, window: tuple[float, float], **look: Any
) -> None:
    """Draw the spikes within `window` (ms), each population above the one before.

    Only the first neurons of each population are shown. Their order is arbitrary, so they are a
    fair sample. Cell types get bands of equal height, however small, and the inhibitory ones are
    red unless `look` has a colour.
    """
    circuit, share, total, middles = circuit_of(settings), settings.figures.raster_share, 0, {}
    rows = np.full(circuit.size, np.nan)
    for name, population in circuit.populations.items():
        size = circuit.size / len(circuit.populations) if circuit.cell_types else population.size
        count = min(band := math.ceil(share * size - 1e-9), population.size)
        rows[population.members][:count] = total + np.arange(count) * band / count
        if total:
            ax.axhline(total - 0.5, color="0.6", lw=0.7)
        middles[f"{count} {name}"], total = total + band / 2, total + band
    chosen = (spikes.time >= window[0]) & (spikes.time <= window[1]) & (rows[spikes.neuron] >= 0)
    is_red = (spikes.neuron[chosen] >= circuit.size_exc) & bool(circuit.cell_types)
    look.setdefault("color", np.where(is_red, _INHIBITORY, "black").tolist())
    ax.scatter(spikes.time[chosen], rows[spikes.neuron[chosen]], lw=0, rasterized=True, **look)
    ax.set_yticks([*middles.values()], [*middles])
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=window, ylim=(-1.5, total + 0.5), ylabel="Neurons")
