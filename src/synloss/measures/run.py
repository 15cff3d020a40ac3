"""All measures of one run and its twin. A new column of the runs table starts here."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from synloss.measures.own import Run, measure_own
from synloss.measures.own_files import load_measures
from synloss.measures.sensitivity import sample_times, sensitivity
from synloss.measures.statistics import coefficient_of_variation, fano_factor, rate
from synloss.measures.traces import Floats
from synloss.network.spikes import Spikes
from synloss.network.weights import projection_weight, relative_contact_area
from synloss.settings.names import PROJECTIONS
from synloss.settings.sizes import in_degree, network_size, population_sizes

if TYPE_CHECKING:
    from synloss.settings.schema import Settings


class Analyser:
    """For the runs of one scenario, realization and loss."""

    def __init__(self, settings: Settings, point: Mapping[str, Any]) -> None:
        self._settings, self._point = settings, point
        self._own = load_measures(settings.analysis.measures)

    def row(
        self,
        weight: float,
        scale: float,
        ending: str,
        spikes: Spikes,
        twin: Spikes | None,
        partner: Spikes | None,
    ) -> dict[str, Any]:
        """`partner` stands in for `spikes` beside the twin, if there is one."""
        settings, point = self._settings, self._point
        sizes = population_sizes(settings)
        run = Run(
            weight=weight,
            scale=scale,
            duration=settings.simulation.duration,
            size_exc=sizes["E"],
            size_inh=sizes["I"],
            **point,
        )
        return (
            {**point, "weight": weight, "calibration": ending}
            | measure_synapses(settings, weight, point["loss"], scale)
            | measure_activity(settings, spikes)
            | measure_sensitivity(settings, spikes if partner is None else partner, twin)
            | measure_own(self._own, spikes, run)
        )


def measure_synapses(
    settings: Settings, weight: float, loss: float, scale: float
) -> dict[str, Any]:
    return {
        "scale": scale,
        "j_ee": projection_weight(settings, "EE", weight, scale),
        "tsca": relative_contact_area(settings, loss, scale),
        **{f"k_{name.lower()}": in_degree(settings, name, loss) for name in PROJECTIONS},
    }


def measure_activity(settings: Settings, spikes: Spikes) -> dict[str, Any]:
    sizes, size = population_sizes(settings), network_size(settings)
    duration = settings.simulation.duration
    excitatory = int(np.count_nonzero(spikes.neuron < sizes["E"]))
    cv, cv_neurons = coefficient_of_variation(spikes, size)
    return {
        "rate": rate(len(spikes), size, duration),
        "rate_exc": rate(excitatory, sizes["E"], duration),
        "rate_inh": rate(len(spikes) - excitatory, sizes["I"], duration),
        "cv": cv,
        "cv_neurons": cv_neurons,
        "fano": fano_factor(spikes, duration, settings.analysis.fano_bin),
    }


def sensitivity_course(
    settings: Settings, main: Spikes, twin: Spikes | None, window: float
) -> tuple[Floats, Floats]:
    """Times in the last `window` ms, and S(t). Without a spike to perturb there is no twin."""
    analysis = settings.analysis
    times = sample_times(settings.simulation.duration, window, analysis.filter_step)
    if twin is None:
        return times, np.full(len(times), np.nan)
    return times, sensitivity(main, twin, network_size(settings), times, analysis.filter_tau)


def measure_sensitivity(settings: Settings, main: Spikes, twin: Spikes | None) -> dict[str, Any]:
    _, values = sensitivity_course(settings, main, twin, settings.analysis.late_window)
    defined = values[~np.isnan(values)]
    return {
        "sensitivity": None if np.isnan(values[-1]) else float(values[-1]),
        "sensitivity_late": float(defined.mean()) if len(defined) else None,
    }
