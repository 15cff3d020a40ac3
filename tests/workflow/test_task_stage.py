"""The tasks as a stage of the workflow."""

import pandas as pd
import pytest
from project import TINY

import synloss
from synloss.settings.layers import merge

TASKS = {"task": {"steps": 200, "delays": 2, "targets": ["memory"], "readout": ["all"]}}


def test_its_table_alone_runs_no_steady_grid_and_a_new_target_simulates_nothing(empty, monkeypatch):
    made = empty.configure(TASKS).make("tables/tasks.parquet")
    folders = {path.partition("/")[0] for path in made}
    assert folders == {"task_calibration", "task_spikes", "task_scores", "tables"}
    before = empty.table("tasks")

    (empty.folder / "mine.py").write_text("def first(bits): return bits")
    more = {"task": {"targets": ["memory", "mine.py:first"], "readout": ["all", "unstimulated"]}}
    made = empty.configure(TASKS, more).made("results/tiny/tables/tasks.parquet")
    assert {path.partition("/")[0] for path in made} == {"task_scores", "tables"}
    stored = synloss.load(empty.path("")).table("tasks")
    same = stored.query("target == 'memory' and readout == 'all'").reset_index(drop=True)
    pd.testing.assert_frame_equal(same, before)
    point = "weight == 1.4 and scenario == 'limited' and target == 'memory' and readout == 'all'"
    scores = stored.query(point).groupby(["loss", "delay"]).score.mean()
    compared = synloss.load(empty.path("")).compare("score").query(point)
    assert compared.change.tolist() == pytest.approx((scores[0.5] - scores[0]).tolist())

    monkeypatch.chdir(empty.folder)
    pd.testing.assert_frame_equal(
        stored.query("weight == 1.4 and loss > 0 and scenario == 'limited'").reset_index(drop=True),
        synloss.task(1.4, 0.5, "limited", config=merge([TINY, TASKS, more])),
    )
    (empty.folder / "mine.py").write_text("def first(bits): return 1 - bits")
    assert empty.due("tables/tasks.parquet") == made


def test_a_sweep_with_a_grid_of_its_own_and_a_factor_for_each_neuron(empty):
    own = {"task": {"enabled": True, "weights": [0, 2]}, "scenarios": ["unlimited"]}
    sweep = {"sweep": {"task.weight": [0, 0.5]}, "homeostasis": {"scope": "neuron", "epochs": 2}}
    empty.configure(TASKS, own, sweep).make("sweep/task.weight~0.5/figures/tasks.png")
    # No course can have a factor for each neuron, which must not trouble the closing message.
    assert "Outdated" not in empty.run("results/tiny/tables/tasks.parquet")
    scores = empty.table("tasks").groupby("task.weight").score.max()
    assert scores[0] < 0.15 < scores[0.5] and set(empty.table("tasks").weight) == {0, 2}


def test_a_weight_that_leaves_its_batch_is_not_counted_twice(empty):
    own = {"task.weights": [1, 1.4], "losses": [0]}
    empty.configure(TASKS, own).make("tables/tasks.parquet")
    before = empty.table("tasks")
    empty.configure(TASKS, own, {"weights": [1]}).make("tables/tasks.parquet")
    pd.testing.assert_frame_equal(empty.table("tasks"), before)
    assert synloss.load(empty.path("")).settings["task"]["weights"] == [1, 1.4]
