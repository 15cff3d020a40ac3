"""Studies as releases from 1.1.0 on have stored them, and the check of their numbers."""

import json
import math
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from planning import Plan, planned_recipes
from stored_releases import (
    ARCHIVES,
    LATEST,
    compare,
    config_of,
    difference,
    job_files,
    studies_in,
    unpacked,
)

import synloss
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.jobs.freshness import replaced_release, why_outdated
from synloss.jobs.storage.metadata import read_recipe, read_stamp
from synloss.jobs.storage.recipe import STORED_DEFAULTS
from synloss.settings.neuron_models import PAPERS_MODEL
from synloss.settings.schema import KEYS

STUDIES = [(release, study) for release in ARCHIVES for study in studies_in(ARCHIVES[release])]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """By release. Not to be changed."""
    return {name: unpacked(path, tmp_path_factory.mktemp(name)) for name, path in ARCHIVES.items()}


@pytest.fixture(scope="module")
def job_recipes(folders):
    """Of the last release's files of single jobs, which `make same-numbers` repeats."""
    top = folders[LATEST]
    paths = (path for study in studies_in(ARCHIVES[LATEST]) for path in job_files(top, study))
    return [recipe for path in paths if (recipe := read_recipe(top / path)).weights]


@pytest.fixture(autouse=True)
def versions_of_then(monkeypatch):
    """Other versions of NumPy and the engines rerun everything."""
    versions = {"numpy": "2.4", "numba": "0.68", "nest-simulator": "3.10"}
    monkeypatch.setattr("synloss.jobs.graph.release_of", versions.get)


@pytest.fixture
def on_its_platform(folders, monkeypatch):
    # The studies were stored without AVX-512, with which NumPy's exp differs in the last bit.
    plain = SimpleNamespace(**vars(np) | {"exp": np.vectorize(math.exp)})
    monkeypatch.setattr("synloss.experiments.homeostasis.adaptation.np", plain)
    stamp = read_stamp(folders["1.2.0"] / "results/auto/tables/runs.parquet")
    if stamp["arithmetic"] != arithmetic_fingerprint():
        pytest.skip("This machine's maths library rounds differently.")


@pytest.mark.parametrize(("release", "study"), STUDIES)
def test_a_study_opens_whole(folders, release, study, monkeypatch):
    monkeypatch.setattr(synloss, "__version__", "99.0.0")
    monkeypatch.chdir(folder := folders[release])
    with pytest.warns(UserWarning) as said:
        opened = synloss.load(f"results/{study}")
    assert all(f"from synloss {release}" in str(warning.message) for warning in said)
    for path in folder.glob(f"results/{study}/tables/*.parquet"):
        pd.testing.assert_frame_equal(opened.table(path.stem), pd.read_parquet(path))
    config = config_of(folder, study)
    assert opened.settings["realizations"] == config["realizations"]
    assert "synloss" in opened.methods()
    assert opened.compare("rate").change.notna().any()
    run = opened.runs.query("loss > 0").iloc[-1]
    place = run.weight, run.loss, run.scenario, run.realization, run if "sweep" in config else None
    if "sweep" not in config:
        assert opened.plot("rate", x="loss", weight=run.weight, ax=Figure().subplots()).lines
    if config.get("keep_spikes", True):
        assert (len(opened.spikes(*place)) > 0) == (run.rate > 0)


@pytest.mark.parametrize(("release", "study"), [one for one in STUDIES if one[0] < "1.4"])
def test_all_its_files_are_outdated_and_the_user_is_told(folders, release, study, monkeypatch):
    monkeypatch.setattr(synloss, "__version__", "99.0.0")
    monkeypatch.chdir(folder := folders[release])
    plan = Plan(folder, config_of(folder, study))
    stored = [path for path in plan.jobs if (folder / path).exists()]
    assert stored and all(why_outdated(plan.graph, plan.jobs[path]) for path in stored)
    assert replaced_release(plan.graph, plan.jobs.values()) == release


@pytest.mark.filterwarnings("ignore:.*is from synloss")
@pytest.mark.parametrize(
    ("release", "study"), [("1.2.0", "fast_varied"), ("1.3.0", "fast_circuit")]
)
def test_a_study_outlasts_a_change_of_folder(folders, release, study, tmp_path, monkeypatch):
    """These have wiring, a circuit, input spikes and measures in files of the user's."""
    monkeypatch.chdir(folders[release])
    early, late = (synloss.load(f"results/{study}") for _ in range(2))
    weight = early.runs.weight.max()

    def answers(one):
        frames = one.summary, one.compare("rate"), one.spikes(weight), one.lfp(weight)
        return [frame.to_csv() for frame in frames], one.methods()

    expected = answers(early)
    monkeypatch.chdir(tmp_path)
    assert answers(late) == expected and Path.cwd() == tmp_path


@pytest.mark.slow
@pytest.mark.usefixtures("on_its_platform")
@pytest.mark.parametrize("study", studies_in(ARCHIVES[LATEST]))
def test_the_last_release_has_todays_numbers(folders, study, tmp_path):
    found = compare(folders[LATEST], study, tmp_path)
    assert found and {path: columns for path, columns in found.items() if columns} == {}


def test_the_stored_studies_have_every_stage_on_both_engines(job_recipes):
    stored = {(recipe.stage, recipe.settings["engine"]) for recipe in job_recipes}
    everything = {"perturbation.repeats": 2, "damage.kind": "neurons"}
    planned = {
        (recipe.stage, engine)
        for engine in ("fast", "nest")
        for scope in ("network", "neuron")
        for recipe in planned_recipes(
            everything | {"engine": engine, "homeostasis.scope": scope}, everything=True
        ).values()
        if recipe.weights
    }
    # A stage that is newer than the release is exempt, until the next one.
    assert len(planned & stored) >= 2 * 16 - 1  # NEST is not cross-checked
    assert planned <= stored or synloss.__version__ != LATEST


def test_every_setting_of_a_job_is_changed_in_some_stored_study(folders, job_recipes):
    """Of a choice, every option must occur. Settings newer than the release are exempt."""
    released = json.loads((folders[LATEST] / "release.json").read_text())["keys"]
    seen = defaultdict(list)
    for recipe in job_recipes:
        for key, value in recipe.settings.items():
            seen[key].append(value)
    planned = planned_recipes(everything=True).values()
    used = {key for recipe in planned if recipe.weights for key in recipe.settings} | set(seen)
    used = used.intersection(released) - {"stability.enabled"}  # it only switches a column off
    assert {"background.rate", "course.toxicity", "task.share", "stimulus.spikes"} < used
    assert [key for key in used if all(v == STORED_DEFAULTS[key] for v in seen[key])] == []
    for key in used - {"engine", "neuron.inhibitory.model"}:
        if options := KEYS[key].options:
            assert {*options} <= {value or PAPERS_MODEL for value in seen[key]}, key


@pytest.mark.usefixtures("on_its_platform")
def test_a_wrong_edit_is_caught_in_every_file_that_it_touches(folders, tmp_path, monkeypatch):
    arguments = folders["1.3.0"], "fast_by_population"
    right = compare(*arguments, tmp_path / "right", ["simulate"])
    assert len(right) == 2 and not any(right.values())
    monkeypatch.setattr("synloss.engines.stepping.background._REACH", 1)
    assert all(compare(*arguments, tmp_path / "wrong", ["simulate"]).values())


@pytest.mark.parametrize(
    ("new", "tolerance", "said"),
    [
        ([1.0, math.nan, [2.0]], None, ""),
        ([1.0, math.nan, [2.5]], None, "differs by up to 0.5 in 1 of 3 values"),
        ([1.0, math.nan, [2.5]], 0.5, ""),
        ([1.0, 0.0, [2.0]], 0.5, "differs by up to nan in 1 of 3 values"),
        ([None, math.nan, [2.0]], None, "is None for 1.0"),
        ([1.0, math.nan, []], None, "has 2 values for 3"),
    ],
)
def test_a_difference_is_given_with_its_size(new, tolerance, said):
    assert difference(new, [1.0, math.nan, [2.0]], tolerance) == said
