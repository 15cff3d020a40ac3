"""The types of settings that are names: choices, groups of neurons, projections and functions.

Whether a circuit has a group is checked later, in synloss.experiments.checks.
"""

from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from synloss.inputs import TABLE_ENDINGS
from synloss.settings.names import GROUP_NAME, PROJECTIONS, ends_of, group_name
from synloss.settings.scenarios import SCENARIOS
from synloss.settings.spellings import as_items, is_nothing
from synloss.settings.validation import Spelling

A_GROUP = "E, I, all, or a population or tag of the circuit"
A_TABLE = f"a table ({', '.join(TABLE_ENDINGS)})"
_KINDS_IN = {"E": "E", "I": "I", "all": "EI"}  # the groups that every circuit has


def one_of(*options: str) -> Spelling:
    """Return the spelling of a choice, which may be in upper or lower case."""
    words = f"one of {', '.join(options)}"
    return Spelling(lambda value: _chosen(options, value), allowed=words, options=options)


def some_of(*options: str) -> Spelling:
    """Return the spelling of several choices. They come back once each, in the options' order."""

    def read(value: Any) -> list[str]:
        return sorted({_chosen(options, item) for item in listed(value)}, key=options.index)

    return Spelling(read, allowed=f"one or more of {', '.join(options)}")


def function(*options: str, or_table: bool = False) -> Spelling:
    """Return the spelling of file.py:function, for which Python may give the function itself."""

    def read(value: Any) -> Any:
        if callable(value):
            return value
        file, _, name = (text := str(value).strip()).rpartition(":")
        is_table = or_table and text.lower().endswith(TABLE_ENDINGS)
        if is_table or (file.endswith(".py") and name.isidentifier()):
            return str(Path(text))  # one spelling for mine.py and ./mine.py
        if text.lower() not in options:
            raise ValueError
        return text.lower()

    words = " or ".join([*options, "file.py:function"])
    return Spelling(read, allowed=f"{words} or {A_TABLE}" if or_table else words)


def functions(*options: str) -> Spelling:
    """Return the spelling of a list of the user's functions, and of `options`, which name ours."""
    each: Any = function(*options)

    def read(value: Any) -> tuple[Any, ...]:
        return () if is_nothing(value) else tuple(dict.fromkeys(map(each.func, as_items(value))))

    return Spelling(read, allowed=f"a list; each {each.allowed}")


def listed(value: Any) -> list[Any]:
    """Return the items of a list that must have some."""
    if not (items := as_items(value)):
        raise ValueError("The list is empty.")
    return items


def typed_ends(name: str) -> tuple[str, str]:
    """Return the source and the target group of one projection, as it may be typed."""
    words = name.split()
    source, target = ends_of(words[0].upper() if len(words) == 1 else " ".join(words))
    return _group(source), _group(target)


def _chosen(options: Iterable[str], value: Any) -> str:
    for option in options:
        if str(value).strip().lower() == option.lower():  # YAML may have made None of "none"
            return option
    raise ValueError


def _group(value: Any) -> str:
    if not (isinstance(value, str) and GROUP_NAME.fullmatch(value.strip())):
        raise ValueError
    return group_name(value.strip())


def _groups(value: Any) -> list[str]:
    """Return groups once each and in order, with `all` as E and I."""
    names = map(_group, _names(value))
    return sorted({part for name in names for part in _KINDS_IN.get(name, [name])})


def _projections(value: Any) -> list[str]:
    """Return projections in order. Those between E, I and all come back as EE, EI, IE and II."""
    names: set[str] = set()
    for source, target in map(typed_ends, _names(value)):
        if {source, target} <= _KINDS_IN.keys():
            names.update(map("".join, product(_KINDS_IN[target], _KINDS_IN[source])))
        else:
            names.add(f"{source} to {target}")
    return sorted(names, key=lambda name: (name not in PROJECTIONS, name))


def _names(value: Any) -> list[str]:
    """Return the names in a list. A table of a sweep joins them with a plus sign."""
    items = listed(value)
    if not all(isinstance(item, str) for item in items):
        raise ValueError
    return "+".join(items).split("+")


Names = tuple[str, ...]
Flag = Annotated[bool, Spelling(lambda value: str(value).strip(), allowed="true or false")]
Scenarios = Annotated[Names, some_of(*SCENARIOS)]
Group = Annotated[str, Spelling(_group, allowed=A_GROUP)]
Groups = Annotated[Names, Spelling(_groups, allowed=f"one or more of {A_GROUP}")]
Projections = Annotated[
    Names,
    Spelling(_projections, allowed=f"one or more of {', '.join(PROJECTIONS)}, or such as PV to E"),
]
