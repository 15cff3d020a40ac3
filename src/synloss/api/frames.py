"""Spikes in the forms that users get."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError
from synloss.model.builder import survivors_at
from synloss.model.frames import spike_frame
from synloss.model.network import Floats
from synloss.model.realization import Realization
from synloss.model.spikes import Spikes
from synloss.settings import Settings
from synloss.settings.parsing import parse_arguments
from synloss.settings.schema import Arguments

_ANNOTATIONS = ("weight", "loss", "scenario", "scale", "realization", "seed")


def frame_at(
    spikes: Spikes, settings: Settings, point: Arguments, about: Mapping[str, Any]
) -> pd.DataFrame:
    """Return spikes as a frame that also tells its point, duration, sizes and dead neurons.

    `about` has what is known of its homeostasis: the `scale`, and perhaps the `scenario`.
    """
    realization = Realization(settings, point.realization)
    dead, circuit = np.flatnonzero(~survivors_at(realization, point.loss)), realization.circuit
    sizes = circuit.size_exc, circuit.size - circuit.size_exc
    frame = spike_frame(spikes, settings.simulation.duration, *sizes, dead)
    frame.attrs |= {name: getattr(point, name) for name in ("weight", "loss", "realization")}
    frame.attrs |= {"seed": settings.seed, **about}
    if circuit.cell_types:
        frame.attrs["populations"] = {name: p.size for name, p in circuit.populations.items()}
    return frame


def living_neurons(frame: pd.DataFrame) -> list[tuple[int, str, Floats]]:
    """Return the number, the population and the spike times of each living neuron of a frame."""
    about, dead = frame.attrs, set(frame.attrs["dead"])
    sizes = about.get("populations") or {"E": about["size_exc"], "I": about["size_inh"]}
    names = [name for name, size in sizes.items() for _ in range(size)]
    trains = Spikes.from_unordered(frame.time, frame.neuron).trains(len(names))
    return [(n, name, trains[n]) for n, name in enumerate(names) if n not in dead]


def neo_trains(frame: pd.DataFrame, t_start: float, t_stop: float | None) -> list[Any]:
    """Return a Neo spike train for each living neuron of such a frame."""
    try:
        from neo import SpikeTrain
    except ImportError:
        raise ImportError('to_neo needs Neo: `pip install ".[neo]"` in a clone.') from None
    about = getattr(frame, "attrs", {})
    if not {"duration", "size_exc", "size_inh", "dead"} <= set(about):
        raise SettingsError(
            "spikes does not tell its duration and sizes. "
            "Allowed: a frame from synloss.simulate or from a study's `spikes`."
        )
    span = parse_arguments(t_start=t_start, t_stop=about["duration"] if t_stop is None else t_stop)
    if not span.t_start < span.t_stop <= about["duration"]:
        raise SettingsError(
            f"t_stop is {span.t_stop:g}. Allowed: above t_start ({span.t_start:g}), and at most "
            f"the run's duration ({about['duration']:g} ms)."
        )
    shared = {name: about[name] for name in _ANNOTATIONS if name in about}
    shared |= {"units": "ms", "t_start": span.t_start, "t_stop": span.t_stop}
    living = living_neurons(frame[frame.time.between(span.t_start, span.t_stop)])
    return [SpikeTrain(times, neuron=n, population=name, **shared) for n, name, times in living]
