"""The keys of the atlas."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from synloss.errors import SettingsError
from synloss.settings.mapping_types import Changes, Label, entries
from synloss.settings.name_types import Flag
from synloss.settings.names import Factors
from synloss.settings.number_types import Number, Whole
from synloss.settings.spellings import as_items
from synloss.settings.validation import Model, Spelling, checked


def _range(value: Any) -> list[float]:
    ends = [checked(Number, end) for end in as_items(value)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError
    return ends


def _unpadded(name: str) -> str:
    if name != name.strip():  # no table of recordings could name it
        raise SettingsError("Allowed: a name without spaces at its ends.")
    return name


def _with_effect(changes: Factors) -> Factors:
    if all(factor == 1 for places in changes.values() for factor in places.values()):
        raise ValueError("That changes nothing.")
    return changes


Range = Annotated[list[float], Spelling(_range, allowed="a lower and a higher number")]
Name = Annotated[Label, AfterValidator(_unpadded)]
Effect = Annotated[Changes, AfterValidator(_with_effect)]
_RANGES = Spelling(entries, allowed="a lower and a higher number for each of some measures")
_NAMED = Spelling(entries, allowed="for each name: changes, as in `damage.changes`")


class AtlasKeys(Model):
    enabled: Flag = False
    """Whether a study makes [an atlas](../docs/atlas.md) of `network.circuit` too."""
    circuits: Annotated[Whole, Field(ge=1, le=10_000)] = 300
    """Number of healthy circuits."""
    diseases: Annotated[Whole, Field(ge=1, le=1000)] = 20
    """Number of diseases in each of them."""
    vary: Changes = {}
    """How the circuits differ. Each factor f is drawn between 1/f and f."""
    healthy: Annotated[dict[str, Range], _RANGES] = {}
    """The ranges of a healthy circuit, as in `{rate_exc: [1.5, 8]}`."""
    causes: Annotated[dict[Name, Effect], _NAMED] = {}
    """By name, the changes of each cause at full size."""
    probes: Annotated[dict[Name, Effect], _NAMED] = {}
    """By name, the changes of each light or drug at full size."""
