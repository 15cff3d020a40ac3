"""Other people's rules, workflows and profiles. The examples are those of docs/extending.md."""

import os
import platform
import re
import sys

import pyarrow.parquet as pq
import pytest
import yaml
from helpers import ROOT
from project import RUNS, TINY, Project, copy_checkout, example, execute, outputs_in

from synloss.settings.layers import merge

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores=1"]
SMALLEST = {"losses": [0], "weights": [1]}


def backdate(project):
    """Older than the scripts, and each file older than those that it was made from."""
    order = ["calibration", "spikes", "twins", "measures", "examples", "tables", "figures"]
    for path in project.path("").rglob("*.*"):
        stage = path.relative_to(project.path("")).parts[0]
        date = 1e9 - 100 * (order.index(stage) if stage in order else 0)
        os.utime(path, (date, date))


@pytest.mark.slow
def test_own_rules_have_all_of_snakemakes_triggers(empty, tmp_path):
    checkout = copy_checkout(tmp_path / "clone")
    project, rule = Project(empty.folder, checkout).configure(SMALLEST), example(0)
    original, names = (checkout / "Snakefile").read_text(), ["active_runs", "included"]

    def run(rule, *options):
        (checkout / "mine.smk").write_text(rule.replace(*names))
        (checkout / "Snakefile").write_text(f'{original}{rule}include: "mine.smk"\n')
        return outputs_in(project.run(*names, "--force-use-threads", "--verbose", *options))

    def values():
        return {project.path(f"{name}.txt").read_text() for name in names}

    run(rule)
    first = values()
    project.configure(SMALLEST, {"network": {"g": 4}}).run(RUNS)
    own = run(rule)
    assert first != values() == {f"{project.table('runs').rate.mean()}\n"} and len(own) == 2
    assert run(rule, "-n") == set()
    assert run(rule.replace("least_rate=1.0", "least_rate=1000"), "-n") == own
    assert run(rule.replace("mean()", "sum()"), "-n") == own


def test_another_workflow_imports_ours_with_its_own_config(finished, tmp_path):
    def mean_rate(*changes):
        own = {"mine": 1, "synloss": merge([TINY, SMALLEST, *changes])}
        (tmp_path / "lab.yaml").write_text(yaml.safe_dump(own))
        execute(SNAKEMAKE, tmp_path)
        return float((tmp_path / "mean_rate.txt").read_text())

    (tmp_path / "Snakefile").write_text(example(1))
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("not: ours")
    assert mean_rate() == pytest.approx(finished.table("runs").rate[0])
    assert "Nothing to be done" in execute(SNAKEMAKE, tmp_path)
    assert mean_rate({"seed": 2}) != pytest.approx(finished.table("runs").rate[0])


def test_two_modules_side_by_side_with_prefix_and_resources(project):
    modules = {"old": (TINY, ""), "new": (TINY | {"seed": 2}, "    prefix: 'other'\n")}
    text = "from synloss import SNAKEFILE\n" + "".join(
        f"module {name}:\n    snakefile: SNAKEFILE\n    config: {config!r}\n{more}"
        f"use rule * from {name} exclude figure_rate as {name}_*\n"
        for name, (config, more) in modules.items()
    )
    text += "use rule simulate from old as old_simulate with:\n    resources: mem_mb=1234\n"
    (project.folder / "Snakefile").write_text(text)
    assert "Nothing to be done" in execute([*SNAKEMAKE, "-n", "old_all"], project.folder)
    target = "other/results/tiny/twins/intact/r0/loss0/J0-2.parquet"
    execute([*SNAKEMAKE, target], project.folder)
    assert b'"seed": 2' in pq.read_metadata(project.folder / target).metadata[b"synloss"]
    log = execute([*SNAKEMAKE, "-n", "old_runs", "--forcerun=old_simulate"], project.folder)
    assert "mem_mb=1234" in log and "other/" not in log


def test_a_workflow_that_includes_ours_may_set_the_config(project):
    text = f"configfile: 'study.yaml'\nconfig['seed'] = 2\ninclude: '{ROOT}/Snakefile'\n"
    (project.folder / "Snakefile").write_text(text)
    assert "results/tiny/calibration/r0/loss0.5/J0-2.parquet and its like anew (changed: seed)" in (
        execute([*SNAKEMAKE, "-n", "all"], project.folder)
    )


def test_old_dates_rerun_nothing_with_an_own_profile_or_from_python(project):
    backdate(project)
    (project.folder / "profiles/default").mkdir(parents=True)
    (project.folder / "profiles/default/config.yaml").write_text("keep-going: true")
    assert project.planned() == set()
    program = f"""
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, OutputSettings, ResourceSettings
with SnakemakeApi(OutputSettings()) as api:
    given = ConfigSettings(configfiles=[Path("study.yaml")], config={{"figures": {{"raster_window": 9}}}})
    flow = api.workflow(ResourceSettings(cores=1), given, snakefile=Path("{ROOT}/Snakefile"))
    flow.dag().execute_workflow(executor="dryrun")
"""  # noqa: E501
    log = execute([sys.executable, "-c", program], project.folder)
    assert outputs_in(log) == {"figures/rasters.png"}


def test_shuffled_dates_hide_no_outdated_job_and_no_cascade(project):
    backdate(project)
    os.utime(project.path("figures/variance.png"), (4e9, 4e9))
    project.configure({"figures": {"colormap": "magma"}})
    spikes = "spikes/none/r0/loss0.5/J0-2.parquet"
    planned = project.planned("all", "--forcerun", f"results/tiny/{spikes}")
    assert {spikes, "tables/claims.parquet", "figures/variance.png"} < planned
    assert not [path for path in planned if "limited" in path]


def test_a_snakemake_that_ignores_our_shim_still_renews_what_is_outdated(project, tmp_path):
    checkout = copy_checkout(tmp_path / "clone")
    shims = checkout / "workflow/rules/shims.smk"
    assert '"checkpoint_target"' in shims.read_text()
    shims.write_text(shims.read_text().replace('"checkpoint_target"', '"unknown"'))
    for script in checkout.glob("workflow/scripts/*.py"):
        os.utime(script, (1e9, 1e9))
    project.configure({"analysis": {"fano_bin": 20}})
    assert project.planned() <= Project(project.folder, checkout).planned()


def test_options_count_when_they_come_from_a_profile(project):
    def with_profile(options, *arguments, **outcome):
        (project.folder / "mine").mkdir(exist_ok=True)
        (project.folder / "mine/config.yaml").write_text(options)
        return project.run("--profile=mine", *arguments, **outcome)

    assert "results/1.10/tables" in with_profile("config: [study=1.10]", "-n")
    project.configure({"seed": 2})
    assert "No report of these results" in with_profile("report: r.html", fails=True)
    assert not (project.folder / "r.html").exists()


@pytest.mark.parametrize("recipe", ["not JSON", "[]", '{"format_version": 1, "versions": {}}'])
def test_a_file_with_an_unreadable_recipe_is_named_and_made_anew(project, recipe):
    name = "measures/none/r0/loss0.5/J0-2.parquet"
    table = pq.read_table(project.path(name)).replace_schema_metadata({"synloss": recipe})
    pq.write_table(table, project.path(name))
    log = project.run("--dry-run")
    assert f"Will make results/tiny/{name} anew (it is truncated or damaged)" in log
    assert {name, "tables/runs.parquet"} < outputs_in(log)


def test_a_passing_read_error_stops_the_run_and_replaces_nothing(project):
    program = """
import pathlib, snakemake.cli
def failing(path, *arguments, really=pathlib.Path.open, **options):
    if "spikes/none" in str(path):
        raise OSError(5, "Input/output error")
    return really(path, *arguments, **options)
pathlib.Path.open = failing
snakemake.cli.main()
"""
    log = execute([sys.executable, "-c", program, *project.command()[3:]], project.folder, True)
    assert "Cannot read results/tiny/spikes/none/r0/loss0.5/J0-2.parquet: Input/output" in log
    assert "Will make" not in log and not outputs_in(log)


def test_a_misspelled_point_is_never_taken_for_a_source(project):
    (path := project.path("spikes/none/r0/loss0.50/J1.parquet")).parent.mkdir()
    path.touch()
    assert "without spare zeros" in project.run(path.relative_to(project.folder), fails=True)


def test_the_stage_in_the_architecture_page_works(project, tmp_path):
    checkout, page = copy_checkout(tmp_path / "clone"), (ROOT / "docs/architecture.md").read_text()
    with (checkout / "workflow/rules/tables.smk").open("a") as rules:
        rules.write(example(0, "architecture.md"))
    script = re.search(r"```python\n(.*?)```", page, re.S)[1]
    (checkout / "workflow/scripts/busy_runs.py").write_text(script)
    assert Project(project.folder, checkout).made() == {"tables/busy_runs.parquet"}
    assert 0 < len(project.table("busy_runs")) == (project.table("runs").rate > 5).sum()


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc reads these variables")
def test_a_job_reuses_the_memory_that_it_has_freed(tmp_path):
    (tmp_path / "job.py").write_text(
        "import resource\n"
        "def page_faults():\n"
        "    buffers = [bytearray(1 << 20) for _ in range(20)]\n"
        "    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt\n"
        "first, second = page_faults(), page_faults()\n"
        "open(snakemake.output[0], 'w').write(str(second - first))"
    )
    (tmp_path / "Snakefile").write_text(
        f"include: '{ROOT}/Snakefile'\nrule mine:\n    output: 'seen'\n    script: 'job.py'\n"
    )
    execute([*SNAKEMAKE, "seen"], tmp_path)
    assert int((tmp_path / "seen").read_text()) < 500  # the buffers have 5,000 pages


def test_scripts_start_with_few_collections_even_from_an_environment_with_a_space(tmp_path):
    (prefix := tmp_path / "my env").symlink_to(sys.prefix)
    script = "import gc, synloss\nopen(snakemake.output[0], 'w').write(str(gc.get_threshold()[0]))"
    (tmp_path / "job.py").write_text(script)
    (tmp_path / "Snakefile").write_text(
        f"include: '{ROOT}/Snakefile'\nrule mine:\n    output: 'seen'\n    script: 'job.py'\n"
    )
    execute([prefix / "bin/python", *SNAKEMAKE[1:], "seen"], tmp_path)
    assert (tmp_path / "seen").read_text() == "100000"
    assert list(tmp_path.glob(".snakemake/env-*"))


@pytest.mark.parametrize("options", [[], ["--max-jobs-per-timespan=7/1s"]])
def test_the_scheduler_limits_the_rate_of_jobs_only_on_request(tmp_path, options):
    hook = "onsuccess:\n    print('limited:', workflow.scheduler.job_rate_limiter is not None)\n"
    (tmp_path / "Snakefile").write_text(f"include: '{ROOT}/Snakefile'\n{hook}")
    log = execute([*SNAKEMAKE, "exponential_fit", *options], tmp_path)
    assert f"limited: {bool(options)}" in log
