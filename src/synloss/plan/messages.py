"""What the workflow tells the user before and after the work."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from synloss.engines import is_installed
from synloss.plan.checks import is_cross_checked, warnings_about
from synloss.plan.costs import runs_per_weight, stored_bytes
from synloss.plan.graph import Graph, Task
from synloss.plan.grid import number_name
from synloss.settings.model import spelled
from synloss.settings.scenarios import MISSED, is_compensated
from synloss.settings.schema import Settings
from synloss.settings.sweeps import combinations
from synloss.storage.table_files import read_rows

_NAMED_FILES, _LISTED_VALUES = 5, 12


def forecast(settings: Settings, graph: Graph, tasks: Iterable[Task]) -> str:
    jobs = [(task.point.settings, graph.recipe(task)) for task in tasks]
    runs: Counter[str] = Counter()
    for own, recipe in jobs:
        runs[recipe.stage] += len(recipe.weights) * runs_per_weight(own, recipe)
    trials = runs.pop("calibrate", 0) + runs.pop("adapt", 0)
    size = sum(stored_bytes(*job) for job in jobs)
    amount = f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
    dropped = "" if settings.keep_spikes else ", less the spikes that are dropped after analysis"
    weights, losses = (_listed(grid) for grid in (settings.weights, sorted({0, *settings.losses})))
    opening = (
        f"Study {settings.study} on engine {settings.engine}, in all: {runs.total():,} "
        f"simulations and up to {trials:,} calibration runs, in {len(jobs):,} jobs. "
        f"Expect roughly {amount} of disk space{dropped}.\n"
        f"Grid: J = {weights} mV; loss = {losses}; {settings.realizations} realizations."
    )
    if settings.sweep:
        lists = (f"{key} = {', '.join(map(spelled, own))}" for key, own in settings.sweep.items())
        opening += f"\nSweep: {'; '.join(lists)}; {len(combinations(settings.sweep))} combinations."
    return "\n".join([opening, *(f"Warning: {one}" for one in warnings_about(settings))])


def _listed(grid: Sequence[float]) -> str:
    if len(grid) <= _LISTED_VALUES:
        return ", ".join(map(number_name, grid))
    return f"{_listed(grid[:2])}, … {number_name(grid[-1])} ({len(grid)} values)"


def conclusion(settings: Settings, folder: str, outdated: list[str], command: str = "") -> str:
    """`command` is the one that would write the report."""
    places = "tables/, figures/ and sweep/" if settings.sweep else "tables/ and figures/"
    lines = [f"Results are in {Path(folder).resolve()}: see {places}."]
    for name, describe in (("runs", _calibrations), ("claims", _verdicts)):
        if Path(path := f"{folder}/tables/{name}.parquet").exists() and path not in outdated:
            lines.append(describe(settings, path))
    if command and not outdated:
        lines.append(f"For the report: {command}")
    if settings.engine != "nest" and not is_cross_checked(settings):
        cause = "cross_check.points is 0" if is_installed("nest") else "NEST is not installed"
        lines.append(f"These results were not cross-checked, as {cause}.")
    return "\n".join([*lines, *([outdated_warning(outdated)] if outdated else [])])


def outdated_warning(paths: list[str]) -> str:
    return (
        f"Outdated, from other settings or code: {_first_of(paths)}. "
        "Run the workflow with them as targets, or delete them."
    )


def left_over_warning(paths: list[str]) -> str:
    return f"Left from another sweep, or from before this one: {_first_of(paths)}. Delete them."


def _first_of(paths: list[str]) -> str:
    more = f" and {len(paths) - _NAMED_FILES} more" if len(paths) > _NAMED_FILES else ""
    return ", ".join(paths[:_NAMED_FILES]) + more


def _over(settings: Settings) -> str:
    """The counts are of table rows, so what combinations share is counted for each."""
    return ", summed over all combinations" * bool(settings.sweep)


def _verdicts(settings: Settings, claims: str) -> str:
    counts = Counter(row["verdict"] for row in read_rows([claims]) if row["kind"] == "paper")
    return (
        f"The paper's claims{_over(settings)}: {counts['holds']} hold, {counts['fails']} fail, "
        f"{counts['inconclusive']} inconclusive, {counts['not tested']} not tested."
    )


def _calibrations(settings: Settings, runs: str) -> str:
    scenario = next(filter(is_compensated, settings.scenarios), None)
    lesioned = [row for row in read_rows([runs]) if row["loss"] > 0]
    rows = [row for row in lesioned if row["scenario"] == scenario]
    limited = sum(row["runaway"] for row in lesioned if row["scenario"] != scenario)
    endings = [row["calibration"] for row in rows]
    return (
        f"Of {len(rows):,} calibrations{_over(settings)}, "
        f"{sum(map(endings.count, MISSED)):,} missed their tolerance "
        f"({endings.count('unreachable'):,} of them out of reach) and "
        f"{sum(row['runaway'] for row in rows):,} ran away."
        + (f" Under limited homeostasis, {limited:,} ran away." if limited else "")
    )
