"""Converts a number that is typed with a unit, such as `10 s`, to the unit of its setting."""

import re
from decimal import Decimal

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


def in_our_unit(text: str, unit: str) -> str:
    """Return the number in `text` converted to `unit`, as text: "1.5 s" in ms gives "1.5E+3".

    Text without a unit comes back as it is. A unit that does not fit raises ValueError.
    """
    if re.fullmatch(r"[-+\d.eE_ ]*", text) or not (match := _WITH_UNIT.fullmatch(text.strip())):
        return text
    given, known = match[2] or match[3], _EXPONENTS.get(unit, {})
    if given not in known:
        raise ValueError(f"{given} is no unit of this setting.")
    return str(Decimal(match[1]).scaleb(known[given]))
