"""What all our pydantic models share, and how their errors are put into words."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType
from typing import Annotated, Any, get_args, get_origin

import pydantic

from synloss.errors import SettingsError
from synloss.settings.spellings import is_nothing, plain, shown

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_KEY_FAULTS = {"missing": "missing", "extra_forbidden": "unknown"}  # our words for pydantic's
_adapter = cache(pydantic.TypeAdapter)


class Model(pydantic.BaseModel):
    """Keys that users write. The docstring below a field is its meaning in the manual."""

    model_config = pydantic.ConfigDict(
        extra="forbid", validate_default=True, use_attribute_docstrings=True, defer_build=True
    )

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _read(cls, value: Any, info: pydantic.ValidationInfo) -> Any:
        return _as_meant(cls.model_fields[str(info.field_name)].annotation, value)


@dataclass(frozen=True)
class Spelling(pydantic.BeforeValidator):
    """Reads a value as people type it. If it cannot, it raises ValueError with the cause."""

    allowed: str = ""  # in words, apart from the field's bounds
    unit: str = ""
    options: tuple[str, ...] = ()  # of a choice


def checked(kind: Any, value: Any, name: str = "") -> Any:
    """Return a value of this type, or raise a SettingsError with a line for each fault in it."""
    try:
        return _adapter(kind).validate_python(_as_meant(kind, value))
    except pydantic.ValidationError as error:
        complaints = (_complaint(kind, name, fault) for fault in error.errors())
        raise SettingsError("\n".join(complaints)) from None


def allowed(kind: Any) -> str:
    """Return the values of a type in words, such as "a number in ms, above 0"."""
    bounds = {words: noted(kind, name) for name, words in _BOUNDS.items()}
    limits = " and ".join(f"{words} {at:.15g}" for words, at in bounds.items() if at is not None)
    noun = noted(kind, "allowed") or f"a mapping of {', '.join(_fields(kind)) or 'names'}"
    null = "null, or " if NoneType in _parts(kind) else ""
    return f"{null}{noun}, {limits}" if limits else f"{null}{noun}"


def is_number(kind: Any) -> bool:
    return _parts(kind)[0] in (int, float)


def noted(kind: Any, name: str) -> Any:
    """Return what a type's annotations say under this name, such as `unit` or `ge`, or None."""
    return next((getattr(note, name) for note in _parts(kind)[1:] if hasattr(note, name)), None)


def _as_meant(kind: Any, value: Any) -> Any:
    """Return None for null where the type allows it. Files are read as text, so null is a word."""
    return None if NoneType in get_args(kind) and is_nothing(value) else plain(value)


def _complaint(kind: Any, name: str, fault: Mapping[str, Any]) -> str:
    """Return one of pydantic's errors as "<key> is <value>. <cause> Allowed: <values>."

    A cause that is a SettingsError already says what is allowed.
    """
    path = [str(step) for step in fault["loc"] if step != "[key]"]
    for step in path:  # find the type of the value at fault
        if step in _fields(kind):
            kind = _fields(kind)[step].rebuild_annotation()
        elif get_origin(bare := _parts(kind)[0]) is dict:
            kind = get_args(bare)[1]
    key, cause = ".".join([name, *path] if name else path), fault.get("ctx", {}).get("error", "")
    if fault["type"] == "less_than_equal" and noted(kind, "le") == 1:
        number = float(fault["input"])
        cause = f"For {number:g} %, write {number / 100:g}." if number <= 100 else ""
    if not isinstance(cause, SettingsError):
        cause = f"{cause} Allowed: {allowed(kind)}.".strip()
    value = _KEY_FAULTS.get(fault["type"]) or shown(fault["input"])
    return f"{key} is {value}. {cause}" if key else str(cause)


def _fields(kind: Any) -> dict[str, Any]:
    """Return the fields of a type that is a model, and else none."""
    return getattr(_parts(kind)[0], "model_fields", {})


def _parts(kind: Any) -> list[Any]:
    """Return the bare type, and then all its annotations, with NoneType if it is optional."""
    if get_origin(kind) is Annotated:
        notes = (part for note in kind.__metadata__ for part in getattr(note, "metadata", [note]))
        return [*_parts(kind.__origin__), *notes]
    return [*_parts(get_args(kind)[0]), NoneType] if NoneType in get_args(kind) else [kind]
