"""The theory has one kind of neuron a population, and one factor on weights."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from synloss.settings.schema import Settings


def beyond_the_paper(settings: Settings, scenario: str) -> str:
    """The setting that takes a damaged network out of the paper's model, or nothing."""
    damage, homeostasis = settings.damage, settings.homeostasis
    if damage.kind != "synapses":
        return f"damage.kind {damage.kind}"
    if damage.spread:
        return f"damage.spread {damage.spread:g}"
    if scenario != "none" and homeostasis.mechanism != "synapses":
        return f"homeostasis.mechanism {homeostasis.mechanism}"
    if scenario != "none" and homeostasis.scope != "network":
        return f"homeostasis.scope {homeostasis.scope}"
    return ""
