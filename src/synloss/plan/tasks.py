"""A task is one job: the file that it makes, by which recipe, from which other files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synloss.plan.code import code_digest, release_of
from synloss.recipe import Recipe
from synloss.settings import Settings
from synloss.settings.parsing import flatten


@dataclass(frozen=True, eq=False)
class Task:
    path: str
    recipe: Recipe
    inputs: Mapping[str, Sequence[Task]]


class Tasks(dict[str, Task]):
    """All tasks of a study, by path."""

    def __init__(self, settings: Settings, scripts: Path) -> None:
        super().__init__()
        self._values = flatten(settings)
        self._scripts = scripts
        self._shared: dict[Any, tuple[dict[str, Any], dict[str, str]]] = {}

    def add(
        self,
        stage: str,
        path: str,
        uses: tuple[str, ...] = (),
        inputs: Mapping[str, Sequence[Task]] | None = None,
        point: Mapping[str, Any] | None = None,
        weights: Iterable[float] = (),
        modules: tuple[str, ...] = (),
        packages: tuple[str, ...] = (),
    ) -> Task:
        """`stage` names the script, and `uses` the settings or sections that it reads itself.

        `modules` are those that it loads by name, `packages` those whose arithmetic it relies on.
        """
        if path not in self:
            inputs = inputs or {}
            sources = {id(t.recipe.code): t.recipe for group in inputs.values() for t in group}
            # Tasks of one kind share their two mappings, which keeps large plans small and quick.
            kind = (stage, uses, modules, packages, *sources)
            if kind not in self._shared:
                self._shared[kind] = self._own(stage, uses, modules, packages)
                for source in sources.values():
                    self._shared[kind][0].update(source.settings)
                    self._shared[kind][1].update(source.code)
            recipe = Recipe(stage, dict(point or {}), list(weights), *self._shared[kind])
            self[path] = Task(path, recipe, inputs)
        return self[path]

    def _own(
        self, stage: str, uses: tuple[str, ...], modules: tuple[str, ...], packages: tuple[str, ...]
    ) -> tuple[dict[str, Any], dict[str, str]]:
        settings = {k: v for k, v in self._values.items() if k in uses or k.split(".")[0] in uses}
        code = {stage: code_digest(self._scripts / f"{stage}.py", *modules)}
        return settings, code | {name: release_of(name) for name in packages}
