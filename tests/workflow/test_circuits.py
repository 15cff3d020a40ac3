"""Studies of a circuit file: from the command to figures, sweeps, exports and a moved folder."""

import re
import shutil
import sys

import pandas as pd
import pytest
import yaml
from helpers import CIRCUIT
from matplotlib.figure import Figure
from project import Project

import synloss
from synloss import cli

STUDY = {
    "study": "tiny",
    "engine": "auto",
    "realizations": 1,
    "losses": [0.5],
    "scenarios": ["limited"],
    "network": {"circuit": "my circuit.yaml"},
    "simulation": {"duration": 300},
    "perturbation": {"time": 100},
    "homeostasis": {"duration": 100, "max_evaluations": 2},
    "figures": {"dpi": 50},
}


def project_in(folder, **changes):
    folder.mkdir(exist_ok=True)
    (folder / "my circuit.yaml").write_text(CIRCUIT.replace("count: 600", "count: counts.csv"))
    (folder / "counts.csv").write_text("source,Deep\nUpper,600")
    (folder / "study.yaml").write_text(yaml.safe_dump(STUDY | changes))
    return Project(folder)


def test_the_whole_study_and_what_an_edit_reruns(tmp_path):
    course = {"enabled": True, "years": 0.3, "window": 150}
    task = {"enabled": True, "steps": 160, "step": 2, "weights": [0, 0.5]}
    project = project_in(tmp_path, course=course, task=task, capacity={"enabled": True})
    screen = project.run("--dry-run")
    assert "3 populations. It runs at its own J = 0.5 mV" in screen and "Warning" not in screen
    assert "Left out for a circuit file: the theory, the Lyapunov exponent, the memory" in screen
    made = project.make()
    assert {"figures/populations.png", "figures/circuit.png", "figures/twins.png"} < made
    assert not [path for path in made if re.search("theory|stability|capacity|lyapunov", path)]
    assert {*re.findall(r"/J([\d.]+)\.parquet", " ".join(made))} == {"0", "0.5"}
    study = synloss.load(project.path(""))
    assert study.table("course").rate_PV.min() > 0 and study.table("tasks").score.notna().all()
    intact, damaged = study.runs.rate_Deep
    assert study.compare("rate_Deep").change.item() == pytest.approx(damaged - intact)
    assert (
        study.plot("rate_PV", "loss", ax=Figure().subplots()).get_ylabel() == "PV rate (spikes/s)"
    )

    with (tmp_path / "my circuit.yaml").open("a") as file:
        file.write("# a comment")
    assert not project.due()
    (tmp_path / "counts.csv").write_text("source,Deep\nUpper,601")
    assert project.due() == made


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_a_sweep_of_circuits_opens_without_their_files(tmp_path, monkeypatch):
    import pynwb

    sweep = {"network.circuit": ["my circuit.yaml", "other.yaml", None], "lesion": ["EE", "I to E"]}
    cheap = {"cross_check": {"points": 0}, "theory": {"weights": [1], "losses": [0]}}
    project = project_in(tmp_path / "here", network={}, sweep=sweep, **cheap)
    other = CIRCUIT.replace("\nweight: 0.5", "\nweight: 0.25").replace("Deep", "L5")
    (project.folder / "other.yaml").write_text(other)
    project.make("methods.parquet")
    monkeypatch.chdir(project.folder)
    assert (
        synloss.load("results/tiny").settings["sweep"]["network.circuit"]
        == sweep["network.circuit"]
    )

    study = synloss.load(shutil.move(project.path(""), tmp_path / "moved"))
    monkeypatch.chdir(tmp_path)
    weights = study.runs.groupby("network.circuit", dropna=False, sort=False).weight.unique()
    assert [*map(list, weights)] == [[0.5], [0.25], [0.45, 1.4, 3]]
    chosen = {"network.circuit": "other.yaml", "lesion": "I to E"}
    row = study.runs.query(
        "`network.circuit` == 'other.yaml' and lesion == 'EI' and loss > 0"
    ).iloc[0]
    spikes = study.spikes(0.25, 0.5, "limited", combination=chosen)
    assert spikes.neuron.between(50, 79).sum() == round(row.rate_L5 * 30 * 0.3) and pd.isna(
        row.rate_Deep
    )
    assert synloss.to_neo(spikes)[50].annotations["population"] == "L5"
    again = synloss.measure(0.25, 0.5, "limited", config=study.settings | chosen)
    assert again.rate_L5 == row.rate_L5

    text = study.methods()
    assert text == (tmp_path / "moved/methods.md").read_text() and r"- Our lab \| 2020" in text
    assert "| L5 | n = 600 | p = 0.3 | K = 6 |" in text and "| Deep | 30 | E | Pyr |" in text
    arguments = ["export", "moved", "--output", "out", "--weight", "0.25", "--loss", "0.5"]
    monkeypatch.setattr(sys, "argv", ["synloss", *arguments])
    cli.main()
    with pynwb.NWBHDF5IO(next((tmp_path / "out").iterdir())) as file:
        counts = file.read().units.to_dataframe().population.value_counts()
    assert counts.to_dict() == {"Upper": 50, "L5": 30, "PV": 20}
