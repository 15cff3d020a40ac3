"""Compares stored files with the recipes that the settings and the code ask for."""

from pathlib import Path

from synloss.errors import StorageError
from synloss.plan.study import Study
from synloss.plan.tasks import Task
from synloss.storage.metadata import NewerFormatError, read_recipe

DAMAGED = "it is truncated or damaged"


def why_outdated(task: Task) -> str | None:
    """None for a current file, and for one that is not there."""
    if not Path(task.path).exists():
        return None
    try:
        changes = task.recipe.changes_since(read_recipe(task.path))
    except NewerFormatError:
        raise
    except StorageError:
        return DAMAGED
    return f"changed: {', '.join(changes)}" if changes else None


def outdated_results(study: Study) -> list[str]:
    """The tables and figures on disk that other settings or other code made."""
    root = Path(study.files.root)
    paths = [
        path.as_posix() for path in (*root.glob("tables/*.parquet"), *root.glob("figures/*.png"))
    ]
    retired = [study.files.table("cross_check")]  # not planned for every engine
    return sorted(
        path
        for path in paths
        if (why_outdated(study.tasks[path]) if path in study.tasks else path in retired)
    )
