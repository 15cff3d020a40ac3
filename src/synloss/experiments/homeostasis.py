"""Finds the one factor that restores the survivors' intact spike count."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from synloss import engines
from synloss.experiments.search import Calibration, Lever, Trial, search
from synloss.network.circuit import Circuit, Network
from synloss.network.compensation import EFFECT, factor_range, handles
from synloss.settings.sizes import in_degree

if TYPE_CHECKING:
    from synloss.settings.schema import Settings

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
        for row in trial_rows(weight, calibrate(settings, intact, lesioned, weight))
    ]


def calibrate(settings: Settings, intact: Circuit, lesioned: Circuit, weight: float) -> Calibration:
    """Both circuits are the same realization, over the calibration window."""
    target = int(lesioned.alive[engines.run(settings.engine, intact.network(weight)).neuron].sum())

    def trial(scale: float, ceiling: int) -> Trial:
        return Trial(
            scale, *_count_spikes(settings.engine, lesioned.network(weight, scale), ceiling)
        )

    return search(trial, target, lever_of(settings, lesioned.in_degrees), settings.homeostasis)


def lever_of(settings: Settings, in_degrees: Mapping[str, float]) -> Lever:
    kept = {name: in_degrees[name] for name in handles(settings) if name in in_degrees}
    effects = {EFFECT[name] for name in handles(settings) if kept.get(name) != 0}
    # Only where the factor acts on what was lost does the contact area tell how far it must go.
    neutral = min((in_degree(settings, name) / k for name, k in kept.items() if k), default=1)
    # If neurons differ in what they lost, the best connected ones set off the rest much sooner.
    even = settings.damage.kind == "synapses" and settings.damage.spread == 0
    head_start = _STARTING_AREA * neutral if even and len(effects) == 1 else 1
    return Lever(effects, *factor_range(settings), head_start)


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
