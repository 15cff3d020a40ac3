"""One neuron between two inputs.

    V(t) = membrane · exp(−t/τ_m) − synaptic · exp(−t/τ_s)

An input of amplitude A at time t adds A · exp(t/τ_m) and A · exp(t/τ_s) to the two terms.
The synaptic term is the current, so it runs on through a spike.
"""

import math
from typing import NamedTuple

from synloss.compiling.jit import inlined

# The membrane term of a refractory neuron: no input lifts it to the threshold.
REFRACTORY = -math.inf
# In time constants: the range over which the series below is exact to rounding.
LONGEST_STEP = 0.5

_COSH = tuple(1 / math.factorial(n) for n in range(14, -1, -2))
_SINH = tuple(1 / math.factorial(n) for n in range(15, 0, -2))
_SETTLED = 1e-16  # ms


class Model(NamedTuple):
    window: float  # ms
    rate_m: float  # 1/τ_m
    rate_s: float  # 1/τ_s
    window_decay_m: float
    window_decay_s: float
    threshold: float  # mV
    alert: float  # mV: without input, V stays above this for a window after any crossing
    tau_ref: float  # ms


@inlined
def decay_and_growth(x: float) -> tuple[float, float]:
    """exp(−x) and exp(x). Unlike the C library's, a series gives the same bits on every CPU."""
    square = x * x
    cosh, sinh = _COSH[0], _SINH[0]
    for order in range(1, len(_COSH)):
        cosh = cosh * square + _COSH[order]
        sinh = sinh * square + _SINH[order]
    return cosh - x * sinh, cosh + x * sinh


@inlined
def newton_step(
    model: Model, membrane: float, synaptic: float, offset: float
) -> tuple[float, bool]:
    """The next estimate of the crossing time, and whether it is final.

    V is concave while it rises towards the threshold. So Newton's method from the left never
    oversteps the first crossing, and if it finds V falling there is none: the time is infinite.
    """
    part_m = membrane * decay_and_growth(offset * model.rate_m)[0]
    part_s = synaptic * decay_and_growth(offset * model.rate_s)[0]
    gap = model.threshold - (part_m - part_s)
    slope = part_s * model.rate_s - part_m * model.rate_m
    curvature = part_s * model.rate_s * model.rate_s - part_m * model.rate_m * model.rate_m
    step = gap / slope if slope > 0 else math.inf
    step = step if gap > 0 else 0.0
    next_step_vanishes = abs(curvature) * step * step <= 2 * slope * _SETTLED
    return offset + step, next_step_vanishes | (gap <= 0) | (slope <= 0)


@inlined
def peak_crosses(model: Model, membrane: float, synaptic: float, start: float, end: float) -> bool:
    """Whether V, below the threshold at both `start` and `end`, reaches it in between."""
    offset, final = start, False
    while offset <= end and not final:
        offset, final = newton_step(model, membrane, synaptic, offset)
    return offset <= end
