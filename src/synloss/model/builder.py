"""From settings to the variants of a network: damaged, changed, and then compensated."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from synloss.model.changes import changed_by
from synloss.model.compensation import Scale, compensate, scaled_parts
from synloss.model.connections import Mask
from synloss.model.damage import Damage, damaged, survivors
from synloss.model.network import Network
from synloss.model.realization import Realization, StimulusMaker
from synloss.settings import Settings
from synloss.settings.names import Factors
from synloss.settings.scenarios import Condition


@dataclass(frozen=True)
class NetworkBuilder:
    """Builds the networks of one realization after one loss, for any weight and factor.

    `replace` gives a builder for another loss, duration or stimulus on the same synapses.
    """

    realization: Realization
    condition: Condition
    duration: float | None = None  # ms of a run, if that is not simulation.duration
    stimulus: StimulusMaker | None = None  # besides that of the settings
    window: tuple[int, ...] = ()  # in a course: selects fresh random input for one of its runs
    drug: Factors = field(default_factory=dict)  # changes on top of the damage

    @classmethod
    def at(
        cls, settings: Settings, condition: Condition, stimulus: StimulusMaker | None = None
    ) -> NetworkBuilder:
        """Return the builder of a realization that is not drawn yet."""
        return cls(Realization(settings, condition.realization), condition, stimulus=stimulus)

    @property
    def settings(self) -> Settings:
        return self.realization.settings

    @property
    def intact(self) -> Network:
        duration = self.settings.simulation.duration if self.duration is None else self.duration
        return self.realization.intact(duration, self.stimulus)

    @cached_property
    def damaged(self) -> Network:
        network, loss = self.intact, self.condition.loss
        if loss:  # an intact run does not depend on the settings of the damage
            network = damaged(network, damage_of(self.settings), loss, self.realization.streams)
        if self.window:
            network = self.realization.with_fresh_input(network, self.window)
        return changed_by(network, self.drug)

    def without_loss(self) -> NetworkBuilder:
        return replace(self, condition=self.condition.intact())

    def build(self, weight: float, scale: Scale = 1.0) -> Network:
        """Return the damaged network at the weight J in mV, with a homeostatic factor."""
        parts = scaled_parts(self.settings, scale)
        return compensate(self.damaged.with_weight(weight), parts, scale)


def damage_of(settings: Settings) -> Damage:
    keys = settings.damage
    if keys.kind == "synapses":
        return Damage(settings.lesion, keys.spread, keys.order, changes=keys.changes)
    return Damage(dying=keys.populations if keys.kind == "neurons" else (), changes=keys.changes)


def survivors_at(realization: Realization, loss: float) -> Mask:
    """Return for each neuron whether it lives after this loss. It draws no synapses."""
    dying = damage_of(realization.settings).dying if loss else ()
    return survivors(realization.circuit, dying, loss, realization.streams)


def outline(settings: Settings) -> Network:
    """Return a network's sizes, neurons and range of delays, without drawing its synapses."""
    return Realization(settings, 0).outline()


def changed_outlines(settings: Settings, drug: Factors | None = None) -> list[Network]:
    """Return outlines after `damage.changes`, with and without a drug, at the telling losses.

    These are 0, 0.5, 1 and any at which τ_s equals τ_m. What runs them all runs every loss.
    """
    intact, factors = outline(settings), settings.damage.changes
    losses = [0.0, 0.5, 1.0] if factors else [0.0]
    found = []
    for treated in [intact, changed_by(intact, drug)] if drug else [intact]:
        start, end = treated.neuron, changed_by(treated, factors).neuron
        # The exact method cannot run the loss at which τ_s passes τ_m.
        at = (start.tau_m - start.tau_s) / (end.tau_s - start.tau_s or np.inf)
        chosen = [*losses, at] if 0 < at < 1 else losses
        found += [changed_by(treated, factors, loss) for loss in chosen]
    return found
