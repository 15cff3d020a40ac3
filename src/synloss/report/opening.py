"""What the workflow tells the user before the work, so that they can see what was understood."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from synloss.engines.choice import engine_notes
from synloss.experiments.catalog import EXPERIMENTS
from synloss.experiments.checks.cautions import study_warnings, warnings_about
from synloss.measures import lyapunov
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.defaults import DEFAULTS
from synloss.settings.model import spelled
from synloss.settings.names import ends_of, number_name
from synloss.settings.scenarios import INTACT
from synloss.settings.sections import is_within, values_of
from synloss.settings.sweeps import NAME, combinations, combined, described, variants_of
from synloss.theory.coverage import not_covered

_MODEL = "network neuron drive background stimulus lesion damage homeostasis recordings".split()
_LISTED_VALUES = 12


def forecast(settings: Settings, jobs: int, simulations: int) -> str:
    """Return the opening message: the study's size, its settings in words, and warnings."""
    variants = variants_of(settings)
    weights = _listed(sorted({weight for variant in variants for weight in variant.weights}))
    losses = _listed(sorted({0, *settings.losses}))
    lines = [
        f"Study {settings.study} on engine {settings.engine}, in all: up to {simulations:,} "
        f"simulations, in {jobs:,} jobs.",
        f"Steady runs: J = {weights} mV; loss = {losses}; realizations = {settings.realizations}; "
        f"scenarios = {', '.join(settings.scenarios)}.",
    ]
    if departures := ", ".join(_departures(settings)):
        lines.append(f"Unlike the defaults: {departures}.")
    if names := settings.sweep.get(NAME):
        lines.append(f"Sweep of {len(names)} combinations: {'; '.join(names)}.")
    elif sweep := settings.sweep:
        lists = "; ".join(f"{key} = {', '.join(map(spelled, sweep[key]))}" for key in sweep)
        lines.append(f"Sweep of {len(variants)} combinations: {lists}.")
    cautions = warnings_about(settings) + study_warnings(settings)
    return "\n".join([*lines, *_notes(settings), *(f"Warning: {text}" for text in cautions)])


def _notes(settings: Settings) -> Iterator[str]:
    """Yield each note once, with its combinations unless all have it."""
    every, owners = combinations(settings.sweep), defaultdict(list)
    for combination in every:
        for note in _notes_on(combined(settings, combination)):
            owners[note].append(described(combination))
    for note, names in sorted(owners.items()):
        where = "; ".join(names) if len(names) <= _LISTED_VALUES else f"{len(names)} combinations"
        yield f"{note}." if len(names) == len(every) else f"{note} ({where})."


def _notes_on(settings: Settings) -> Iterator[str]:
    """Yield what one combination will run, and what cannot be computed, without full stops."""
    yield from _network(settings)
    if further := [one.section for one in EXPERIMENTS if one.section and one.is_enabled(settings)]:
        yield f"Further experiments: {', '.join(further)}"
    if (atlas := settings.atlas).enabled:
        yield (
            f"Atlas: healthy circuits = {atlas.circuits:,}; diseases in each = {atlas.diseases:,}; "
            f"causes = {len(atlas.causes)}; probes = {len(atlas.probes)}"
        )
    yield from engine_notes(settings)
    if settings.stability.enabled and (feature := lyapunov.why_not_at_every_loss(settings)):
        yield f"The Lyapunov exponent is null, as {feature}"
    gaps = (not_covered(settings, scenario) for scenario in (INTACT, *settings.scenarios))
    if settings.theory.enabled and (gap := next(filter(None, gaps), "")):
        yield f"The theory does not cover {gap}, and is null for the runs that this affects"


def _network(settings: Settings) -> Iterator[str]:
    circuit = circuit_of(settings)
    if circuit.weight is None:
        yield f"Network: the paper's, of {circuit.size:,} neurons"
        return
    is_own = settings.weights == (circuit.weight,)
    yield (
        f"Circuit {circuit.name}: {circuit.size:,} neurons in {len(circuit.populations)} "
        f"populations. {'It runs at its own J' if is_own else 'Its own weights hold at J'} = "
        f"{circuit.weight:g} mV"
    )
    yield (
        "Left out for a circuit file: the theory, the Lyapunov exponent, the memory capacity and "
        "the paper's claims"
    )


def _departures(settings: Settings) -> Iterator[str]:
    """Yield each key of the model that is not at its default, with its value."""
    for key, value in values_of(settings).items():
        if is_within(key, *_MODEL) and value != DEFAULTS[key] and key != "network.circuit":
            if key in ("lesion", "homeostasis.scales"):  # spelled out, as EI is I to E
                value = [" to ".join(ends_of(name)) for name in value]
            yield f"{key} {spelled(value)}"


def _listed(grid: Sequence[float]) -> str:
    if len(grid) <= _LISTED_VALUES:
        return ", ".join(map(number_name, grid))
    return f"{_listed(grid[:2])}, … {number_name(grid[-1])} ({len(grid)} values)"
