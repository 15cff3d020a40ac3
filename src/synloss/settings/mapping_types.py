"""The types of settings that are mappings, whose entries a later layer can set one by one."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from synloss.errors import SettingsError
from synloss.settings.name_types import Flag, Group, Projections
from synloss.settings.names import KINDS, ON_PROJECTIONS, Factors
from synloss.settings.number_types import ROUNDED, GridLoss, Number
from synloss.settings.spellings import is_nothing, plain
from synloss.settings.treatments import UNTREATED
from synloss.settings.validation import Spelling, checked

_POSITIVE = Annotated[Number, ROUNDED, Field(ge=0.001, le=1000)]
_ANY = Annotated[Number, ROUNDED, Field(ge=0, le=1000)]
_FACTORS: dict[str, Any] = {"background": _ANY, "weight": _ANY, "synapses": GridLoss}


def entries(value: Any) -> dict[str, Any]:
    """Return the entries in the order of their names. Null removes one, and a blank one stays."""
    if is_nothing(value):
        return {}
    if not isinstance(value, Mapping):
        raise ValueError
    kept = {str(k): plain(item) for k, item in value.items() if not is_nothing(item) or item == ""}
    return dict(sorted(kept.items()))


def _label(name: str) -> str:
    if name.strip().lower() in ("", UNTREATED):
        raise SettingsError(f"Allowed: any name that is not blank or {UNTREATED}.")
    return name


def _parameter(value: Any) -> Any:
    """Return a number. A few of NEST's parameters are true or false."""
    return checked(Flag if str(value).lower() in ("true", "false") else Number, value)


def _changes(value: Any) -> Factors:
    """Return the factors in the order of their names, with each place in its one spelling."""
    found = {}
    for what, places in entries(value).items():
        if what not in KINDS:
            raise ValueError(f"{what} is unknown.")
        factors: dict[str, float] = {}
        for place, given in entries(places).items():
            if what in ON_PROJECTIONS:
                names = checked(Projections, place, f"A projection in {what}")
            else:
                names = [checked(Group, place, f"A group in {what}")]
            if repeated := factors.keys() & names:
                raise SettingsError(f"{what} has {min(repeated)} twice. Allowed: each once.")
            factor = checked(_FACTORS.get(what, _POSITIVE), given, f"{what}.{place}")
            factors |= dict.fromkeys(names, factor)
        if factors:
            found[what] = dict(sorted(factors.items()))
    return found


_A_CHANGE = f"for any of {', '.join(KINDS)}: a factor for each group or projection"
Changes = Annotated[Factors, Spelling(_changes, allowed=_A_CHANGE)]
Label = Annotated[str, Spelling(_label)]  # of a treatment, a cause or a probe
Parameter = Annotated[Any, Spelling(_parameter)]
Parameters = Annotated[
    dict[str, Parameter], Spelling(entries, allowed="a number for each of some names")
]
