"""A stack of the alerts that wait to be examined, a bit for each and WORD to an entry.

No branch depends on a single alert. The processor would guess those wrong, and that costs more
than the arithmetic.
"""

import numpy as np

from synloss.compiling.jit import inlined
from synloss.engines.fast.layout import Alerts
from synloss.engines.fast.vector import trailing_zeros


@inlined
def push(alerts: Alerts, count: np.uint64, first: int | np.int64, bits: int) -> np.uint64:
    """Bit k stands for the index `first` + k. Returns the new count of entries."""
    alerts.first[count], alerts.bits[count] = first, bits
    return count + np.uint64(bits != 0)


@inlined
def pop(alerts: Alerts, count: np.uint64) -> tuple[np.uint64, np.uint64]:
    """One index, and the new count of entries."""
    top = count - np.uint64(1)
    bits = alerts.bits[top]
    alerts.bits[top] = rest = bits & (bits - np.uint64(1))
    return alerts.first[top] + trailing_zeros(bits), top + np.uint64(rest != 0)
