from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import synthetic
from helpers import ROOT
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from planning import Plan
from scipy import stats
from test_claims import evidence

from synloss.experiments.steady.tables import summarise
from synloss.measures.built_in import UNITS
from synloss.measures.measure import units_of
from synloss.measures.signals import SIGNALS
from synloss.report.figures import (
    comparisons,
    decisions,
    simulated_maps,
    theory_maps,
)
from synloss.report.figures.lines import draw_curves
from synloss.report.figures.style import colormap, tick_as_ratios, title_of
from synloss.settings import Settings
from synloss.settings.parsing import parse_settings
from synloss.settings.schema import KEYS
from synloss.statistics.claims import effects_by_weight
from synloss.statistics.transition import transition_table
from synloss.theory.table import exponential_fit_table, theory_table


def mesh(ax):
    return [artist for artist in ax.collections if isinstance(artist, QuadMesh)][-1]


def legend(figure):
    return [text.get_text() for one in figure.legends for text in one.get_texts()]


def test_every_figure_and_reported_table_has_a_caption(tmp_path):
    figures = {
        job.stage.point["name"]
        for sweep in ({"damage.spread": 0}, [{}])
        for job in Plan(tmp_path, {"sweep": sweep}).tables_and_figures()
        if job.stage.name == "figure"
    }
    assert {path.stem for path in ROOT.glob("workflow/report/figures/*.rst")} == figures
    rules = Plan(tmp_path, {"sweep": [{}]})._rules["our_rules"]()
    tables = {Path(rule.output.csv).stem for rule in rules if rule.output.get("csv")}
    assert {path.stem for path in ROOT.glob("workflow/report/tables/*.rst")} == tables


def test_every_measure_of_ours_has_a_title():
    units = UNITS | units_of(SIGNALS.values())
    assert not [name for name, unit in units.items() if unit is not None and title_of(name) == name]


def test_grid_points_lie_at_their_true_place_and_a_row_shares_its_scale():
    summary = summarise(synthetic.runs(weights=[1, 2, 5], losses=[0, 0.1, 0.5]))
    left, middle, *_ = simulated_maps.rate(Settings(), summary).axes
    corners = mesh(left).get_coordinates()
    assert corners[0, :, 0].tolist() == [0.5, 1.5, 3.5, 6.5]
    assert corners[:, 0, 1].tolist() == [-5, 5, 30, 70]
    assert mesh(left).get_array()[2].tolist() == pytest.approx([1, 2, 5])
    assert mesh(left).norm is mesh(middle).norm


def test_runaways_and_gaps_are_marked_and_do_not_stretch_the_scale():
    runs = synthetic.runs()
    runs.loc[
        runs.eval("scenario == 'unlimited' and loss == 0.9 and weight == 3"), ["cv", "runaway"]
    ] = 300, True
    runs.loc[runs.weight == 0.45, "fano"] = np.nan
    figure = simulated_maps.statistics(Settings(), summarise(runs))
    assert mesh(figure.axes[0]).norm.vmax == pytest.approx(6)
    assert {"A realization ran away", "Undefined"} <= set(legend(figure))


def test_the_cap_does_not_hide_searches_that_missed():
    runs = synthetic.runs()
    runs["calibration"] = np.where(runs.scenario == "limited", "capped", "exhausted")
    figure = simulated_maps.calibration(Settings(), summarise(runs))
    assert figure.get_suptitle() == "Unlimited homeostasis"
    assert (mesh(figure.axes[1]).get_array() == 100).all()


def test_the_transition_is_drawn_where_the_table_has_it():
    tables = evidence(realizations=5, losses=[0, 0.5])
    found = transition_table(tables.runs, resamples=20)
    figure = decisions.transition(Settings(), found, summarise(tables.runs))
    assert figure.axes[0].lines[0].get_xdata().tolist() == pytest.approx([1.1, 2.45])
    assert r"$\lambda = 0$" in legend(figure)
    assert "50 % loss" in legend(decisions.effects(Settings(), effects_by_weight(tables)))


def test_labels_follow_the_lesion():
    figure = simulated_maps.rate(parse_settings({"lesion": "EI"}), summarise(synthetic.runs()))
    assert figure.axes[0].get_ylabel() == "EI synapses lost (%)"


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("weight", "loss", "scenario"), [(0, 0, "none"), (2, 0.3, "limited")])
def test_one_point_is_enough_for_every_map(weight, loss, scenario):
    settings, runs = Settings(), synthetic.runs([weight], sorted({0, loss}), [scenario])
    summary, theory = summarise(runs), theory_table(Settings(), [weight], [loss])
    figures = [
        simulated_maps.rate(settings, summary),
        simulated_maps.sensitivity(settings, summary, theory),
        simulated_maps.calibration(settings, summary),
        comparisons.rate_predictor(settings, summary, theory),
        comparisons.theory_vs_simulation(settings, summary, theory),
        theory_maps.variance(settings, theory),
        theory_maps.exponential_fit(settings, theory, exponential_fit_table()),
        simulated_maps.lyapunov(settings, summary, theory),
        comparisons.lyapunov_rate(settings, summary),
        simulated_maps.cells(settings, summary),
        simulated_maps.bursts(settings, summary),
        simulated_maps.capacity(settings, capacity := runs.assign(memory_capacity=runs.rate)),
        comparisons.capacity_sensitivity(settings, capacity.drop(columns="sensitivity"), runs),
    ]
    for figure in figures:
        figure.draw_without_rendering()
        assert all(np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all() for ax in figure.axes)


def test_one_weight_gives_lines_and_even_bins_a_linear_axis():
    summary = summarise(synthetic.runs(weights=[1.0], losses=[0, 0.2, 0.4]))
    ax, *_ = simulated_maps.rate(Settings(), summary).axes
    assert ax.lines[0].get_xdata().tolist() == [0, 20, 40] and not ax.findobj(QuadMesh)
    for x, scale in ((np.arange(1.0, 41), "linear"), (2.0 ** np.arange(8), "log")):
        curve = pd.DataFrame(
            {"scenario": "none", "x": x, "value": x**2, "low": -x, "high": 2 * x**2}
        )
        draw_curves(ax := Figure().subplots(), curve, "mine")
        assert (ax.get_xscale(), ax.get_yscale()) == (scale, "log") and ax.dataLim.y0 == 1


def test_bars_at_one_weight_are_95_percent_intervals():
    runs = synthetic.runs(weights=[1.0], losses=[0, 0.4], scenarios=["none"])
    figure = simulated_maps.rate(Settings(), summarise(runs))
    rates = runs.groupby("loss").rate
    highs = [bar[1, 1] for bar in figure.axes[0].collections[0].get_segments()]
    assert highs == pytest.approx([*rates.mean() + stats.t.ppf(0.975, 2) * rates.sem()])
    assert "95 % intervals" in figure.get_suptitle()


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_curve_without_values_is_called_undefined():
    empty = pd.DataFrame(columns=["scenario", "x", "value", "low", "high"], dtype=float)
    draw_curves(ax := Figure().subplots(), empty, "lfp_spectrum")
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.texts] == ["Undefined"]


def test_a_change_of_the_logarithm_is_labelled_as_its_ratio():
    ax = Figure().subplots()
    ax.set_xlim(np.log(0.2), np.log(3))
    tick_as_ratios(ax.xaxis)
    labels = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert [labels[text] for text in ("0.25", "1", "2")] == pytest.approx(np.log([0.25, 1, 2]))


def test_every_colour_map_of_the_settings_exists():
    for name in KEYS["figures.colormap"].options:
        assert sum(colormap(name)(0.0)[:3]) + 0.5 < sum(colormap(name)(1.0)[:3])
