"""Calls the compiled kernel, and hands on its spikes piece by piece."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from synloss.compiling.jit import compiled_on_demand
from synloss.engines.fast.layout import State, digest, lay_out
from synloss.network.network import Network
from synloss.network.spikes import Spikes

# A piece ends early if it holds more, so that a caller with a short stride can stop an ignited run.
_SPIKES_PER_MS = 40
_CHECKPOINT_INTERVAL = 1000.0  # ms


def stream(network: Network, stride: float) -> Iterator[Spikes]:
    return (piece for piece, *_ in _pieces(network, stride))


def checkpoints(network: Network) -> Iterator[tuple[Spikes, float, str]]:
    for piece, time, state in _pieces(network, _CHECKPOINT_INTERVAL):
        yield piece, time, digest(state, time) if state else ""


@compiled_on_demand
def advance() -> Callable[..., None]:
    from synloss.engines.fast import kernel

    return kernel.advance


def _pieces(network: Network, stride: float) -> Iterator[tuple[Spikes, float, State | None]]:
    """With the state at whole strides, which are the same for all runs."""
    recorded = math.ceil(_SPIKES_PER_MS * min(stride, network.duration))
    run = lay_out(network, recorded)
    model, record = run.model, run.record
    windows, per_stride = (math.ceil(time / model.window) for time in (network.duration, stride))
    done, progress = 0, np.zeros(3, np.int64)
    call_kernel = advance.bound(run, progress)
    while done < windows:
        progress[1] = min(windows, done - done % per_stride + per_stride)
        call_kernel()
        done, stop, count = progress.tolist()
        piece = Spikes(record.time[:count].copy(), record.neuron[:count].copy())
        yield piece, done * model.window, run.state if done == stop else None
