"""Finds the factor on the remaining synapses that restores the intact spike count."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from synloss import engines
from synloss.experiments.search import Calibration, Lever, Trial, search
from synloss.network.circuit import Circuit, Network
from synloss.settings.sizes import in_degree

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

# How a stronger projection moves the rate.
_EFFECT = {"EE": +1, "EI": -1, "IE": -1, "II": +1}
_STARTING_AREA = 0.6  # of the intact contact area; the first crossing lies near 0.9
_STRIDE = 100.0  # ms between looks at the count


def calibration_rows(
    settings: Settings, realization: int, loss: float, weights: Iterable[float]
) -> list[dict[str, Any]]:
    intact = Circuit(settings, realization, 0.0, settings.homeostasis.duration)
    lesioned = Circuit(settings, realization, loss, settings.homeostasis.duration)
    return [
        {"loss": loss, "realization": realization, **row}
        for weight in weights
        for row in trial_rows(weight, calibrate(settings, intact, lesioned, weight, loss))
    ]


def calibrate(
    settings: Settings, intact: Circuit, lesioned: Circuit, weight: float, loss: float
) -> Calibration:
    """Both circuits are the same realization, over the calibration window."""
    target = len(engines.run(settings.engine, intact.network(weight)))

    def trial(scale: float, ceiling: int) -> Trial:
        return Trial(
            scale, *_count_spikes(settings.engine, lesioned.network(weight, scale), ceiling)
        )

    return search(trial, target, lever_of(settings, loss), settings.homeostasis)


def lever_of(settings: Settings, loss: float) -> Lever:
    kept = {name: in_degree(settings, name, loss) for name in settings.homeostasis.scales}
    scaled = [name for name in kept if kept[name]]
    effects = {_EFFECT[name] for name in scaled}
    # Only where the factor acts on what was lost does the contact area tell how far it must go.
    neutral = min((in_degree(settings, name) / kept[name] for name in scaled), default=1)
    head_start = _STARTING_AREA * neutral if len(effects) == 1 else 1
    return Lever(effects, 0.0, settings.homeostasis.max_scale, head_start)


def trial_rows(weight: float, calibration: Calibration) -> list[dict[str, Any]]:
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
    """Stops at the ceiling, because an ignited network is the dearest of all to run."""
    count = 0
    for piece in engines.stream(engine, network, _STRIDE):
        if count + len(piece) >= ceiling:
            return ceiling, float(piece.time[ceiling - count - 1])
        count += len(piece)
    return count, None
