"""The constants and arrays that `tangent.carry` works on. tangent.py defines the symbols."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synloss.network.network import Floats
from synloss.network.spikes import SpikeArrays

Indices = NDArray[np.uint32]
# Where s, δm and δs are among a neuron's four numbers in `Tangent.terms`. The fourth is padding.
TERM_S, DELTA_M, DELTA_S, WIDTH = 0, 1, 2, 4


class Model(NamedTuple):
    rate_m: float  # 1/τ_m, in 1/ms
    rate_s: float  # 1/τ_s, in 1/ms
    delay: float  # ms
    tau_ref: float  # ms
    reset: float  # mV
    step: float  # ms between rescalings
    background: float  # mV: the amplitude of a spike of the background


class Trains(NamedTuple):
    own: SpikeArrays  # the network's spikes
    drive: SpikeArrays  # sent one delay before they arrive
    background: SpikeArrays  # at their times of arrival; only those of the steps to be taken


class Wiring(NamedTuple):
    first: Indices  # these four are as in synloss.engines.fast.bundles
    targets: Indices
    shared: Floats
    amplitudes: Floats
    thresholds: Floats  # mV, by neuron
    first_source: Indices  # neuron n gets sources[first_source[n]:first_source[n + 1]]
    sources: Indices
    source_amplitudes: Floats  # mV, in the order of `sources`


class Tangent(NamedTuple):
    """The perturbation (a tangent vector), and the synaptic input that is needed to carry it."""

    terms: Floats  # WIDTH numbers for each neuron; its s is without the drive
    shifts: Floats  # δt by spike, in units of the norm at the start of its last step
    drive: Floats  # by source: what it adds to s through a synapse of amplitude 1
    log_growth: Floats  # by step: the logarithm of the factor by which the norm grew
    progress: NDArray[np.int64]  # the next step; the next spike to fire, arrive, release and drive
