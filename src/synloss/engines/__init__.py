"""An engine takes a drawn network and returns its spikes.

Each is a module here, named as in the `engine` setting, with a function like `stream`. One that
can tell its state has a function like `checkpoints` too.
"""

from collections.abc import Iterator
from importlib import import_module

from synloss.network.circuit import Network
from synloss.network.spikes import Spikes


def stream(engine: str, network: Network, stride: float = 1000.0) -> Iterator[Spikes]:
    """The spikes in successive pieces of at most about `stride` ms, computed on demand.

    The stride never changes a spike. Stop iterating to stop the simulation.
    """
    for piece in import_module(f"{__name__}.{engine}").stream(network, stride):
        yield piece.until(network.duration)


def run(engine: str, network: Network) -> Spikes:
    return Spikes.joined(stream(engine, network))


def checkpoints(engine: str, network: Network) -> Iterator[tuple[Spikes, float, str]]:
    """Like `stream`, with the time at which each piece ends and a digest of the state then.

    Two runs with one digest go on alike, bit for bit, if their further drive is the same. The
    digest is empty where the engine cannot tell.
    """
    module = import_module(f"{__name__}.{engine}")
    if not hasattr(module, "checkpoints"):
        yield run(engine, network), network.duration, ""
        return
    for piece, time, digest in module.checkpoints(network):
        yield piece.until(network.duration), time, digest
