"""One neuron between two inputs.

    V(t) = membrane · exp(−t/τ_m) − synaptic · exp(−t/τ_s)

An input of amplitude A at time t adds A · exp(t/τ_m) and A · exp(t/τ_s) to the two terms.
The synaptic term is the current, so it runs on through a spike. The origin of t moves on now and
then, before the terms can overflow.
"""

import math
from typing import NamedTuple

# The membrane term of a refractory neuron: no input lifts it to the threshold.
REFRACTORY = -math.inf
# In time constants: the range over which the series in threshold_time.py is exact to rounding.
LONGEST_STEP = 0.5


class Model(NamedTuple):
    window: float  # ms
    rate_m: float  # 1/τ_m
    rate_s: float  # 1/τ_s
    window_decay_m: float
    window_decay_s: float
    threshold: float  # mV
    alert: float  # mV: without input, V stays above this for a window after any crossing
    tau_ref: float  # ms
