"""Joins the study's plan (synloss.plan) to Snakemake.

Snakemake's own triggers miss changes in imported code, and all changes once .snakemake/ is gone.
So every output stores its recipe, and is rerun exactly when that differs from the one planned.
"""

import os
import re
import sys
import zlib
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

from synloss.errors import SynlossError
from synloss.figures.catalogue import FIGURES
from synloss.plan import costs
from synloss.plan.freshness import DAMAGED, outdated_results, why_outdated
from synloss.plan.messages import conclusion, forecast, outdated_warning, refuse_outdated_targets
from synloss.plan.overview import overview
from synloss.plan.study import Study
from synloss.settings.consistency import capacity_complaints
from synloss.settings.files import merge, read_config, refuse_decimal_commas
from synloss.settings.parsing import parse_settings, refuse
from synloss.settings.schema import Settings

HOME = Path(workflow.basedir)
ENVIRONMENT = str(HOME / "envs/environment.yaml")
# Cluster jobs read this file again, maybe hours later. They must not see a config edited since.
FROZEN_SETTINGS = "SYNLOSS_FROZEN_SETTINGS"
OPTIONS = {argument.partition("=")[0] for argument in sys.argv}
REASONS_GIVEN = set()


def say(message):
    print(message, file=sys.stderr, flush=True)


@contextmanager
def readable_errors():
    try:
        yield
    except SynlossError as error:
        sys.exit(f"synloss cannot start:\n{error}")


def shell_safe_python():
    """Snakemake and its executors put this path into shell commands unquoted."""
    python, prefix = Path(sys.executable), Path(sys.prefix)
    if re.fullmatch(r"[\w@%+=:,./-]+", sys.executable) or not python.is_relative_to(prefix):
        return sys.executable
    link = Path(".snakemake", f"env-{zlib.crc32(os.fsencode(prefix)):x}")
    link.parent.mkdir(exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(prefix)
    return str(link / python.relative_to(prefix))


def load_settings():
    if not workflow.is_main_process and FROZEN_SETTINGS in os.environ:
        return Settings.model_validate_json(os.environ[FROZEN_SETTINGS])
    given = workflow.config_settings
    own, bundled = Path("config/config.yaml"), HOME / "config/config.yaml"
    base = [] if given.replace_workflow_config else [own if own.exists() else bundled]
    layers = [read_config(Path(path)) for path in (*base, *given.configfiles)]
    refuse_decimal_commas(sys.argv)
    settings = parse_settings(merge([*layers, given.config]))
    os.environ[FROZEN_SETTINGS] = settings.model_dump_json()
    return settings


def load_study():
    with readable_errors():
        study = Study(load_settings(), HOME / "workflow/scripts")
        config.clear()
        config.update(study.settings.model_dump(mode="json"))
        if OPTIONS & {"--report", "--reporter"} and "--report-after-run" not in OPTIONS:
            refuse_outdated_targets(study)
            config["overview"] = overview(study)
        elif workflow.is_main_process:
            say(forecast(study))
    return study


def conclude():
    say(conclusion(STUDY))
    if "--report-after-run" in OPTIONS:
        config["overview"] = overview(STUDY)


def default_targets():
    """With their CSV and PDF companions, so that a deleted one is made again."""
    paths = [Path(task.path) for task in STUDY.targets]
    with_csv = [path for path in paths if path.stem in ("summary", "claims", "cross_check")]
    pdfs = [path.with_suffix(".pdf") for path in paths if path.suffix == ".png"]
    return [str(path) for path in (*paths, *pdfs, *(p.with_suffix(".csv") for p in with_csv))]


def task_at(pattern, wildcards):
    path = pattern.format(**wildcards)
    if path not in STUDY.tasks:
        raise WorkflowError(f"{path} is not part of this study. Add its point to the config.")
    return STUDY.tasks[path]


def rerun_if_outdated(task):
    with readable_errors():
        if task.recipe.stage == "capacity":  # may be asked for without being enabled
            refuse(capacity_complaints(STUDY.settings))
        reason = why_outdated(task)
    if reason:
        workflow.dag.forcefiles.add(task.path)
        kind = task.path if reason == DAMAGED else (task.recipe.stage, reason)
        if kind not in REASONS_GIVEN:
            REASONS_GIVEN.add(kind)
            others = "" if reason == DAMAGED else " and its like"
            say(f"Will make {task.path}{others} anew ({reason}).")


@cache
def is_forced(task):
    """Whether --forcerun names this task or one that it is made from."""
    named = workflow.dag_settings.forcerun
    rules = [rule for rule in workflow.rules if rule.name in named]
    sources = (source for group in task.inputs.values() for source in group)
    forced = task.path in named or any(rule.is_producer(task.path) for rule in rules)
    return forced or any(map(is_forced, sources))


def as_input(task):
    """Recipes decide on reruns, and file dates do not. Only a forced rerun cascades."""
    forced = workflow.dag_settings.forcerun and is_forced(task)
    return task.path if forced else ancient(task.path)


def inputs(pattern):
    def planned(wildcards):
        task = task_at(pattern, wildcards)
        if workflow.is_main_process:
            rerun_if_outdated(task)
        return {name: [*map(as_input, group)] for name, group in task.inputs.items()}

    return unpack(planned)


def recipe(pattern):
    return lambda wildcards: task_at(pattern, wildcards).recipe.to_json()


def resource(estimate, pattern):
    return lambda wildcards, attempt: estimate(
        STUDY.settings, task_at(pattern, wildcards).recipe, attempt
    )


def memory(pattern):
    return resource(costs.memory_mb, pattern)


def minutes(pattern):
    return resource(costs.runtime_minutes, pattern)


def spike_file(pattern):
    return pattern if STUDY.settings.keep_spikes else temp(pattern)


def warn_of_outdated_results():
    if outdated := outdated_results(STUDY):
        say(outdated_warning(outdated))


sys.executable = shell_safe_python()
STUDY = load_study()
FILES = STUDY.files


wildcard_constraints:
    scenario="[a-z]+",
    realization=r"\d+",
    loss=r"[\d.]+",
    batch=r"J[\d.-]+",
