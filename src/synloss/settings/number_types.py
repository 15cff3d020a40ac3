"""The types of settings that are numbers, which may be typed with a unit, and grids of them."""

import math
import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from synloss.settings.names import LONGEST_RUN
from synloss.settings.spellings import as_items, is_nothing, is_range, plain
from synloss.settings.validation import Spelling, allowed, checked, noted

GRID_DECIMALS = 9
MOST_GRID_VALUES = 2000
_SMALLEST = 1e-30  # anything less counts as 0, as dividing by it could overflow
# For each unit of ours: the units accepted, each with the power of ten that converts it.
_EXPONENTS = {
    "ms": {"ms": 0, "msec": 0, "s": 3, "sec": 3, "us": -3, "µs": -3, "μs": -3},
    "s": {"s": 0, "sec": 0, "ms": -3},
    "mV": {"mV": 0, "mv": 0, "V": 3, "uV": -3, "µV": -3, "μV": -3},
    "years": {"years": 0, "year": 0, "y": 0},
    "pF": {"pF": 0, "pf": 0, "nF": 3},
    "Hz": {"Hz": 0, "hz": 0, "1/s": 0, "/s": 0, "kHz": 3},
    "spikes/s": {"spikes/s": 0, "1/s": 0, "/s": 0, "Hz": 0, "hz": 0, "kHz": 3},
}
_WITH_UNIT = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)(?: +(1/s)| *([^\W\d_][\w/]*|/s))"
)


def _in_our_unit(text: str, unit: str) -> str:
    """Return the number in a text converted to `unit`: "1.5 s" in ms gives "1.5E+3"."""
    if "%" in text:
        raise ValueError("Write a fraction, not a percentage: 0.3 for 30 %.")
    if "," in text:
        raise ValueError("Write a decimal point, not a decimal comma, and a list as [1, 2].")
    if re.fullmatch(r"[-+\d.eE_ ]*", text) or not (match := _WITH_UNIT.fullmatch(text)):
        return text
    given, known = match[2] or match[3], _EXPONENTS.get(unit, {})
    if given not in known:
        raise ValueError(f"{given} is no unit of this setting.")
    return str(Decimal(match[1]).scaleb(known[given]))


def _number(unit: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise ValueError("That is not a number.")
    if isinstance(value, str):
        value = _in_our_unit(value.strip().replace("−", "-"), unit)
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    except ValueError:
        raise ValueError("That is not a number.") from None
    if not math.isfinite(number):
        raise ValueError("That is too large, or not a finite number.")
    return number if abs(number) >= _SMALLEST else 0.0


def _whole_number(value: Any) -> float:
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", value.strip()):
        raise ValueError("Write it without a separator for thousands, and without decimals.")
    return _number("", value)


def in_unit(unit: str) -> Spelling:
    """Return the spelling of a number in this unit, which may be typed in a related one."""
    return Spelling(partial(_number, unit), allowed=f"a number in {unit}", unit=unit)


def grid_of(kind: Any) -> Spelling:
    """Return the spelling of a list or a range of such numbers. They come back sorted."""
    unit = noted(kind, "unit")

    def read(value: Any) -> tuple[float, ...]:
        items = numbers_in_range(unit, value) if isinstance(value, Mapping) else as_items(value)
        if is_nothing(value) or not items:
            raise ValueError("The grid is empty.")
        grid = sorted({round(checked(kind, item), GRID_DECIMALS) for item in items})
        if len(grid) > MOST_GRID_VALUES:
            raise ValueError(f"A grid has at most {MOST_GRID_VALUES} values.")
        return tuple(grid)

    return Spelling(read, allowed=f"a list or {{start, stop, step}}; each {allowed(kind)}")


def numbers_in_range(unit: str, bounds: Mapping[str, Any]) -> list[float]:
    """Return the numbers from start to stop, with stop included if a step lands on it."""
    if not is_range(bounds):
        raise ValueError("A range has exactly the keys start, stop and step.")
    start, stop, step = (_number(unit, plain(bounds[name])) for name in ("start", "stop", "step"))
    if step <= 0 or stop < start:
        raise ValueError("A range needs a step above 0, and a stop of at least its start.")
    if (steps := (stop - start) / step + 1e-9) >= MOST_GRID_VALUES:
        raise ValueError(f"A range has at most {MOST_GRID_VALUES} values.")
    return [round(start + index * step, GRID_DECIMALS) for index in range(int(steps) + 1)]


# As the numbers of a grid are, so that 2.8000000000000003 is 2.8. Adding 0 turns −0 into 0.
ROUNDED = AfterValidator(lambda number: round(number, GRID_DECIMALS) + 0.0)
# For the width of a distribution: one that only rounding has left above 0 is 0.
WIDTH = AfterValidator(lambda number: number if abs(number) >= 10**-GRID_DECIMALS else 0.0)

Number = Annotated[float, Spelling(partial(_number, ""), allowed="a number")]
Whole = Annotated[int, Spelling(_whole_number, allowed="a whole number")]
Milliseconds = Annotated[float, in_unit("ms")]
Millivolts = Annotated[float, in_unit("mV")]

Fraction = Annotated[Number, Field(ge=0, le=1)]
Share = Annotated[Number, Field(gt=0, le=1)]
Factor = Annotated[Number, Field(ge=1, le=1e6)]
Count = Annotated[Whole, Field(ge=1, le=10_000)]
Index = Annotated[Whole, Field(ge=0, le=1_000_000)]
Duration = Annotated[Milliseconds, Field(ge=0.001, le=LONGEST_RUN)]
Instant = Annotated[Milliseconds, Field(ge=0, le=LONGEST_RUN)]
TimeConstant = Annotated[Milliseconds, Field(ge=0.01, le=1000)]
TimeSpread = Annotated[Milliseconds, WIDTH, Field(ge=0, le=1000)]
Variation = Annotated[Number, WIDTH, Field(ge=0, le=10)]
Rate = Annotated[float, in_unit("spikes/s"), Field(ge=0, le=1e6)]
Potential = Annotated[Millivolts, Field(ge=-1000, le=1000)]
Weight = Annotated[Millivolts, Field(ge=0, le=1000)]
GridWeight = Annotated[Millivolts, ROUNDED, Field(ge=0, le=1000)]
GridLoss = Annotated[Number, ROUNDED, Field(ge=0, le=1)]
Weights = Annotated[tuple[float, ...], grid_of(Weight)]
Losses = Annotated[tuple[float, ...], grid_of(Fraction)]
