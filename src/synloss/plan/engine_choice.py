"""`engine: auto` stands for the fast engine where that can run the network, and else for NEST.

It takes the stepping method only for circuit files. Release 1.2.0 ran the other networks of that
method on NEST, whose background differs, and their stored runs must stay.
"""

from collections.abc import Iterator

from synloss import engines
from synloss.circuit import circuit_of
from synloss.engines.fast.limits import takes_steps, why_not_exact
from synloss.network.builder import outline
from synloss.settings.schema import AUTO, Settings
from synloss.settings.sections import changed


def with_engine(settings: Settings) -> Settings:
    """Return the settings with the engine that will run them. In a sweep, `auto` stays."""
    if settings.engine != AUTO or settings.sweep:
        return settings
    return changed(settings, {"engine": "nest" if why_not_fast(settings) else "fast"})


def why_not_fast(settings: Settings) -> str:
    """Return the first reason why `auto` does not take the fast engine, or "" if it does."""
    network = outline(settings)
    if not network.circuit.file:
        return why_not_exact(network)
    reasons = engines.unsupported("fast", network)
    return reasons[0].partition(". Allowed")[0] if reasons else ""


def engine_notes(settings: Settings) -> Iterator[str]:
    """Yield which engine `auto` takes, and whether the stepping method could replace NEST."""
    if settings.engine == AUTO:
        reason = why_not_fast(settings)
        yield f"Engine: nest, as {reason}" if reason else "Engine: fast, which can run the network"
    if with_engine(settings).engine == "nest" and takes_steps(circuit_of(settings)):
        yield "`engine: fast` runs this network too, many times faster"
