"""All measures of one run and its twin. A new column of the runs table starts here."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from synloss.measures.own import Run, measure_own
from synloss.measures.own_files import load_measures
from synloss.measures.population import Counts, bursts, extreme_shares, peak_frequency
from synloss.measures.sensitivity import sample_times, sensitivity
from synloss.measures.statistics import coefficient_of_variation, fano_factor, rate
from synloss.measures.traces import Floats
from synloss.network.compensation import factor_on, from_notes
from synloss.network.damage import mean_in_degrees, members, remains
from synloss.network.spikes import Spikes
from synloss.network.weights import projection_weight
from synloss.settings.sizes import in_degree, network_size, population_sizes

if TYPE_CHECKING:
    from synloss.settings.schema import Settings


class Analyser:
    """For the runs of one scenario, realization and loss. All measures are the survivors'."""

    def __init__(self, settings: Settings, point: Mapping[str, Any]) -> None:
        self._settings, self._point = settings, point
        self._own = load_measures(settings.analysis.measures)
        self._left = remains(settings, point["realization"], point["loss"])
        self._in_degrees = mean_in_degrees(settings, self._left)
        self._sizes = {name: int(self._left.alive[members(settings, name)].sum()) for name in "EI"}

    def row(
        self,
        weight: float,
        notes: Mapping[str, Any],
        intact_counts: ArrayLike,
        spikes: Spikes,
        twin: Spikes | None,
        partner: Spikes | None,
    ) -> dict[str, Any]:
        """`partner` stands in for `spikes` beside the twin, if there is one."""
        settings, sizes, alive = self._settings, self._sizes, self._left.alive
        duration, spikes = settings.simulation.duration, spikes.among(alive)
        partner = spikes if partner is None else partner.among(alive)
        twin = None if twin is None else twin.among(alive)
        run = Run(
            weight=weight,
            scale=notes["scale"],
            duration=duration,
            size_exc=sizes["E"],
            size_inh=sizes["I"],
            **self._point,
        )
        return (
            {**self._point, "weight": weight, "calibration": notes["calibration"]}
            | self._synapses(weight, notes)
            | measure_activity(settings, spikes, sizes)
            | self._against_intact(spikes, np.asarray(intact_counts))
            | measure_sensitivity(settings, partner, twin, run.size)
            | measure_own(self._own, spikes, run)
        )

    def _synapses(self, weight: float, notes: Mapping[str, Any]) -> dict[str, Any]:
        settings, intact = self._settings, in_degree(self._settings, "EE")
        factor, degree = factor_on(settings, "EE", from_notes(notes)), self._in_degrees["EE"]
        summed = factor * degree
        if isinstance(factor, np.ndarray):
            summed = float(factor @ self._left.kept["EE"].sum(axis=1)) / self._sizes["E"]
        return {
            "scale": notes["scale"],
            "j_ee": projection_weight(settings, "EE", weight, notes["scale"]),
            "tsca": summed / intact if intact else None,
            **{f"k_{name.lower()}": mean for name, mean in self._in_degrees.items()},
        }

    def _against_intact(self, spikes: Spikes, intact: Counts) -> dict[str, Any]:
        alive, size_exc = self._left.alive, self._sizes["E"]
        counts = spikes.counts(size_exc)[:size_exc]
        silent, hyperactive = extreme_shares(counts, intact[members(self._settings, "E")])
        duration = self._settings.simulation.duration
        return {
            "silent_share": silent,
            "hyperactive_share": hyperactive,
            "intact_rate": rate(int(intact[alive].sum()), int(alive.sum()), duration),
        }


def measure_activity(
    settings: Settings, spikes: Spikes, sizes: Mapping[str, int] | None = None
) -> dict[str, Any]:
    sizes = sizes or population_sizes(settings)
    duration, size = settings.simulation.duration, sum(sizes.values())
    excitatory = int(np.count_nonzero(spikes.neuron < sizes["E"]))
    cv, cv_neurons = coefficient_of_variation(spikes, size)
    burst_rate, burst_duration = bursts(spikes, duration, settings.analysis.burst_bin)
    return {
        "rate": rate(len(spikes), size, duration),
        "rate_exc": rate(excitatory, sizes["E"], duration),
        "rate_inh": rate(len(spikes) - excitatory, sizes["I"], duration),
        "cv": cv,
        "cv_neurons": cv_neurons,
        "fano": fano_factor(spikes, duration, settings.analysis.fano_bin),
        "burst_rate": burst_rate,
        "burst_duration": burst_duration,
        "peak_frequency": peak_frequency(spikes, duration),
    }


def sensitivity_course(
    settings: Settings, main: Spikes, twin: Spikes | None, window: float, size: int = 0
) -> tuple[Floats, Floats]:
    """Times in the last `window` ms, and S(t). Without a spike to perturb there is no twin."""
    analysis = settings.analysis
    times = sample_times(settings.simulation.duration, window, analysis.filter_step)
    if twin is None:
        return times, np.full(len(times), np.nan)
    return times, sensitivity(
        main, twin, size or network_size(settings), times, analysis.filter_tau
    )


def measure_sensitivity(
    settings: Settings, main: Spikes, twin: Spikes | None, size: int = 0
) -> dict[str, Any]:
    _, values = sensitivity_course(settings, main, twin, settings.analysis.late_window, size)
    defined = values[~np.isnan(values)]
    return {
        "sensitivity": None if np.isnan(values[-1]) else float(values[-1]),
        "sensitivity_late": float(defined.mean()) if len(defined) else None,
    }
