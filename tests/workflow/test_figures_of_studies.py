"""The comparisons, plots and figures of small studies, in which several features meet."""

import itertools

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import CIRCUIT
from matplotlib.figure import Figure
from project import Project

import synloss
from synloss.api.stored_tables import StoredTables
from synloss.errors import StorageError
from synloss.report.figures.output import draw
from synloss.settings.parsing import parse_settings

CIRCUITS = {
    "study": "tiny",
    "engine": "fast",
    "realizations": 2,
    "losses": [0.5],
    "scenarios": ["none"],
    "simulation.duration": 300,
    "perturbation.enabled": False,
}
KEY = "damage.changes.threshold.E"


def with_circuits(folder, changes):
    (folder / "a.yaml").write_text(CIRCUIT)
    (folder / "b.yaml").write_text(CIRCUIT.replace("weight: 0.5\n", "weight: 0.7\n", 1))
    (folder / "study.yaml").write_text(yaml.safe_dump(CIRCUITS | changes))
    return Project(folder)


def drawn(project, module, name, **tables):
    settings = parse_settings(synloss.load(project.path("")).settings)
    figure = draw(module, name, settings, {key: project.table(tables[key]) for key in tables})
    figure.draw_without_rendering()
    return figure


def texts(labels):
    return [label.get_text() for label in labels]


def line_of(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line


@pytest.fixture(scope="module")
def dying(tmp_path_factory):
    damage = {"kind": "neurons", "populations": ["Deep"]}
    config = {"network.circuit": "a.yaml", "damage": damage, "analysis.measures": ["correlation"]}
    project = with_circuits(tmp_path_factory.mktemp("dying"), config)
    project.make("tables/measure_means.parquet")
    return project


@pytest.mark.parametrize(
    ("measure", "neurons"),
    [("rate", 100), ("rate_exc", 80), ("rate_Pyr", 80), ("rate_Deep", np.arange(50, 80))],
)
def test_a_groups_rate_is_compared_with_its_survivors(dying, measure, neurons):
    study, counts = synloss.load(dying.path("")), []
    for realization in (0, 1):
        intact, damaged = (study.spikes(0.5, loss, realization=realization) for loss in (0, 0.5))
        living = np.setdiff1d(
            np.r_[:neurons] if np.isscalar(neurons) else neurons, damaged.attrs["dead"]
        )
        counts.append([spikes.neuron.isin(living).sum() for spikes in (intact, damaged)])
    before, after = np.transpose(counts) / len(living) / 0.3
    change = pytest.approx((after / before - 1).mean())
    assert study.compare(measure, relative=True).change.item() == change
    assert study.plot(measure, "loss", True, Figure().subplots()).lines[0].get_ydata()[0] == change
    ax = study.plot(measure, "loss", ax=Figure().subplots())
    baseline = pytest.approx(before.mean())
    assert line_of(ax, "The survivors, when intact").get_ydata()[1] == baseline
    means = dying.table("measure_means").query("loss > 0")
    assert means.intact[means.measure == measure].tolist() == (
        [] if measure == "rate" else [baseline]
    )


def test_a_table_without_the_survivors_rates_gives_no_wrong_change(dying, monkeypatch):
    expected, read = synloss.load(dying.path("")).compare("rate_PV"), StoredTables.read
    monkeypatch.setattr(  # as release 1.3.0 stored it
        StoredTables, "read", lambda *given: read(*given).filter(regex="^(?!intact_rate_)")
    )
    study = synloss.load(dying.path(""))
    pd.testing.assert_frame_equal(study.compare("rate_PV"), expected)  # no PV neuron dies
    with pytest.raises(StorageError, match="no column intact_rate_exc"):
        study.compare("rate_exc")
    with pytest.raises(StorageError, match="no column intact_rate_Pyr"):
        study.plot("rate_Pyr", "loss", relative=True)


def test_circuits_with_different_weights_keep_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sweep = [{"name": name, "network.circuit": f"{name}.yaml"} for name in "ab"]
    project = with_circuits(tmp_path, {"sweep": sweep})
    project.make("tables/summary.parquet", "tables/restoration.parquet")
    figure = drawn(project, "sweeps", "sweep", sweep_summary="summary")
    assert [ax.get_title() for ax in figure.axes] == ["a\nJ = 0.5 mV", "b\nJ = 0.7 mV"]
    tables = {"sweep_restoration": "restoration", "sweep_summary": "summary"}
    (ax,) = drawn(project, "restoration", "combinations", **tables).axes
    assert not [title for title in texts(ax.get_xticklabels()) if "$S$" in title]
    runs = project.table("runs")
    intact = runs.query("loss == 0").groupby("combination").rate.mean()
    changes = 100 * runs.query("loss > 0").groupby("combination").rate_error.mean()
    assert [text for text in texts(ax.texts) if "intact" in text] == [
        f"a, J = 0.5 mV\nintact: {intact.a:.3g} spikes/s",
        f"b, J = 0.7 mV\nintact: {intact.b:.3g} spikes/s",
    ]
    rates = [text.get_text().split()[0] for text in ax.texts if text.get_position()[0] == 0]
    assert rates == [f"{change:+.0f}".replace("-", "−") for change in changes]
    stored = project.table("restoration").query("property == 'rate'").change
    assert 100 * stored.to_numpy() == pytest.approx(changes.to_numpy())
    assert "0.5 mV (a) and 0.7 mV (b)" in synloss.load(project.path("")).methods()


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    config = {"weights": [1.4], "realizations": 2, "scenarios": ["none"], "damage.kind": "changes"}
    project = Project(tmp_path_factory.mktemp("swept"))
    project.configure(config, {"sweep": {KEY: [1, 1.15, 1.45]}})
    project.make("tables/summary.parquet", "tables/restoration.parquet")
    return project


@pytest.mark.parametrize("x", [KEY, "damage.changes"])
def test_a_swept_entry_of_a_mapping_is_an_axis_of_numbers(swept, x):
    study = synloss.load(swept.path(""))
    rates = study.runs.query("loss > 0").groupby("damage.changes").rate.mean()
    ax = study.plot("rate", x, ax=Figure().subplots(), loss=0.5)
    assert ax.get_xlabel() == KEY
    assert ax.lines[0].get_xydata() == pytest.approx(np.c_[[1, 1.15, 1.45], rates])
    ax = study.plot("rate", "loss", ax=Figure().subplots(), **{KEY: 1.15})
    assert ax.lines[0].get_ydata()[1] == rates.iloc[1]


def test_the_titles_of_a_sweep_do_not_overprint(swept):
    titles = [ax.title for ax in drawn(swept, "sweeps", "sweep", sweep_summary="summary").axes[:3]]
    assert f"{KEY} = 1.15" in " ".join(titles[1].get_text().replace(".\n", ".").split())
    for left, right in itertools.pairwise(titles):
        assert left.get_window_extent().x1 < right.get_window_extent().x0


def test_the_restoration_has_intervals_and_no_empty_column(swept):
    (ax,) = drawn(swept, "restoration", "restoration", sweep_restoration="restoration").axes
    table = swept.table("restoration")
    assert len(ax.get_xticks()) == table.dropna(subset="change").property.nunique() < 10
    change, low, high = 100 * table.query("property == 'rate'")[["change", "low", "high"]].iloc[-1]
    assert f"{change:+.0f}\n{low:.0f} to {high:.0f}".replace("-", "−") in texts(ax.texts)


def test_the_legend_of_the_treatments_is_in_words(tmp_path):
    treatments = {"a": {"loss_rate": 0.025}, "b": {"changes": {"synapses": {"I to E": 0.5}}}}
    course = {"enabled": True, "years": 0.2, "window": 200, "treatments": treatments}
    project = Project(tmp_path).configure({"course": course, "scenarios": ["none"]})
    project.make("tables/course_summary.parquet")
    figure = drawn(project, "course", "treatments", all_course_summary="course_summary")
    labels = texts(figure.legends[0].get_texts())
    assert labels[:2] == ["loss of 0.025 a year", "number of synapses of EI × 0.5"]


def test_without_twins_no_empty_figure_is_made(tmp_path):
    config = {"capacity.enabled": True, "task.enabled": True}
    every, fewer = (
        {path for path in Project(tmp_path).configure(config, twins).due() if ".png" in path}
        for twins in ({}, {"perturbation.enabled": False})
    )
    left_out = "twins", "sensitivity", "transition", "capacity_sensitivity"
    assert every - fewer == {f"figures/{name}.png" for name in left_out}
