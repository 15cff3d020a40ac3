"""The kinds of value that a setting can take, such as a number, a name or a grid.

Each kind parses a value as people type it, and describes what it allows for error messages.
"""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from unicodedata import category

import numpy as np

from synloss.settings.units import in_our_unit

GRID_DECIMALS = 9
MOST_GRID_VALUES = 2000
_NOTHING = ("", "~", "null", "none")


class Kind:
    """A kind of value: it reads what a user wrote, and says in words what it allows."""

    def allowed(self) -> str:
        """Return the allowed values in words, such as "a number in ms, above 0"."""
        raise NotImplementedError

    def parse(self, value: Any) -> Any:
        """Return `value` in its standard form, or raise ValueError if it is not allowed."""
        raise NotImplementedError

    def refuse(self, cause: str = "") -> ValueError:
        """Return the error to raise: the `cause`, followed by what is allowed."""
        return ValueError(f"{cause} Allowed: {self.allowed()}.".strip())


def is_nothing(value: Any) -> bool:
    """Return whether `value` is None, or one of the ways to write it in YAML."""
    return value is None or (isinstance(value, str) and value.strip().lower() in _NOTHING)


@dataclass(frozen=True)
class Number(Kind):
    """A number in `unit`. It may equal `least` and `most`, but not `above` and `below`."""

    unit: str = ""
    least: float | None = None
    above: float | None = None
    most: float | None = None
    whole: bool = False
    if_negative: str = ""  # a hint to add to the error for a negative value
    below: float | None = None

    def allowed(self) -> str:
        bounds = {"at least": self.least, "above": self.above, "at most": self.most}
        bounds["below"] = self.below
        words = [f"{word} {bound:.15g}" for word, bound in bounds.items() if bound is not None]
        noun = "a whole number" if self.whole else "a number"
        noun += f" in {self.unit}" if self.unit else ""
        return ", ".join(filter(None, [noun, " and ".join(words)]))

    def parse(self, value: Any) -> float:
        number = self._read(value)
        too_low = (self.least is not None and number < self.least) or (
            self.above is not None and number <= self.above
        )
        if too_low or (self.most is not None and number > self.most):
            if self.most == 1 and 1 < number <= 100:
                raise self.refuse(f"For {number:g} %, write {number / 100:g}.")
            raise self.refuse(self.if_negative if number < 0 else "")
        if (self.whole and number != int(number)) or (self.below and number >= self.below):
            raise self.refuse()
        return int(number) if self.whole else number + 0.0  # adding 0 turns −0 into 0

    def _read(self, value: Any) -> float:
        """Return `value` as a finite number in this unit, without checking its range."""
        if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
            raise self.refuse()
        if isinstance(value, str) and "%" in value:
            raise self.refuse("Write a fraction, not a percentage: 0.3 for 30 %.")
        if isinstance(value, str) and "," in value:
            raise self.refuse("Write a decimal point, not a decimal comma, and a list as [1, 2].")
        try:
            value = in_our_unit(value, self.unit) if isinstance(value, str) else value
        except ValueError as error:
            raise self.refuse(str(error)) from None
        try:
            number = float(value.replace("−", "-") if isinstance(value, str) else value)
        except OverflowError:
            number = math.inf
        except ValueError:
            raise self.refuse("That is not a number.") from None
        if not math.isfinite(number):
            raise self.refuse("That is too large, or not a finite number.")
        return number


@dataclass(frozen=True)
class GridValue(Number):
    """A number that is rounded as those of a grid are, so that 2.8000000000000003 is 2.8."""

    def _read(self, value: Any) -> float:
        return round(super()._read(value), GRID_DECIMALS)


@dataclass(frozen=True)
class Spread(Number):
    """The width of a distribution. One that only rounding has left above 0 is 0."""

    def _read(self, value: Any) -> float:
        number = super()._read(value)
        return number if abs(number) >= 10**-GRID_DECIMALS else 0.0


@dataclass(frozen=True)
class Flag(Kind):
    """True or false, which may also be written yes or no, on or off, 1 or 0."""

    def allowed(self) -> str:
        return "true or false"

    def parse(self, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise self.refuse()
        return word in ("true", "yes", "on", "1")


@dataclass(frozen=True)
class Name(Kind):
    """A name that can serve as the name of a folder."""

    def allowed(self) -> str:
        return "up to 60 letters, digits, spaces and . _ + -, starting with a letter or digit"

    def parse(self, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
            raise self.refuse()
        name = str(value).strip()
        if "/" in name or "\\" in name:
            raise self.refuse("It names one folder in results/, so it cannot be a path.")
        # Accents and vowel signs may be characters of their own, and some scripts need joiners.
        bare = "".join("_" if category(c)[0] == "M" or c in "\u200c\u200d" else c for c in name)
        if not re.fullmatch(r"[^\W_][\w .+-]{0,59}", bare):
            raise self.refuse()
        return name


@dataclass(frozen=True)
class Choice(Kind):
    """One of the `options`, in upper or lower case."""

    options: tuple[str, ...]

    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def parse(self, value: Any) -> str:
        for option in self.options:
            # A YAML reader may have made None of the word "none".
            if str(value).strip().lower() == option.lower():
                return option
        raise self.refuse()


@dataclass(frozen=True)
class Choices(Kind):
    """One or more of the `options`. They come back once each, in the options' order."""

    options: tuple[str, ...]

    def allowed(self) -> str:
        return "one or more of " + ", ".join(self.options)

    def parse(self, value: Any) -> tuple[str, ...]:
        try:
            chosen = {Choice(self.options).parse(item) for item in as_items(value)}
        except ValueError:
            raise self.refuse() from None
        if not chosen:
            raise self.refuse("The list is empty.")
        return tuple(option for option in self.options if option in chosen)


@dataclass(frozen=True)
class Grid(Kind):
    """Numbers given as a list or as {start, stop, step}. They come back distinct and sorted."""

    number: Number

    def allowed(self) -> str:
        return f"a list or {{start, stop, step}}; each {self.number.allowed()}"

    def parse(self, value: Any) -> tuple[float, ...]:
        items = self._range(value) if isinstance(value, Mapping) else as_items(value)
        if is_nothing(value) or not items:
            raise self.refuse("The grid is empty.")
        grid = sorted({round(self.number.parse(item), GRID_DECIMALS) for item in items})
        if len(grid) > MOST_GRID_VALUES:
            raise self.refuse(f"A grid has at most {MOST_GRID_VALUES} values.")
        return tuple(grid)

    def _range(self, bounds: Mapping[str, Any]) -> list[float]:
        """Return the numbers from start to stop, with stop included if a step lands on it."""
        if set(bounds) != {"start", "stop", "step"}:
            raise self.refuse("A range has exactly the keys start, stop and step.")
        start, stop = (self.number.parse(plain(bounds[end])) for end in ("start", "stop"))
        step = Number(self.number.unit).parse(plain(bounds["step"]))
        if step <= 0 or stop < start:
            raise self.refuse("The grid is empty: step must be above 0, and stop at least start.")
        steps = (stop - start) / step + 1e-9
        if steps >= MOST_GRID_VALUES:
            raise self.refuse(f"A grid has at most {MOST_GRID_VALUES} values.")
        return [round(start + index * step, GRID_DECIMALS) for index in range(int(steps) + 1)]


@dataclass(frozen=True)
class OrNothing(Kind):
    """A value of another kind, or null."""

    kind: Kind

    def allowed(self) -> str:
        return f"null, or {self.kind.allowed()}"

    def parse(self, value: Any) -> Any:
        return None if is_nothing(value) else self.kind.parse(value)


@dataclass(frozen=True)
class Function(Kind):
    """A user's function, written as file.py:function. In Python, the function itself will do.

    It may also be one of the `options`, or the path of a file that ends in one of the `suffixes`.
    """

    example: str
    options: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()

    def allowed(self) -> str:
        files = [f"a {suffix} file" for suffix in self.suffixes]
        return " or ".join([*self.options, "file.py:function", *files])

    def parse(self, value: Any) -> Any:
        if callable(value):
            return value
        file, _, function = (text := str(value).strip()).rpartition(":")
        if (file.endswith(".py") and function.isidentifier()) or text.lower().endswith(
            self.suffixes
        ):
            return text
        if text.lower() not in self.options:
            raise self.refuse(f"Write, for instance, {self.example}.")
        return text.lower()


@dataclass(frozen=True)
class Functions(Kind):
    """A list of the user's functions, and of the `options`, which name ours."""

    example: str
    options: tuple[str, ...] = ()

    def allowed(self) -> str:
        return f"a list; each {Function(self.example, self.options).allowed()}"

    def parse(self, value: Any) -> tuple[Any, ...]:
        items = [] if is_nothing(value) else as_items(value)
        return tuple(dict.fromkeys(map(Function(self.example, self.options).parse, items)))


@dataclass(frozen=True)
class Parameters(Kind):
    """Numbers by name, in NEST's units. A few of NEST's parameters are true or false."""

    def allowed(self) -> str:
        return "a number for each of some names"

    def parse(self, value: Any) -> dict[str, Any]:
        if not (is_nothing(value) or isinstance(value, Mapping)):
            raise self.refuse("Write, for instance, {I_e: 100}.")
        given = {} if is_nothing(value) else value
        kinds = {True: Flag(), False: Number()}
        return {
            str(name): kinds[str(given[name]).lower() in ("true", "false")].parse(
                plain(given[name])
            )
            for name in sorted(given, key=str)
        }


@dataclass(frozen=True)
class Sweep(Kind):
    """A mapping, or a list of mappings. sweeps.py checks what is in them."""

    def allowed(self) -> str:
        return "a list of values for each of some keys of the model, or a list of combinations"

    def parse(self, value: Any) -> Any:
        items = [] if is_nothing(value) else as_items(value)
        if not all(isinstance(item, Mapping) for item in items):
            raise self.refuse("Write, for instance, {network.g: [5, 6]}.")
        return dict(value) if isinstance(value, Mapping) else items or {}


def as_items(value: Any) -> list[Any]:
    """Return `value` as a list. A single value becomes a list of one."""
    is_list = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    is_list = is_list and getattr(value, "ndim", 1) > 0
    return [plain(item) for item in value] if is_list else [value]


def plain(value: Any) -> Any:
    """Return a NumPy float as the Python float that it prints as, so float32's 1.1 stays 1.1.

    An array without dimensions gives its one value. Its subclasses, which may carry a unit, come
    back unchanged like everything else, so that the unit is never dropped silently.
    """
    value = value[()] if type(value) is np.ndarray and value.ndim == 0 else value
    return float(str(value)) if isinstance(value, np.floating) else value
