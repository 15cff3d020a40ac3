"""The constants and arrays that `tangent.carry` works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.network import Floats

Indices = NDArray[np.uint32]
# A neuron's numbers in `Tangent.terms`. The fourth only fills a vector.
TERM_S, DELTA_M, DELTA_S, WIDTH = 0, 1, 2, 4


class Model(NamedTuple):
    rate_m: float  # 1/τ_m
    rate_s: float
    delay: float  # ms
    tau_ref: float  # ms
    reset: float  # mV
    step: float  # ms


class Wiring(NamedTuple):
    first: Indices  # these four are as in synloss.engines.fast.bundles
    targets: Indices
    shared: Floats
    amplitudes: Floats
    thresholds: Floats
    first_source: Indices  # neuron n hears sources[first_source[n]:first_source[n + 1]]
    sources: Indices
    source_amplitudes: Floats  # mV, in the order of `sources`


class Tangent(NamedTuple):
    terms: Floats
    shifts: Floats  # δt by spike, in units of the norm at the start of its last step
    drive: Floats  # by source: its share of s at amplitude 1
    log_growth: Floats  # by step: the logarithm of the factor by which the norm grew
