"""Checks that several experiments share.

Each yields complaints: messages that name a setting, its value and what is allowed.
"""

from collections.abc import Iterator

from synloss.model.builder import damage_of
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S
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


def size_complaint(settings: Settings, allowed: str, which: str) -> str:
    """Return a `complaint` about the key that sets the network's size."""
    key = circuit_of(settings).size_key
    return complaint(key, values_of(settings)[key], allowed, which)


def readout_complaints(
    settings: Settings, section: str, duration: float, name: str
) -> Iterator[str]:
    """Yield what rules out the long runs of a section, whose `duration` in ms is from `name`."""
    if (size := circuit_of(settings).size) > MOST_READOUT_NEURONS:
        allowed = f"at most {MOST_READOUT_NEURONS} neurons for a readout"
        yield size_complaint(settings, allowed, f"gives {size} neurons")
    yield from input_complaints(settings, name, duration)
    losses = getattr(settings, section).losses or [0]
    yield from survivor_complaints(settings, f"{section}.losses", max(losses))
