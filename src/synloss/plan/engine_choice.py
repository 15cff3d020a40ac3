"""`engine: auto` stands for the fast engine where that can run the network, and else for NEST."""

from synloss import engines
from synloss.network.builder import outline
from synloss.settings.schema import AUTO, Settings
from synloss.settings.sections import changed


def with_engine(settings: Settings) -> Settings:
    """Return the settings with the engine that will run them. In a sweep, `auto` stays."""
    if settings.engine != AUTO or settings.sweep:
        return settings
    return changed(settings, {"engine": "nest" if why_not_fast(settings) else "fast"})


def why_not_fast(settings: Settings) -> str:
    """Return the first reason why the fast engine cannot run these settings, or "" if it can."""
    reasons = engines.unsupported("fast", outline(settings))
    return reasons[0].partition(". Allowed")[0] if reasons else ""
