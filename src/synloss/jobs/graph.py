"""Works out any file's recipe from what the rules declare. The graph itself is in the rules."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from synloss.engines import modules as modules_of
from synloss.engines.limits import PACKAGES
from synloss.experiments.record import Cost, Experiment
from synloss.inputs.code.functions import PARAMETERS, digests_behind
from synloss.jobs.code import code_digest, package_versions, release_of
from synloss.jobs.points import GridPoint, Variant
from synloss.jobs.storage.recipe import Recipe
from synloss.settings.names import AUTO
from synloss.settings.schema import KEYS
from synloss.settings.sections import is_within
from synloss.settings.spellings import as_items
from synloss.settings.switches import in_effect


@dataclass(frozen=True, eq=False)
class Stage:
    """What one rule declares: its output, script, inputs, and the settings that it reads."""

    output: str  # with wildcards
    script: Path
    # By name: the stage that makes them, and their points for a job's point.
    inputs: Mapping[str, tuple[Stage, Callable[[GridPoint], Iterable[GridPoint]]]]
    # Keys or sections that the script reads, or functions of the point that give some.
    uses: tuple[str | Callable[[GridPoint], Iterable[str]], ...] = ()
    simulates: bool = False  # whether it runs the study's engine
    other_engines: tuple[str, ...] = ()  # that it runs as well
    alias: str = ""  # its name, if it shares the script of another stage
    modules: tuple[str, ...] = ()  # that it loads by name
    point: Mapping[str, Any] = field(default_factory=dict)  # handed to the script
    files: dict[str, str] = field(default_factory=dict)  # hashes of further files that it reads
    # The experiment whose grid a table records. Of a batch, a job takes only that grid's weights.
    grid: Experiment | None = None
    # If not, a run without targets leaves it out, with all that needs it. So do optional inputs.
    # It may be a function of the variant, as a sweep's combinations may differ.
    enabled: bool | Callable[[Variant], Any] = True

    @property
    def name(self) -> str:
        return self.alias or self.script.stem


class Job(NamedTuple):
    """A stage at one point of the study."""

    stage: Stage
    point: GridPoint

    def is_wanted(self) -> bool:
        """Return whether a run without targets makes this job's file."""
        enabled = self.stage.enabled
        if not (enabled(self.point.variant) if callable(enabled) else enabled):
            return False
        firsts = (next(self.sources(name), None) for name in self.stage.inputs)
        return all(first.is_wanted() for first in firsts if first)

    def cost(self) -> Cost:
        """Return what the job takes for each of its weights, and on which engine."""
        cost, variant = self.point.variant.costs[self.stage.name], self.point.variant
        return cost._replace(engine=cost.engine or variant.engine_for(self.point.treatment))

    def sources(self, name: str | None = None) -> Iterator[Job]:
        """Yield the jobs that make this one's inputs: all of them, or those of one named input."""
        for key, (stage, points) in self.stage.inputs.items():
            if name in (None, key):
                yield from (Job(stage, point) for point in points(self.point))


class Graph:
    """Gives the path and the recipe of jobs, on demand: a cluster job plans only its own file."""

    def __init__(self) -> None:
        self.recipe = cache(self._recipe)
        self._user_digests = cache(digests_behind)
        self._kinds: dict[Any, Recipe] = {}

    def wildcards(self, job: Job) -> dict[str, str]:
        """Return the values of the wildcards in a job's output."""
        names = job.point.wildcards()
        if "{combination}" in job.stage.output:
            names["combination"] = job.point.variant.folder(self.recipe(job).settings)
        return names

    def path(self, job: Job) -> str:
        return job.stage.output.format(**self.wildcards(job))

    def needed(self, targets: Iterable[Job]) -> dict[str, Job]:
        """Return the targets and all jobs that they are made from, by path."""
        found: dict[str, Job] = {}
        waiting = list(targets)
        while waiting:
            job = waiting.pop()
            if found.setdefault(self.path(job), job) is job:
                waiting += job.sources()
        return found

    def _recipe(self, job: Job) -> Recipe:
        stage, point = job
        sources = [self.recipe(source) for source in job.sources()]
        uses = [use for item in stage.uses for use in (item(point) if callable(item) else [item])]
        inherited = {id(source.code): source for source in sources}
        # Jobs of one kind share their settings and code, which keeps large plans small and quick.
        engine = point.variant.engine_for(point.treatment)
        kind = stage, point.variant, engine, point.recording, *uses, *inherited
        if kind not in self._kinds:
            self._kinds[kind] = _shared_part(job, uses, inherited.values(), self._user_digests)
        where = {k: v for k, v in point.place().items() if f"{{{k}}}" in stage.output}
        if sources and not point.batch:  # it reads whole files, so it matters what they cover
            covered = repr([(source.point, source.weights) for source in sources])
            where["sources"] = hashlib.sha256(covered.encode()).hexdigest()[:16]
            # Handed on, so that a reader can tell whether two tables belong together.
            where["grid"] = sources[0].point.get("grid", where["sources"])
        if point.recording:
            where["excerpt"] = list(point.variant.recordings[point.recording])
        grid = vars(point.variant.grids[stage.grid]) if stage.grid else {}
        weights = [w for w in point.weights if w in grid.get("weights", ())] or point.weights
        # Through JSON, so that it equals what a file gives back: lists in place of tuples.
        where |= json.loads(json.dumps({**stage.point, **({} if point.batch else grid)}))
        return replace(self._kinds[kind], point=where, weights=list(weights))


@cache
def _keys_within(name: str) -> list[str]:
    """Return the keys in a section, or the key itself. A misspelled one then fails loudly."""
    return [key for key in KEYS if is_within(key, name)] or [name]


def _shared_part(job: Job, uses: list[str], sources: Iterable[Recipe], user_digests: Any) -> Recipe:
    """Return the settings and code of a job's recipe, those of its sources included."""
    stage, variant = job.stage, job.point.variant
    values = variant.values | {"engine": variant.engine_for(job.point.treatment)}
    # Keys without an effect are left out, so combinations that differ only in those share files.
    settings = in_effect({key: values[key] for use in uses for key in _keys_within(use)})
    engines = (values["engine"], *stage.other_engines) if stage.simulates else ()
    modules = (*stage.modules, *(module for name in engines for module in modules_of(name)))
    code = variant.recordings[job.point.recording].digests() if job.point.recording else {}
    code |= stage.files
    for key in settings.keys() & PARAMETERS:
        code |= user_digests(key, *as_items(settings[key]))
    for engine in engines:
        code |= {name: release_of(name) for name in ("numpy", PACKAGES[engine])}
    for source in sources:
        # With `engine: auto`, the combinations of a sweep differ in their engine and its code.
        named = {given["engine"] for given in (settings, source.settings) if "engine" in given}
        settings |= source.settings | ({"engine": AUTO} if len(named) > 1 else {})
        for name, digest in source.code.items():
            code[name] = "|".join(sorted({*code.get(name, digest).split("|"), *digest.split("|")}))
    settings = {key: settings[key] for key in settings if key not in settings.get("sweep", ())}
    code[stage.name] = code_digest(stage.script, *modules)
    return Recipe(stage.name, settings=settings, code=code, versions=package_versions())
