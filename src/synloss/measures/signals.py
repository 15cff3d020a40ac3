"""What an experimenter records. These measures run if `analysis.measures` names them."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from synloss.measures import avalanches, lfp, spectra
from synloss.measures.measure import Measure, Observation, curve
from synloss.measures.population import population_count
from synloss.measures.statistics import local_variation, mean_correlation
from synloss.model.builder import outline
from synloss.model.compensation import from_notes
from synloss.model.spikes import Spikes
from synloss.settings import Settings
from synloss.settings.names import MS_PER_S

_LFP_COLUMNS = ["lfp_exponent", *(f"lfp_{band}" for band in spectra.BANDS), "lfp_median"]
_STORED_FREQUENCIES = 200  # of the spectrum, from 1 Hz on


def _lfp(seen: Observation) -> dict[str, Any]:
    network = seen.networks.build(seen.run.weight, from_notes(seen.run.notes))
    if lfp.why_not(network) or seen.duration < spectra.SEGMENT:
        return dict.fromkeys(_LFP_COLUMNS)
    spikes = Spikes(seen.whole.time, network.alive.nonzero()[0].astype("i4")[seen.whole.neuron])
    signal = lfp.lfp(network, spikes)[math.ceil(seen.settings.analysis.warmup / spectra.STEP) :]
    frequencies, density = (values[:_STORED_FREQUENCIES] for values in spectra.spectrum(signal))
    if not density.all():  # no current at all
        return dict.fromkeys(_LFP_COLUMNS)
    shares = spectra.band_shares(frequencies, density).values()
    exponent = spectra.aperiodic_exponent(frequencies, density)
    median = spectra.median_frequency(frequencies, density)
    numbers = zip(_LFP_COLUMNS, [exponent, *shares, median], strict=True)
    return dict(numbers) | curve("lfp_spectrum", "Frequency (Hz)", frequencies, density)


def _why_no_lfp(settings: Settings) -> str:
    if settings.simulation.duration - settings.analysis.warmup < spectra.SEGMENT:
        return f"its spectrum needs {spectra.SEGMENT:g} ms after the warm-up"
    return lfp.why_not(outline(settings))


def _correlation(seen: Observation) -> dict[str, Any]:
    size, width = seen.size("E"), seen.settings.analysis.fano_bin
    is_exc = seen.spikes.neuron < size
    excitatory = Spikes(seen.spikes.time[is_exc], seen.spikes.neuron[is_exc])
    return {"correlation": mean_correlation(excitatory, size, seen.duration, width)}


def _avalanches(seen: Observation) -> dict[str, Any]:
    counts = population_count(seen.spikes, seen.duration, seen.settings.analysis.avalanche_bin)
    row: dict[str, Any] = {"branching_ratio": avalanches.branching_ratio(counts)}
    if len(counts) and len(sizes := avalanches.avalanche_sizes(counts)):
        shares = avalanches.size_distribution(sizes)
        row |= curve("avalanche_sizes", "Size (spikes)", avalanches.SIZE_CLASSES, shares)
    return row


def _entrainment(seen: Observation) -> dict[str, Any]:
    """Return how the E rate follows the pulses: its amplitude, and the spikes' phase locking.

    Both come from z, the sum of exp(2πi·f·t) over the E neurons' spikes in whole periods.
    """
    if _why_no_entrainment(seen.settings):
        return {"response": None, "entrainment": None}
    period = MS_PER_S / seen.settings.stimulus.frequency
    span, size = math.floor(seen.duration / period + 1e-9) * period, seen.size("E")
    spikes = seen.spikes.until(span)
    times = spikes.time[spikes.neuron < size]
    z = float(abs(np.exp(2j * np.pi * times / period).sum()))
    return {
        "response": 2 * z / (size * span / MS_PER_S),
        "entrainment": z / len(times) if len(times) else None,
    }


def _why_no_entrainment(settings: Settings) -> str:
    if not (frequency := settings.stimulus.frequency):
        return "stimulus.frequency is 0"
    if settings.simulation.duration - settings.analysis.warmup < MS_PER_S / frequency:
        return "a run holds no whole period of the stimulus after the warm-up"
    return ""


SIGNALS = {
    "lfp": Measure(
        dict.fromkeys(_LFP_COLUMNS, "") | {"lfp_median": "Hz", "lfp_spectrum": "pA²/Hz"},
        (),
        _lfp,
        _why_no_lfp,
    ),
    "correlation": Measure({"correlation": ""}, ("analysis.fano_bin",), _correlation),
    "lv": Measure({"lv": ""}, (), lambda seen: {"lv": local_variation(seen.spikes, seen.size())}),
    "avalanches": Measure(
        {"branching_ratio": "", "avalanche_sizes": "share"},
        ("analysis.avalanche_bin",),
        _avalanches,
    ),
    "entrainment": Measure(
        {"response": "spikes/s", "entrainment": ""}, (), _entrainment, _why_no_entrainment
    ),
}


def null_signals(settings: Settings) -> Iterator[str]:
    """Yield a sentence, without its full stop, for each chosen measure that does not apply."""
    for name, measure in SIGNALS.items():
        if name in settings.analysis.measures and (why := measure.obstacle(settings)):
            yield f"The measure {name} is null, as {why}"
