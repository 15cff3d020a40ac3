"""Compares stored files with the recipes that the settings and the code ask for."""

from collections.abc import Container, Iterable
from pathlib import Path

from synloss.errors import DamagedFileError, SettingsError, StorageError
from synloss.plan.graph import Graph, Task
from synloss.storage.metadata import inspect, read_stamp, recipe_in

DAMAGED = "it is truncated or damaged"


def why_outdated(graph: Graph, task: Task) -> str | None:
    """Return why a task's file must be made again; None if it is current or not there."""
    if not Path(path := graph.path(task)).exists():
        return None
    try:
        changes = graph.recipe(task).changes_since(recipe_in(inspect(path)))
    except DamagedFileError as error:
        return DAMAGED if error.path == path else f"{error.path} is damaged or edited"
    return f"changed: {', '.join(changes)}" if changes else None


def outdated_among(graph: Graph, tasks: Iterable[Task]) -> list[str]:
    """Return the paths of those tasks whose files exist but are outdated."""

    def is_outdated(task: Task) -> bool:
        try:
            return bool(why_outdated(graph, task))
        except SettingsError:  # these settings could not make it at all
            return True

    return sorted({graph.path(task) for task in tasks if is_outdated(task)})


def left_over(folder: str, planned: Container[str]) -> list[str]:
    """Return our tables and figures that no rule makes any more, since a sweep came or went."""
    found = [*Path(folder).glob("tables/*.parquet"), *Path(folder).glob("figures/*.png")]
    return sorted(str(path) for path in found if str(path) not in planned and _is_ours(path))


def _is_ours(path: Path) -> bool:
    try:
        return bool(read_stamp(path))
    except StorageError:
        return False
