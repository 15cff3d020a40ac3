"""The keys of the comparison with recordings."""

from typing import Annotated, Any

from synloss.inputs import TABLE_ENDINGS
from synloss.inputs.recordings.measure_names import RATE_COLUMNS, READY_ONLY, SHARES
from synloss.settings.mapping_types import entries
from synloss.settings.name_types import A_GROUP, A_TABLE, Group, Names, listed
from synloss.settings.names import GROUP_NAME, group_name
from synloss.settings.validation import Model, Spelling

_COMPARABLE = (
    "one or more of rate, rate_exc, rate_inh, a group's such as rate_PV, cv, lv, correlation, "
    "lfp_median, lfp_exponent, and up to four shares such as lfp_theta"
)


def _measure(value: Any) -> str:
    """Return the name of a measure that does not grow with the number of units."""
    head, _, group = (name := str(value).strip()).partition("_")
    if name.lower() in (*RATE_COLUMNS.values(), "cv", "lv", "correlation", *READY_ONLY):
        return name.lower()
    if head.lower() == "rate" and GROUP_NAME.fullmatch(group):
        return RATE_COLUMNS.get(group_name(group), f"rate_{group}")
    cause = "grows with the number of units" if name == "fano" else "cannot be compared"
    raise ValueError(f"{name} {cause}.")


def _measures(value: Any) -> Names:
    names = tuple(dict.fromkeys(map(_measure, listed(value))))
    if set(SHARES) <= set(names):
        raise ValueError("The five shares sum to 1, so one of them tells nothing more.")
    return names


def _text(value: Any) -> str:
    if isinstance(value, dict | list | tuple) or not (text := str(value).strip()):
        raise ValueError
    return text


def _table(value: Any) -> str:
    if not (path := str(value).strip()).lower().endswith(TABLE_ENDINGS):
        raise ValueError
    return path


UnitLabel = Annotated[str, Spelling(str.strip)]
Types = Annotated[dict[UnitLabel, Group], Spelling(entries, allowed=f"for each label: {A_GROUP}")]


class Recordings(Model):
    table: Annotated[str, Spelling(_table, allowed=A_TABLE)] | None = None
    """[Your recordings](../docs/recordings.md), with a row for each, to compare the study with."""
    control: Annotated[str, Spelling(_text, allowed="any text")] = "control"
    """The value in its column `condition` that stands for the intact network."""
    measures: Annotated[Names, Spelling(_measures, allowed=_COMPARABLE)] | None = None
    """What is compared. Null takes the rate of each type of unit, or else `rate`."""
    types: Types = {}
    """The groups that the labels of your units stand for, as in `{RS: E, FS: PV}`."""
    atlas: Annotated[str, Spelling(_text, allowed="the folder of a study")] | None = None
    """The study whose atlas the diagnosis uses. Null takes this study's atlas, or else ours."""
