"""Calibrates homeostasis with one factor, so that the surviving neurons fire as when intact.

search.py has the search itself. This module runs its trials and tells it where to look.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from synloss import engines
from synloss.experiments.homeostasis.search import Calibration, SearchSpace, Trial, search
from synloss.model.builder import NetworkBuilder, damage_of
from synloss.model.circuit import Pathway
from synloss.model.compensation import effects, factor_range, scaled_parts

# Where the factor scales synapses that all neurons lost alike, the search leaps to this share of
# the intact contact area (in-degree × weight). The rate is back only near nine tenths of it.
_STARTING_AREA = 0.6
_WELL_CONNECTED = 0.9  # quantile of the neurons' contact areas; with even loss, all are equal


def calibration_rows(builder: NetworkBuilder, weights: Iterable[float]) -> Iterator[dict[str, Any]]:
    """Yield a row for each trial of the search at each weight. The scenario plays no part."""
    homeostasis, (_, realization, loss) = builder.settings.homeostasis, builder.condition
    builder = replace(builder, duration=homeostasis.warmup + homeostasis.duration)
    for weight in weights:
        target, trials, best, ending = calibrate(builder, weight)
        for number, trial in enumerate(trials):
            yield {
                "loss": loss,
                "realization": realization,
                "weight": weight,
                "trial": number,
                "scale": trial.scale,
                "spike_count": trial.count,
                "stopped_early": trial.stopped,
                "target_count": target,
                "chosen": trial is best,
                "ending": ending,
            }


def calibrate(builder: NetworkBuilder, weight: float) -> Calibration:
    """Return the search for the factor with which the damaged network fires like the intact.

    It restores the spike count of the surviving neurons of `homeostasis.restores`.
    """
    engine, homeostasis = builder.settings.engine, builder.settings.homeostasis
    counts = builder.damaged.alive & builder.damaged.circuit.mask(homeostasis.restores)
    warmup = homeostasis.warmup
    intact_spikes = engines.run(engine, builder.intact.with_weight(weight))
    target = int(counts[intact_spikes.after(warmup).neuron].sum())

    def trial(scale: float, ceiling: int) -> Trial:
        stop = engines.Ceiling(ceiling, [homeostasis.restores], warmup)
        spikes, stopped_at = engines.run_up_to(engine, builder.build(weight, scale), stop)
        return Trial(scale, min(int(counts[spikes.neuron].sum()), ceiling), stopped_at)

    return search(trial, target, _search_space(builder), homeostasis)


def _search_space(builder: NetworkBuilder) -> SearchSpace:
    """Return the factor's range, its effects on the rate, and the search's head start.

    The factor scales one or more parts: projections, or the threshold. Scaling a part up either
    raises or lowers the rate, unless the part has no synapse left.
    """
    parts, damaged = scaled_parts(builder.settings), builder.damaged
    scaled = damaged.circuit.pathways(*parts)
    empty = [pathway for pathway in scaled if not len(damaged.projections[pathway].connections)]
    signs = effects(damaged.circuit, parts, empty)
    if signs and builder.settings.homeostasis.restores not in ("all", "E"):
        signs = {+1, -1}  # what raises the E rate may lower another group's
    head_start = _STARTING_AREA * _restoring_factor(builder, scaled) if len(signs) == 1 else 1
    return SearchSpace(signs, *factor_range(builder.settings), head_start)


def _restoring_factor(builder: NetworkBuilder, scaled: Iterable[Pathway]) -> float:
    """Return the least factor that gives well-connected neurons their intact contact area back.

    It is 1 where that tells nothing: if neurons die or lose very different shares, the best
    connected ones set off the rest much sooner.
    """
    if (damage := damage_of(builder.settings)).dying or damage.spread:
        return 1.0
    factors = []
    for pathway in scaled:
        targets = builder.intact.populations[pathway.target].members
        areas = (network.contact_areas(pathway) for network in (builder.intact, builder.damaged))
        intact, left = (float(np.quantile(area[targets], _WELL_CONNECTED)) for area in areas)
        factors += [intact / left] if left else []
    return min(factors, default=1.0)
