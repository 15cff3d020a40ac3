"""The atlas: what rules it out, what it costs, and its paragraph of the methods."""

from collections.abc import Iterator, Sequence

from synloss.engines.limits import is_stepped
from synloss.experiments.atlas.draws import CHANCES
from synloss.experiments.atlas.run import KEYS, MOST_RATE, MOST_TRIES, UNVARIED_RUNS, atlas_measures
from synloss.experiments.checks.circuit import change_complaints
from synloss.experiments.checks.neurons import reset_complaints
from synloss.experiments.record import Cost, Experiment, Frame
from synloss.markdown import as_text, listed
from synloss.measures.built_in import group_columns
from synloss.model.changes import least_threshold_factor
from synloss.model.circuit import Circuit
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.names import Factors, in_words
from synloss.settings.treatments import path_name

DISEASES_PER_JOB = 100
_NEURONS_PER_JOB = 10_000  # so that a job of small circuits is worth starting
_LONGEST_FOLDER = 255  # letters


def circuits_per_job(settings: Settings) -> int:
    return min(max(1, _NEURONS_PER_JOB // circuit_of(settings).size), 20)


def _complaints(settings: Settings) -> Iterator[str]:
    atlas, circuit = settings.atlas, circuit_of(settings)
    if settings.sweep:
        yield "sweep is set. Allowed with an atlas: no sweep. Give each atlas a study of its own."
        return
    if not (circuit.cell_types and all(map(is_stepped, circuit.neurons()))):
        yield (
            f"network.circuit is {circuit.name or 'null'}. Allowed in an atlas: a circuit file of "
            "iaf_psc_exp or iaf_psc_delta neurons without `parameters`, such as generic."
        )
        return
    if settings.engine == "nest":
        yield "engine is nest, which is too slow for an atlas. Allowed with it: fast or auto."
    if not atlas.causes:
        yield "atlas.causes is empty. Allowed: such as {weaker input: {background: {all: 0.7}}}."
    yield from _column_complaints(settings, circuit)
    yield from _change_complaints(settings, circuit)


def _column_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    measures = [one for one in atlas_measures(settings) if not one.obstacle(settings)]
    columns = [name for one in measures for name in one.columns]
    columns += group_columns(circuit).values()
    for name in sorted(settings.atlas.healthy.keys() - columns):
        yield (
            f"atlas.healthy has {name}, which is not measured. Allowed: {', '.join(columns)}, or "
            "what you add to analysis.measures."
        )
    for name in sorted(settings.atlas.causes.keys() & {*KEYS, *columns}):
        yield f"atlas.causes has {name}, which is a column of the atlas. Allowed: another name."


def _change_complaints(settings: Settings, circuit: Circuit) -> Iterator[str]:
    atlas = settings.atlas
    causes = {f"atlas.causes.{name}": changes for name, changes in atlas.causes.items()}
    probes = {f"atlas.probes.{name}": changes for name, changes in atlas.probes.items()}
    for key, changes in {"atlas.vary": atlas.vary, **causes, **probes}.items():
        yield from change_complaints(circuit, key, changes)
    for key, changes in probes.items():
        if len(path_name({"changes": changes})) > _LONGEST_FOLDER:
            yield f"{key} has too many changes to name its folder. Allowed: fewer, by tags."
    for what, places in atlas.vary.items():
        if what == "synapses" or min(places.values()) < 1:
            yield (
                f"atlas.vary has {in_words({what: places})}. Allowed: factors of 1 or more, on "
                "anything but synapses, whose number can only fall."
            )
            return

    def strongest(among: dict[str, Factors], count: int, group: str) -> dict[str, Factors]:
        keys = sorted(among, key=lambda key: least_threshold_factor(circuit, among[key], group))
        return {key: among[key] for key in keys[:count]}

    least = {where: 1 / most for where, most in atlas.vary.get("threshold", {}).items()}
    for name in circuit.populations:
        at_once = strongest(causes, len(CHANCES), name) | strongest(probes, 1, name)
        if found := [*reset_complaints(circuit, {"atlas.vary": {"threshold": least}, **at_once})]:
            yield found[0]
            return


def _costs(settings: Settings) -> dict[str, Cost]:
    atlas, duration = settings.atlas, settings.simulation.duration
    circuits = min(circuits_per_job(settings), atlas.circuits)
    diseases = min(atlas.diseases + 1, DISEASES_PER_JOB)
    return {
        "find_circuits": Cost(duration, UNVARIED_RUNS + circuits * MOST_TRIES),
        "run_diseases": Cost(duration, circuits * diseases),
    }


def _methods(rows: Frame, variants: Sequence[Settings]) -> str:
    def named(changes: dict[str, Factors]) -> str:
        return as_text("; ".join(f"{name} ({in_words(one)})" for name, one in changes.items()))

    settings, atlas = variants[0], variants[0].atlas
    text = (
        f"**Atlas.** We drew {atlas.circuits:,} healthy variants of the circuit "
        f"{as_text(circuit_of(settings).name)}, each with a wiring and input of its own. "
    )
    if atlas.vary:
        drawn = as_text(in_words(atlas.vary))
        text += f"Each of these factors f was drawn log-uniformly between 1/f and f: {drawn}. "
    if "weight" in atlas.vary:
        text += (
            "A constant current made up for the effect of the drawn weights on each population's "
            f"mean input, at the mean rates of {UNVARIED_RUNS} unvaried networks. "
        )
    if atlas.healthy:
        ranges = (f"{name} from {low:g} to {high:g}" for name, (low, high) in atlas.healthy.items())
        text += f"We kept only variants with {as_text(listed(ranges))} (rates in spikes/s). "
    text += (
        f"Each got {atlas.diseases:,} random diseases of one, two or three causes, with the "
        f"chances {listed(CHANCES)}, as far as there were so many. A cause had a size x, uniform "
        "from 0 to 1, which turns its full factor f into 1 + x·(f − 1). The causes were: "
        f"{named(atlas.causes)}. "
    )
    if atlas.probes:
        text += (
            "Each healthy and sick circuit also ran under each probe, at a size from 0.5 to 1 "
            f"that was drawn for each circuit. The probes were: {named(atlas.probes)}. "
        )
    return (
        f"{text}Runs lasted {settings.simulation.duration:g} ms, of which the first "
        f"{settings.analysis.warmup:g} were not measured. Of {len(rows):,} runs, "
        f"{rows.rate.isna().sum():,} passed a mean of {MOST_RATE} spikes/s, and have no measures."
    )


ATLAS = Experiment(
    section="atlas",
    table="atlas",
    rows="runs of the atlas",
    keys=KEYS,
    costs=_costs,
    methods=_methods,
    complaints=_complaints,
)
