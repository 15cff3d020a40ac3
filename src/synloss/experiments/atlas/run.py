"""Finds the atlas's healthy circuits, and runs and measures their diseases."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from synloss import engines
from synloss.errors import SynlossError
from synloss.experiments.atlas.draws import cause_sizes, drawn_factors, probe_size
from synloss.experiments.atlas.variants import VariantBuilder
from synloss.experiments.steady.analysis import chosen_measures, measured
from synloss.experiments.steady.run import counts_after_warmup
from synloss.measures.built_in import BASELINE, group_columns
from synloss.measures.measure import CURVE, Measure
from synloss.model.circuits import circuit_of
from synloss.model.realization import Realization
from synloss.model.spikes import RecordedRun, Twins
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S, Factors
from synloss.settings.scenarios import INTACT, Condition

Row = dict[str, Any]
KEYS = ("circuit", "disease", "probe")
MOST_RATE = 60  # spikes/s, as a mean over all neurons and the whole run
MOST_TRIES = 200  # for each healthy circuit
UNVARIED_RUNS = 5  # whose mean rates give the constant input
_NOT_ACTIVITY = {"calibration", "k_ee", "sensitivity", "intact_rate", "engine"}  # a column of each


def atlas_measures(settings: Settings, causes: Iterable[str] = ()) -> list[Measure]:
    """Return the measures of a run's own activity, the user's among them."""
    every = chosen_measures(settings, dict.fromkeys([*KEYS, *causes], "the atlas"))
    return [one for one in every if one.compute and _NOT_ACTIVITY.isdisjoint(one.columns)]


def healthy_circuits(settings: Settings, circuits: Iterable[int]) -> Iterator[Row]:
    """Yield a row for each of these circuits: all that `disease_rows` needs to build it again."""
    measures = atlas_measures(settings)
    rates = _unvaried_rates(settings, measures)
    for circuit in circuits:
        yield _first_healthy(settings, measures, circuit, rates)


def disease_rows(
    settings: Settings, found: Mapping[str, Any], diseases: Iterable[int], probe: Factors
) -> Iterator[Row]:
    """Yield a row for each of these diseases in a circuit that was found healthy, under a probe."""
    circuit, causes = found["circuit"], settings.atlas.causes
    healthy = _variant(settings, realization_of(circuit, found["tries"]), found["rates"])
    probed = (probe, probe_size(settings, circuit, probe))
    measures = atlas_measures(settings, causes)
    for disease in diseases:
        sizes = cause_sizes(settings, circuit, disease)
        sick = [(causes[name], size) for name, size in sizes.items() if size]
        values, _ = _measured(measures, replace(healthy, changes=(*sick, probed)), found["counts"])
        yield {"circuit": circuit, "disease": disease, **sizes, **values}


def realization_of(circuit: int, tries: int) -> int:
    """Return the number of the network that is drawn at a circuit's first, second, … try."""
    return UNVARIED_RUNS + circuit * MOST_TRIES + tries - 1


def _unvaried_rates(settings: Settings, measures: list[Measure]) -> list[float]:
    """Return the rate of each population in spikes/s."""
    runs = [_measured(measures, _variant(settings, n))[0] for n in range(UNVARIED_RUNS)]
    if not all(runs):
        raise SynlossError(
            f"network.circuit fires at over {MOST_RATE} spikes/s. Allowed in an atlas: less."
        )
    names = circuit_of(settings).populations
    return [fmean(run[f"rate_{name}"] for run in runs) for name in names]


def _first_healthy(
    settings: Settings, measures: list[Measure], circuit: int, rates: list[float]
) -> Row:
    rejected: Counter[str] = Counter()
    for tries in range(1, MOST_TRIES + 1):
        variant = _variant(settings, realization_of(circuit, tries), rates)
        values, counts = _measured(measures, variant)
        if not (faults := list(_faults(settings.atlas.healthy, values))):
            return {"circuit": circuit, "tries": tries, "rates": rates, "counts": counts}
        rejected.update(faults)
    fault, count = rejected.most_common(1)[0]
    raise SynlossError(
        f"Too few circuits look healthy: none of {MOST_TRIES} in a row did. In {count} of them, "
        f"{fault}. Widen the range, or narrow atlas.vary."
    )


def _faults(ranges: Mapping[str, list[float]], values: Row) -> Iterator[str]:
    """Yield each way in which a run with these measures is not healthy."""
    if not values:
        yield f"the rate passed {MOST_RATE} spikes/s"
        return
    for name, (low, high) in ranges.items():
        if (value := values.get(name)) is None or not low <= value <= high:
            yield f"{name} was not within [{low:g}, {high:g}], its range in atlas.healthy"


def _variant(settings: Settings, number: int, rates: Sequence[float] = ()) -> VariantBuilder:
    """Return a variant of the circuit. Without the unvaried circuit's `rates`, it is that one."""
    return VariantBuilder(
        Realization(settings, number),
        Condition(INTACT, number, 0.0),
        varied=drawn_factors(settings, number) if rates else {},
        rates=dict(zip(circuit_of(settings).populations, rates, strict=False)),
    )


def _measured(
    measures: list[Measure], builder: VariantBuilder, healthy_counts: list[int] | None = None
) -> tuple[Row, list[int]]:
    """Run a variant. Return its measures, or none if it was stopped, and its healthy spike counts.

    A healthy variant comes without `healthy_counts`, as they are its own.
    """
    settings = builder.settings
    network = builder.build(settings.network.circuit["weight"])
    most = MOST_RATE * network.size * network.duration / MS_PER_S
    spikes, stopped_at = engines.run_up_to("fast", network, engines.Ceiling(most))
    counts = healthy_counts or counts_after_warmup(settings, spikes).tolist()
    if stopped_at is not None:
        return {}, counts
    run = RecordedRun(network.weight, {"scale": 1.0}, spikes.until)
    values = measured(measures, builder, run, Twins(), counts)
    baselines = {BASELINE + name for name in group_columns(network.circuit).values()}
    kept = (name for name in values if name not in baselines and not name.startswith(CURVE))
    return {name: values[name] for name in kept}, counts
