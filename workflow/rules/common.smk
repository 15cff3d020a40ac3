# Gives the rules their inputs, recipes and resources from the study's plan.
#
# Snakemake's own triggers miss changes in imported code, and all changes once .snakemake/ is gone.
# So every output stores its recipe, and is rerun exactly when that differs from the one planned.

from pathlib import Path

from snakemake.exceptions import WorkflowError

from synloss.plan import costs
from synloss.plan.freshness import DAMAGED, why_outdated
from synloss.settings.consistency import capacity_complaints
from synloss.settings.parsing import refuse

FILES = STUDY.files
ENVIRONMENT = str(HOME / "envs/environment.yaml")
REASONS_GIVEN = set()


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


def inputs(pattern):
    def planned(wildcards):
        task = task_at(pattern, wildcards)
        if workflow.is_main_process:
            rerun_if_outdated(task)
        return {name: [one.path for one in group] for name, group in task.inputs.items()}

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


wildcard_constraints:
    scenario="[a-z]+",
    realization=r"\d+",
    loss=r"[\d.]+",
    batch=r"J[\d.-]+",
