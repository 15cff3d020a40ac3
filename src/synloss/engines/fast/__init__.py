"""An exact engine in Numba. docs/engines.md derives the method."""

import math
from collections.abc import Iterator

from synloss.engines.fast.kernel import advance
from synloss.engines.fast.layout import lay_out
from synloss.network.circuit import Network
from synloss.network.spikes import Spikes

# A piece ends early if it holds more, so that a caller with a short stride can stop an ignited run.
_SPIKES_PER_MS = 40


def stream(network: Network, stride: float) -> Iterator[Spikes]:
    recorded = math.ceil(_SPIKES_PER_MS * min(stride, network.duration))
    model, wiring, drive, state, work, record = lay_out(network, recorded)
    windows = math.ceil(network.duration / model.window)
    done = 0
    while done < windows:
        stop = min(windows, done + math.ceil(stride / model.window))
        done, count = advance(model, wiring, drive, state, work, record, done, stop)
        yield Spikes(record.time[:count].copy(), record.neuron[:count].copy())
