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

_ANNOTATIONS = ("weight", "loss", "scenario", "scale", "realization", "seed")


def frame_at(spikes: Spikes, settings: Settings, point: Mapping[str, Any]) -> pd.DataFrame:
    """Return spikes as a frame that also tells its point, duration, sizes and dead neurons."""
    realization = Realization(settings, point["realization"])
    dead, circuit = np.flatnonzero(~survivors_at(realization, point["loss"])), realization.circuit
    sizes = circuit.size_exc, circuit.size - circuit.size_exc
    frame = spike_frame(spikes, settings.simulation.duration, *sizes, dead)
    frame.attrs |= {**point, "seed": settings.seed}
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


def to_neo(spikes: pd.DataFrame, t_start: float = 0.0, t_stop: float | None = None) -> list[Any]:
    """Return a ``neo.SpikeTrain``, in ms, for every living neuron, the silent ones included.

    The trains span the whole run, unless `t_start` and `t_stop` give a window in ms. Give it if you
    have cut the frame in time: rates are computed over the span, and would come out too low.
    Their annotations give the neuron, its population, the run's point and the seed.

    Examples:
        >>> spikes = synloss.simulate(1.4, config={"engine": "fast"})
        >>> trains = synloss.to_neo(spikes, t_start=1000)  # without the first second
    """
    try:
        from neo import SpikeTrain
    except ImportError:
        raise ImportError('to_neo needs Neo: `pip install ".[neo]"` in a clone.') from None
    about = getattr(spikes, "attrs", {})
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
    living = living_neurons(spikes[spikes.time.between(span.t_start, span.t_stop)])
    return [SpikeTrain(times, neuron=n, population=name, **shared) for n, name, times in living]
