"""Our measures, in the order of their columns in the runs table. A new one goes at the end."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from synloss.inputs.recordings.measure_names import RATE_COLUMNS
from synloss.measures import population, statistics
from synloss.measures.measure import Measure, Observation, units_of
from synloss.measures.sensitivity import final_sensitivity
from synloss.model.circuit import Circuit, Pathway
from synloss.model.compensation import from_notes, scaled_parts
from synloss.model.network import Floats, Network
from synloss.settings.names import PROJECTIONS

BUILT_IN: list[Measure] = []
FILTER_KEYS = ("analysis.filter_tau", "analysis.filter_step")
BASELINE = "intact_"  # starts the name of a column with the survivors' rate before the loss
SENSITIVE = 0.25  # a single twin gives a sensitivity near 0, or above 0.5


def _measure(*needs: str, **columns: str | None) -> Callable[[Any], Any]:
    """Declare a function as a measure: the settings that it reads, and its columns with units.

    The function returns one value for each column, or None where that is not defined.
    """

    def declare(function: Callable[[Observation], Iterable[Any]]) -> None:
        def compute(seen: Observation) -> dict[str, Any]:
            return dict(zip(columns, function(seen), strict=True))

        BUILT_IN.append(Measure(columns, needs, compute))

    return declare


@_measure(calibration=None, scale="", j_ee="mV", tsca="")
def _homeostasis(seen: Observation) -> Iterable[Any]:
    """`tsca` is the total synaptic contact area: the summed EE weight, relative to the intact."""
    settings, notes, network = seen.settings, seen.run.notes, seen.networks.damaged
    circuit, factor = network.circuit, from_notes(notes)
    every, exc = circuit.pathways("EE"), slice(0, circuit.size_exc)
    scaled = [p for p in circuit.pathways(*scaled_parts(settings, factor)) if p in every]

    def areas(of: Network, pathways: Iterable[Pathway]) -> Floats:
        parts = (of.contact_areas(p)[exc] * of.projections[p].relative for p in pathways)
        return sum(parts, np.zeros(circuit.size_exc))

    others = (pathway for pathway in every if pathway not in scaled)
    summed = float(areas(network, others)[network.alive[exc]].mean())
    if isinstance(factor, np.ndarray):
        summed += float(factor @ areas(network, scaled)) / seen.size("E")
    else:
        summed += factor * float(areas(network, scaled)[network.alive[exc]].mean())
    intact = float(areas(seen.networks.intact, every).mean())
    j_ee = seen.run.weight * _mean_weight_factor(seen, every, scaled)
    return notes["calibration"], notes["scale"], j_ee, summed / intact if intact else None


def _mean_weight_factor(seen: Observation, every: list[Pathway], scaled: list[Pathway]) -> float:
    """Return by how much changes and homeostasis have multiplied the average synapse's weight.

    Where neurons have factors of their own, a population counts with its median.
    """
    intact, damaged, scale = seen.networks.intact, seen.networks.damaged, from_notes(seen.run.notes)
    synapses: Counter[float] = Counter()  # by factor
    for pathway in every:
        before, after = (network.projections[pathway] for network in (intact, damaged))
        factor = after.relative / before.relative if before.relative else 1.0
        if pathway in scaled:
            targets = np.flatnonzero(damaged.alive & damaged.circuit.mask(pathway.target))
            factor *= float(np.median(scale[targets])) if isinstance(scale, np.ndarray) else scale
        synapses[factor] += max(len(before.connections), 1)
    total = synapses.total()
    return sum(factor * (count / total) for factor, count in synapses.items()) if every else 1.0


@_measure(k_ee=None, k_ei=None, k_ie=None, k_ii=None)
def _in_degrees(seen: Observation) -> Iterable[Any]:
    return map(seen.networks.damaged.mean_in_degree, PROJECTIONS)


@_measure("analysis.warmup", rate="spikes/s", rate_exc="spikes/s", rate_inh="spikes/s")
def _rates(seen: Observation) -> Iterable[Any]:
    every, exc = len(seen.spikes), int(np.count_nonzero(seen.spikes.neuron < seen.size("E")))
    counts = {"all": every, "E": exc, "I": every - exc}
    return (seen.rate(count, who) for who, count in counts.items())


@_measure(cv="", cv_neurons=None)
def _irregularity(seen: Observation) -> Iterable[Any]:
    return statistics.coefficient_of_variation(seen.spikes, seen.size())


@_measure("analysis.fano_bin", fano="")
def _synchrony(seen: Observation) -> Iterable[Any]:
    return [statistics.fano_factor(seen.spikes, seen.duration, seen.settings.analysis.fano_bin)]


@_measure(*FILTER_KEYS, "analysis.late_window", sensitivity="", sensitivity_late="")
def _sensitivity(seen: Observation) -> Iterable[Any]:
    return final_sensitivity(seen.settings, seen.whole, seen.twins, seen.size())


# The runs table adds these: the first two from the rates, the last from the stage `stability`.
BUILT_IN += [Measure({"rate_error": "", "runaway": None}), Measure({"lyapunov": "1/s"})]


@_measure(silent_share="", hyperactive_share="")
def _extreme_neurons(seen: Observation) -> Iterable[Any]:
    counts = seen.spikes.counts(seen.size())[: seen.size("E")]
    return population.extreme_shares(counts, seen.intact_counts[: seen.networks.intact.size_exc])


@_measure("analysis.burst_bin", burst_rate="1/s", burst_duration="ms")
def _bursts(seen: Observation) -> Iterable[Any]:
    return population.bursts(seen.spikes, seen.duration, seen.settings.analysis.burst_bin)


@_measure(peak_frequency="Hz")
def _rhythm(seen: Observation) -> Iterable[Any]:
    return [population.peak_frequency(seen.spikes, seen.duration)]


@_measure(intact_rate=None, intact_rate_exc=None, intact_rate_inh=None)
def _intact_rates(seen: Observation) -> Iterable[Any]:
    return (_intact_rate(seen, group) for group in RATE_COLUMNS)


def _intact_rate(seen: Observation, group: str) -> float | None:
    """Return the rate in spikes/s that a group's surviving neurons had before the loss."""
    network = seen.networks.damaged
    count = seen.intact_counts[network.alive & network.circuit.mask(group)].sum()
    return seen.rate(int(count), group)


@_measure(engine=None)
def _engine(seen: Observation) -> Iterable[Any]:
    return [seen.settings.engine]


BUILT_IN += [Measure({"sensitive_share": ""})]  # the runs table adds it, from all twins of a run


def group_columns(circuit: Circuit) -> dict[str, str]:
    """Return the column of each cell type's rate, by its name."""
    return {name: f"rate_{name}" for name in circuit.cell_types}


def _group_rates(seen: Observation) -> dict[str, Any]:
    if not seen.networks.damaged.circuit.cell_types:
        return {}
    counts, row = seen.spikes.counts(seen.size()), {}
    for name, column in group_columns(seen.networks.damaged.circuit).items():
        row[column] = seen.rate(int(counts[seen.neurons(name)].sum()), name)
        row[BASELINE + column] = _intact_rate(seen, name)
    return row


BUILT_IN += [Measure({}, (), _group_rates)]  # its columns differ from circuit to circuit
POINT_COLUMNS = ["realization", "weight", "loss", "scenario"]
UNITS = dict.fromkeys(POINT_COLUMNS) | units_of(BUILT_IN)
