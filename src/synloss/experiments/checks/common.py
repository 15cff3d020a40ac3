"""Checks that several experiments share.

Each yields complaints: messages that name a setting, its value and what is allowed.
"""

from collections.abc import Iterable, Iterator

from synloss.model.builder import damage_of
from synloss.model.circuit import Circuit
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S, ends_of
from synloss.settings.rounding import round_half_up
from synloss.settings.sections import values_of

MOST_DRIVE_SPIKES = 200_000_000
MOST_BACKGROUND_SPIKES = 100_000_000_000  # in one run, which then takes hours
MOST_READOUT_VALUES = 500_000_000
MOST_READOUT_NEURONS = 20_000
FEWEST_READOUT_SAMPLES = 100


def complaint(key: str, value: float, allowed: str, which: str = "") -> str:
    """Return "<key> is <value>, which <which>. Allowed: <allowed>." The clause is optional."""
    consequence = f", which {which}" if which else ""
    return f"{key} is {value:.15g}{consequence}. Allowed: {allowed}."


def size_key(settings: Settings) -> tuple[str, float]:
    """Return the key that sets the network's size, and its value."""
    key = circuit_of(settings).size_key
    return key, values_of(settings)[key]


def spike_complaints(key: str, value: float, spikes: float, kind: str, most: int) -> Iterator[str]:
    """Yield a complaint if a setting gives too many input spikes at the rate of this kind."""
    if spikes > most:
        which = f"gives {spikes:,.0f} spikes of {kind}"
        yield complaint(key, value, f"at most {most:,} spikes, so less time or a lower rate", which)


def input_complaints(settings: Settings, name: str, duration: float) -> Iterator[str]:
    """Yield a complaint if `duration` ms, from the setting `name`, take too many input spikes."""
    circuit = circuit_of(settings)
    drive = settings.drive.sources * settings.drive.rate * duration / MS_PER_S
    noise = circuit.size * circuit.background_rate * duration / MS_PER_S
    yield from spike_complaints(name, duration, drive, "drive", MOST_DRIVE_SPIKES)
    yield from spike_complaints(name, duration, noise, "background", MOST_BACKGROUND_SPIKES)


def survivor_complaints(settings: Settings, name: str, loss: float) -> Iterator[str]:
    """Yield a complaint for each population that dies out at `loss`, from the setting `name`."""
    for group, population in circuit_of(settings).group(*damage_of(settings).dying).items():
        if round_half_up((size := population.size) * loss) >= size:
            yield (
                f"{name} has {loss:g}, at which no {group} neuron is left. "
                f"Allowed with damage.kind neurons: below {1 - 0.5 / size:g}."
            )


def readout_complaints(settings: Settings, purpose: str) -> Iterator[str]:
    """Yield a complaint if a matrix of neurons × neurons would not fit in memory."""
    if (size := circuit_of(settings).size) > MOST_READOUT_NEURONS:
        allowed = f"at most {MOST_READOUT_NEURONS} neurons for {purpose}"
        yield complaint(*size_key(settings), allowed, f"gives {size} neurons")


def group_complaints(circuit: Circuit, key: str, names: Iterable[str]) -> Iterator[str]:
    """Yield a complaint for each group that a key names, and the circuit lacks."""
    known = list(filter(circuit.group, circuit.groups()))
    for name in names:
        if name not in known:
            yield f"{key} names {name}, which is no group. Allowed: {', '.join(known)}."


def projection_complaints(circuit: Circuit, key: str, names: Iterable[str]) -> Iterator[str]:
    """Yield a complaint for each projection that a key names, and the circuit lacks."""
    for name in names:
        yield from (unknown := list(group_complaints(circuit, key, ends_of(name))))
        if not unknown and not circuit.pathways(name):
            yield f"{key} has {name}, which the circuit lacks. Allowed: one that has synapses."
