"""Compares stored files with the recipes that the settings and the code ask for."""

from collections.abc import Iterable
from pathlib import Path

from synloss.errors import DamagedFileError, SettingsError
from synloss.plan.graph import Graph, Task
from synloss.storage.metadata import inspect, recipe_in

DAMAGED = "it is truncated or damaged"


def why_outdated(graph: Graph, task: Task) -> str | None:
    """None for a current file, and for one that is not there."""
    if not Path(task.path).exists():
        return None
    try:
        changes = graph.recipe(task).changes_since(recipe_in(inspect(task.path)))
    except DamagedFileError as error:
        return DAMAGED if error.path == task.path else f"{error.path} is damaged or edited"
    return f"changed: {', '.join(changes)}" if changes else None


def outdated_among(graph: Graph, tasks: Iterable[Task]) -> list[str]:
    def is_outdated(task: Task) -> bool:
        try:
            return bool(why_outdated(graph, task))
        except SettingsError:  # these settings could not make it at all
            return True

    return sorted(task.path for task in tasks if is_outdated(task))
