"""Calibrates homeostasis with one factor, so that the surviving neurons fire as when intact.

search.py has the search itself. This module runs its trials and tells it where to look.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from synloss import engines
from synloss.experiments.search import Calibration, SearchSpace, Trial, search
from synloss.network.builder import NetworkBuilder
from synloss.network.compensation import PARTS, factor_range, scaled_parts
from synloss.network.network import Network
from synloss.settings.names import PROJECTIONS
from synloss.settings.scenarios import Condition
from synloss.settings.schema import Settings
from synloss.settings.sizes import in_degree

# Where the factor scales synapses that all neurons lost alike, the search leaps to this share of
# the intact contact area (in-degree × weight). That is safe: the first crossing lies near 0.9.
_STARTING_AREA = 0.6
_STRIDE = 100.0  # ms between checks of the spike count


def calibration_rows(
    settings: Settings, condition: Condition, weights: Iterable[float]
) -> Iterator[dict[str, Any]]:
    """Yield a row for each trial of the search at each weight. The scenario plays no part."""
    _, realization, loss = condition
    builder = NetworkBuilder(settings, realization, loss, settings.homeostasis.duration)
    for weight in weights:
        for row in trial_rows(weight, calibrate(builder, weight)):
            yield {"loss": loss, "realization": realization, **row}


def calibrate(builder: NetworkBuilder, weight: float) -> Calibration:
    """Return the search for the factor with which the damaged network fires like the intact."""
    engine = builder.settings.engine
    intact_spikes = engines.run(engine, builder.intact.with_weight(weight))
    target = int(builder.damaged.alive[intact_spikes.neuron].sum())

    def trial(scale: float, ceiling: int) -> Trial:
        return Trial(scale, *_count_spikes(engine, builder.build(weight, scale), ceiling))

    return search(trial, target, _search_space(builder), builder.settings.homeostasis)


def _search_space(builder: NetworkBuilder) -> SearchSpace:
    """Return the factor's range, its effects on the rate, and the search's head start."""
    settings, parts = builder.settings, scaled_parts(builder.settings)
    kept = {name: builder.damaged.mean_in_degree(name) for name in parts if name in PROJECTIONS}
    effects = {PARTS[name].effect for name in parts if kept.get(name) != 0}
    # Only where the factor acts on what was lost does the contact area tell how far it must go.
    restoring = min((in_degree(settings, name) / k for name, k in kept.items() if k), default=1)
    # If neurons differ in what they lost, the best connected ones set off the rest much sooner.
    even = settings.damage.kind == "synapses" and settings.damage.spread == 0
    head_start = _STARTING_AREA * restoring if even and len(effects) == 1 else 1
    return SearchSpace(effects, *factor_range(settings), head_start)


def trial_rows(weight: float, calibration: Calibration) -> list[dict[str, Any]]:
    """Return a table row for each trial of the search at `weight`, J in mV."""
    return [
        {
            "weight": weight,
            "trial": number,
            "scale": trial.scale,
            "spike_count": trial.count,
            "stopped_early": trial.stopped,
            "target_count": calibration.target,
            "chosen": trial is calibration.best,
            "ending": calibration.ending,
        }
        for number, trial in enumerate(calibration.trials)
    ]


def _count_spikes(engine: str, network: Network, ceiling: int) -> tuple[int, float | None]:
    """Return a run's spike count, and the time in ms at which it reached `ceiling`, or None.

    The run stops there, because a network whose activity runs away is the slowest to simulate.
    """
    count = 0
    for piece in engines.stream(engine, network, _STRIDE):
        if count + len(piece) >= ceiling:
            return ceiling, float(piece.time[ceiling - count - 1])
        count += len(piece)
    return count, None
