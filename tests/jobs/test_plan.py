import logging
import re
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import DATA, ROOT, SMALL
from planning import Plan, planned_recipes
from snakemake_interface_logger_plugins.common import LogEvent

import synloss
from snakemake_logger_plugin_synloss import LogHandler
from synloss import SettingsError, engines
from synloss.experiments.catalog import COURSE, STEADY
from synloss.inputs.yaml_files import read_config
from synloss.jobs import code, costs
from synloss.jobs.code import code_digest
from synloss.jobs.limits import refuse_too_large
from synloss.jobs.storage.recipe import Recipe
from synloss.settings.grid import Grid, batch_name
from synloss.settings.parsing import parse_settings
from synloss.settings.schema import KEYS


def test_the_papers_grid():
    paper = read_config(ROOT / "config/paper.yaml")
    grid = Grid.of(parse_settings(paper))
    stages = Counter(recipe.stage for recipe in planned_recipes(paper).values())
    assert (len(grid.weights), len(grid.losses), grid.realizations) == (99, 11, 10)
    assert (stages["calibrate"], stages["analyse"]) == (100, 310) and stages.total() < 2000


def test_every_setting_reaches_some_recipe(tmp_path):
    """Otherwise changing it would rerun nothing. The rest shape the plan itself."""
    others = {"damage.kind": "neurons", "homeostasis.scope": "neuron"}
    rows = "animal,condition,rate,cv\n1,control,1,1\n2,control,2,1\n3,sick,1,2\n4,sick,3,1"
    (table := tmp_path / "animals.csv").write_text(rows)
    others["recordings.table"] = str(table)
    plans = (
        planned_recipes(read_config(ROOT / "config/atlas.yaml"), {"atlas.circuits": 1}),
        planned_recipes({"engine": "fast", "analysis.measures": "avalanches"}, everything=True),
        planned_recipes(others),
    )
    recipes = [recipe for plan in plans for recipe in plan.values()]
    unused = set(KEYS) - {key for one in recipes for key in one.settings}
    assert unused == {
        *("study", "realizations", "weights", "losses", "scenarios", "batch_width", "keep_spikes"),
        *("theory.weights", "theory.losses", "theory.unspecific_losses", "cross_check.points"),
        *("examples.realization", "examples.stable_weight", "examples.chaotic_weight"),
        *("capacity.enabled", "capacity.weights", "capacity.losses", "capacity.realizations"),
        *("course.enabled", "course.weights", "theory.enabled", "atlas.enabled"),
        "examples.enabled",
        *("task.enabled", "task.weights", "task.losses", "task.realizations"),
    }


def test_a_job_cannot_read_a_setting_that_it_did_not_declare():
    declared = Recipe("stage", settings={"network.g": 6, "seed": 1}).declared_settings()
    assert (declared.network.g, declared.seed) == (6, 1)
    with pytest.raises(AttributeError):
        _ = declared.network.delay


@pytest.mark.parametrize(
    ("weight", "width", "name"),
    [(1.4, 0, "J1.4"), (10, 0, "J10"), (0, 0, "J0"), (0, 5, "J0-5"), (0.3, 0.1, "J0.2-0.3")],
)
def test_batch_names(weight, width, name):
    assert batch_name(weight, width) == name


def test_capacity_on_its_own_grid_reuses_the_calibrations_that_it_can():
    own = {"weights": [1.4, 2], "losses": [0.3], "realizations": 1, "enabled": True}
    with_it, without = (
        planned_recipes({"batch_width": 5}, more) for more in ({"capacity": own}, {})
    )
    new = set(with_it) - set(without)
    assert [path for path in new if "calibration/" in path] == [
        "results/quick/calibration/r0/loss0.3/J2.parquet"
    ]
    assert [path for path in without if with_it[path] != without[path]] == [
        "results/quick/methods.parquet"
    ]


def test_twins_that_are_switched_on_later_add_only_themselves_and_the_analysis():
    study = {"engine": "fast", "perturbation.repeats": 2, "course.enabled": True}
    on, off = (planned_recipes(study, {"perturbation.enabled": flag}) for flag in (True, False))
    assert not [path for path in off if re.search("twins|repeats|examples/sensitivity", path)]
    assert not [
        path for path in on.keys() - off if not re.search("twins|repeats|examples/|figures/", path)
    ]
    again = {on[path].stage for path in off if on[path].weights and on[path] != off[path]}
    assert again == {"analyse", "follow_course"}
    twins = [recipe for recipe in on.values() if "twin" in recipe.stage]
    assert twins and not any("perturbation.enabled" in recipe.settings for recipe in twins)


def test_cross_check_points_are_distinct_and_stay_when_others_go():
    grid = Grid(2, (1.0, 2.0, 3.0, 4.0, 5.0), (0.0, 0.5), ("none", "limited"))
    assert len(set(grid.sample(1000))) == 2 * 5 * 3
    chosen = grid.sample(3)
    fewer = Grid(2, tuple(sorted({weight for _, weight in chosen})), grid.losses, grid.scenarios)
    assert fewer.sample(3) == chosen


def test_a_single_cross_check_covers_damage_and_homeostasis():
    for loss in (0.1, 0.2, 0.3, 0.4, 0.5):
        ((condition, _),) = Grid(2, (1.0,), (0.0, loss), ("none", "unlimited")).sample(1)
        assert (condition.scenario, condition.loss) == ("unlimited", loss)


def test_too_many_jobs_are_refused():
    with pytest.raises(SettingsError, match=r"at most 250,000 jobs.*Thin the grid"):
        refuse_too_large(
            parse_settings({"realizations": 10_000, "losses": [0.1, 0.2, 0.3]}), STEADY
        )
    with pytest.raises(SettingsError, match="sweep: 10 combinations of 1000 realizations"):
        refuse_too_large(
            parse_settings({"realizations": 1000, "sweep": {"seed": range(10)}}), STEADY
        )


def test_the_limit_on_courses_counts_all_combinations():
    many = {"realizations": 1000, "course": {"enabled": True, "weights": [1, 2, 3]}}
    refuse_too_large(parse_settings(many), COURSE)
    swept = parse_settings(many | {"sweep": {"course.loss_rate": range(100)}})
    with pytest.raises(SettingsError, match=r"course: sweep: 100 .* 900,000 runs"):
        refuse_too_large(swept, COURSE)


def test_resources_follow_engine_size_and_batch(tmp_path):
    def needs(weights=50, **changes):
        grid = {"weights": [1 + n / 100 for n in range(weights)], "batch_width": 5}
        job = Plan(tmp_path, grid, changes).jobs[
            "results/quick/spikes/none/r0/loss0.3/J0-5.parquet"
        ]
        return costs.memory_mb(job), costs.runtime_minutes(job)

    memory, minutes = needs()
    assert memory < 1024 and needs(engine="fast")[1] < minutes > needs(weights=1)[1]
    larger = needs(network={"size_exc": 10_000})
    assert larger[0] > 4 * memory and larger[1] > 50 * minutes


def test_each_further_attempt_asks_for_twice_as_much(tmp_path):
    rules = Plan(tmp_path)._rules
    run = {"scenario": "none", "realization": "0", "loss": "0.3", "batch": "J1.4"}
    for ask in (rules["memory"], rules["minutes"]):
        first, second, third = (ask(run, attempt, "simulate") for attempt in (1, 2, 3))
        assert 4 * first == 2 * second == third > 0


def test_digests_see_code_and_not_its_wording(tmp_path):
    versions = [
        "def f(x):\n    return 2 * x\n",
        '"""Text."""\ndef f(x: int) -> int:  # why\n    """Text."""\n    return (2*x)\n',
        "def f(x):\n    return 3 * x\n",
    ]
    for number, text in enumerate(versions):
        (tmp_path / f"{number}.py").write_text(text)
    first, reworded, changed = (code_digest(tmp_path / f"{number}.py") for number in range(3))
    assert first == reworded != changed


@pytest.mark.parametrize(
    "module", ["jobs.storage.spike_files", "settings.sections", "inputs.wiring", "model.damage"]
)
def test_whatever_a_script_imports_counts_as_its_code(module, monkeypatch):
    script, source_of = ROOT / "workflow/scripts/simulate.py", code._source_of
    before = code_digest(script)
    monkeypatch.setattr(
        code, "_source_of", lambda name: None if name == f"synloss.{module}" else source_of(name)
    )
    assert code_digest(script) != before


def test_a_log_file_gets_few_lines_of_progress(monkeypatch, capsys):
    """One job ends each second, for an hour."""
    done = 0
    monkeypatch.setattr("time.monotonic", lambda: done)
    handler = LogHandler(SimpleNamespace(stdout=True, dryrun=0, verbose=0, debug_dag=0), None)
    for done in range(1, 3601):
        progress = {"event": LogEvent.PROGRESS, "done": done, "total": 3600}
        handler.emit(logging.makeLogRecord(progress))
    first, *between, last = capsys.readouterr().out.splitlines()
    assert (first, last) == ("15 of 3,600 jobs in 00:15", "3,600 of 3,600 jobs in 1:00:00")
    assert 10 < len(between) < 30


@pytest.mark.parametrize("scope", ["network", "neuron"])
def test_the_stated_costs_are_those_of_the_jobs(scope, tmp_path, monkeypatch):
    """No search ends early at a tolerance of 0. At J = 6, no twin can stand in for another run."""
    config = {
        **{"engine": "fast", "realizations": 1, "weights": [6], "losses": [0.3]},
        **{"scenarios": ["unlimited"], "cross_check.points": 0, "examples.enabled": False},
        "homeostasis": {"scope": scope, "tolerance": 0, "max_evaluations": 2, "epochs": 3},
        "perturbation.repeats": 2,
        "capacity": {"enabled": True, "duration": 3000},
        "task": {"enabled": True, "steps": 160, "step": 5},
        "course": {"enabled": scope == "network", "years": 0.3, "window": 200},
    }
    plan, durations, real = Plan(tmp_path, SMALL, config), [], engines._pieces

    def counted(engine, network, *more, **named):
        durations.append(network.duration)
        return real(engine, network, *more, **named)

    monkeypatch.setattr(engines, "_pieces", counted)
    jobs = {path: job for path, job in plan.due().items() if job.point.batch}
    for path, job in jobs.items():
        durations.clear()
        plan.run(path)
        cost = job.cost()
        assert durations == ([cost.duration] * cost.runs if job.stage.simulates else []), path
    assert len({job.stage.name for job in jobs.values()}) >= 11


def test_a_circuits_path_and_reference_rerun_no_simulation(tmp_path):
    def plan(name, reference):
        text = (DATA / "user_files/circuit.yaml").read_text()
        (tmp_path / name).write_text(f"{text}reference: {reference}\n")
        config = {"study": "a", "engine": "fast", "realizations": 1, "losses": [0.5]}
        config |= {"scenarios": ["none"], "simulation.duration": 100, "perturbation.time": 10}
        return Plan(tmp_path, config, {"network.circuit": name, "cross_check.points": 0})

    methods = "results/a/methods.parquet"
    plan("c.yaml", "Smith 2020").run(methods)
    assert not plan("./c.yaml", "Smith 2020").due(methods)
    edited = plan("renamed.yaml", "Jones 2021")
    assert not any(edited.recipes[path].weights for path in edited.run(methods))
    study = synloss.load(tmp_path / "results/a")
    assert "Jones 2021" in study.methods() and len(study.spikes(0.5))


def test_every_file_notes_the_versions_of_packages():
    recipes = planned_recipes().values()
    assert {recipe.versions["numpy"] for recipe in recipes} == {np.__version__}
