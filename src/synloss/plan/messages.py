"""What the workflow tells the user before and after the work."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from synloss.plan.costs import runs_per_weight, stored_bytes
from synloss.plan.graph import Graph, Task
from synloss.plan.grid import number_name
from synloss.settings.engine_limits import cautions, has_nest, is_cross_checked
from synloss.settings.schema import Settings
from synloss.storage.table_files import read_rows

_NAMED_FILES, _LISTED_VALUES = 5, 12


def forecast(settings: Settings, graph: Graph, targets: Iterable[Task]) -> str:
    recipes = [graph.recipe(task) for task in graph.needed(targets).values()]
    runs: Counter[str] = Counter()
    for recipe in recipes:
        runs[recipe.stage] += len(recipe.weights) * runs_per_weight(settings, recipe)
    trials = runs.pop("calibrate", 0)
    size = sum(stored_bytes(settings, recipe) for recipe in recipes)
    amount = f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
    dropped = "" if settings.keep_spikes else ", less the spikes that are dropped after analysis"
    weights, losses = (_listed(grid) for grid in (settings.weights, sorted({0, *settings.losses})))
    opening = (
        f"Study {settings.study} on engine {settings.engine}, in all: {runs.total():,} "
        f"simulations and up to {trials:,} calibration runs, in {len(recipes):,} jobs. "
        f"Expect roughly {amount} of disk space{dropped}.\n"
        f"Grid: J = {weights} mV; loss = {losses}; {settings.realizations} realizations."
    )
    return "\n".join([opening, *(f"Warning: {one}" for one in cautions(settings))])


def _listed(grid: Sequence[float]) -> str:
    if len(grid) <= _LISTED_VALUES:
        return ", ".join(map(number_name, grid))
    return f"{_listed(grid[:2])}, … {number_name(grid[-1])} ({len(grid)} values)"


def conclusion(settings: Settings, runs: str, outdated: list[str]) -> str:
    lines = [f"Results are in {Path(runs).resolve().parents[1]}: see tables/ and figures/."]
    if Path(runs).exists() and runs not in outdated:
        lines.append(_calibrations(settings, runs))
    if settings.engine != "nest" and not is_cross_checked(settings):
        cause = "cross_check.points is 0" if has_nest() else "NEST is not installed"
        lines.append(f"These results were not cross-checked, as {cause}.")
    return "\n".join([*lines, *([outdated_warning(outdated)] if outdated else [])])


def outdated_warning(paths: list[str]) -> str:
    more = f" and {len(paths) - _NAMED_FILES} more" if len(paths) > _NAMED_FILES else ""
    return (
        f"Outdated, from other settings or code: {', '.join(paths[:_NAMED_FILES])}{more}. "
        "Run the workflow with them as targets, or delete them."
    )


def _calibrations(settings: Settings, runs: str) -> str:
    scenario = next((name for name in settings.scenarios if name != "none"), None)
    lesioned = [row for row in read_rows([runs]) if row["loss"] > 0]
    rows = [row for row in lesioned if row["scenario"] == scenario]
    limited = sum(row["runaway"] for row in lesioned if row["scenario"] != scenario)
    endings = [row["calibration"] for row in rows]
    return (
        f"Of {len(rows):,} calibrations, "
        f"{endings.count('exhausted') + endings.count('unreachable'):,} missed their tolerance "
        f"({endings.count('unreachable'):,} of them out of reach) and "
        f"{sum(row['runaway'] for row in rows):,} ran away."
        + (f" Under limited homeostasis, {limited:,} ran away." if limited else "")
    )
