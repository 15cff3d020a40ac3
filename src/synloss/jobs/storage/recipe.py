"""A file's recipe: all that decides its content. Stored in the file, it tells if that is stale."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from synloss.settings import Settings
from synloss.settings.sections import flatten, restored

STORED_DEFAULTS = flatten(Settings())


@dataclass(frozen=True)
class Recipe:
    """How one file is made. `settings` and `code` include those of all earlier stages."""

    stage: str
    point: dict[str, Any] = field(default_factory=dict)  # where in the study, or over which grid
    weights: list[float] = field(default_factory=list)  # of a batch
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    code: dict[str, str] = field(default_factory=dict)  # digests, and the versions that count
    versions: dict[str, str] = field(default_factory=dict, compare=False)  # these are only noted

    def to_json(self) -> str:
        return json.dumps(vars(self), sort_keys=True)

    @classmethod
    def from_stamp(cls, stamp: dict[str, Any]) -> Recipe:
        """Return the recipe among a file's metadata, or in what `to_json` has written."""
        return cls(**{key: stamp[key] for key in vars(cls(""))})

    def declared_settings(self) -> Settings:
        """Return the typed settings of this recipe. Reading any other key is an error."""
        return restored(self.settings)
