"""Finds the files of a plan that are outdated, damaged or left over."""

from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import synloss
from synloss.errors import DamagedFileError, SettingsError, StorageError
from synloss.jobs.graph import Graph, Job
from synloss.jobs.points import SHARED
from synloss.jobs.storage.metadata import inspected_recipe, read_stamp
from synloss.jobs.storage.staleness import reasons_to_remake


def why_outdated(graph: Graph, job: Job) -> str | None:
    """Return why a job's file must be made again; None if it is current or not there."""
    if not Path(path := graph.path(job)).exists():
        return None
    try:
        stored = inspected_recipe(path)
    except DamagedFileError as error:
        own = error.path == path
        return "it is truncated or damaged" if own else f"{error.path} is damaged or edited"
    found = reasons_to_remake(graph.recipe(job), stored)
    return f"changed: {', '.join(found)}" if found else None


def replaced_release(graph: Graph, jobs: Iterable[Job]) -> str:
    """Return the number of another release whose results these jobs will replace, or ""."""
    for job in jobs:
        release = _written_by(graph.path(job))
        if release not in ("", synloss.__version__) and why_outdated(graph, job):
            return release
    return ""


def outdated_among(graph: Graph, jobs: Iterable[Job]) -> list[str]:
    """Return the paths of those jobs whose files exist but are outdated."""

    def is_outdated(job: Job) -> bool:
        try:
            return bool(why_outdated(graph, job))
        except SettingsError:  # these settings could not make it at all
            return True

    # In a sweep, even a path takes planning. That is spared for an experiment that has no files.
    has_files, found = cache(_has_files), set()
    for job in (job for job in jobs if has_files(job.stage.output)):
        with suppress(SettingsError):  # the files are another combination's
            found |= {graph.path(job)} if is_outdated(job) else set()
    return sorted(found)


def _has_files(output: str) -> bool:
    """Return whether a table or figure exists, in a sweep for any combination."""
    head, is_swept, tail = output.partition("{combination}/")
    folders = [Path(head)]
    for folder in folders if is_swept else ():  # it grows, level by level
        folders += [*folder.glob("*~*/"), *folder.glob(f"{SHARED}/")]
    return any((folder / tail).exists() for folder in folders)


def left_over(folder: str, planned: Container[str]) -> list[str]:
    """Return our tables and figures that no rule makes any more, since a sweep came or went."""
    found = [*Path(folder).glob("tables/*.parquet"), *Path(folder).glob("figures/*.png")]
    return sorted(str(path) for path in found if str(path) not in planned and _written_by(path))


def _written_by(path: str | Path) -> str:
    """Return the release that has written a file; "" if it is missing, damaged or not ours."""
    try:
        return read_stamp(path)["versions"]["synloss"]
    except StorageError:
        return ""
