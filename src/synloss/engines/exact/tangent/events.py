"""Goes through the events of a finished run in order of time. effects.py says what each does.

Indices are unsigned here, which spares Numba its test for negative ones.
"""

import math

import numpy as np

from synloss.engines.compiling.instructions import decay_and_growth, prefetch
from synloss.engines.compiling.jit import inlined
from synloss.engines.exact.tangent import effects
from synloss.engines.exact.tangent.layout import Constants, EventList, Lists, Tangent, Trains
from synloss.engines.exact.wiring import Wiring
from synloss.model.spikes import SpikeArrays

_ZERO, _ONE = np.uint64(0), np.uint64(1)
_SQUARINGS = 6  # exp(x) is exp(x/2⁶), squared six times


def carry(
    model: Constants,
    wiring: Wiring,
    trains: Trains,
    tangent: Tangent,
    lists: Lists,
    steps: tuple[int, int],
) -> None:
    """Take `tangent` from the start of one step to that of another, and fill in its `log_growth`.

    `lists` are still those of the step before the first.
    """
    noise = _ZERO  # the index of the background's next spike
    for step in range(steps[0], steps[1]):
        span = step * model.step, (step + 1) * model.step
        _list(model, span, trains.recurrent, 0.0, lists.firings)
        _list(model, span, trains.recurrent, model.delay, lists.arrivals)
        _list(model, span, trains.recurrent, model.tau_ref, lists.releases)
        _list(model, span, trains.drive, model.delay, lists.drive)
        noise = _take_step(model, wiring, tangent, lists, span, trains.background, noise)
        pending = min(lists.arrivals.start_and_stop[1], lists.releases.start_and_stop[1])
        shifts = tangent.shifts[pending : lists.firings.start_and_stop[1]]
        tangent.log_growth[step] = effects.renormalise(model, wiring, tangent, shifts)


@inlined
def _take_step(
    model: Constants,
    wiring: Wiring,
    tangent: Tangent,
    lists: Lists,
    span: tuple[float, float],
    background: SpikeArrays,
    noise: np.uint64,
) -> np.uint64:
    """Apply the events within `span`, in ms. Return the index of the background's next spike.

    Inputs only add up, so their order among themselves does not matter.
    """
    firings, arrivals, releases, drive = lists
    fired = arrived = released = driven = _ZERO
    noises = np.uint64(len(background.time))
    while True:
        now = min(firings.time[fired], releases.time[released])
        while arrivals.time[arrived] < now:
            effects.arrive(model, wiring, tangent, _event(arrivals, arrived))
            arrived += _ONE
            prefetch(wiring.places, wiring.first[2 * arrivals.sender[arrived + _ONE]])
        while drive.time[driven] < now:
            effects.add_drive(wiring, tangent, drive.sender[driven], drive.growth_s[driven])
            driven += _ONE
        while noise < noises and background.time[noise] <= min(now, span[1]):
            growth_s = math.exp((background.time[noise] - span[0]) * model.rate_s)
            effects.add_background(wiring, tangent, background.neuron[noise], growth_s)
            noise += _ONE
        if now == math.inf:
            return noise
        if now == releases.time[released]:
            effects.release(model, wiring, tangent, _event(releases, released))
            released += _ONE
        else:
            effects.fire(model, wiring, tangent, _event(firings, fired))
            fired += _ONE


@inlined
def _event(events: EventList, entry: np.uint64) -> effects.Event:
    decay = events.decay_m[entry], events.decay_s[entry]
    growth = events.growth_m[entry], events.growth_s[entry]
    return effects.Event(
        np.uint64(events.start_and_stop[0]) + entry, events.sender[entry], decay, growth
    )


@inlined
def _list(
    model: Constants, span: tuple[float, float], train: SpikeArrays, lag: float, events: EventList
) -> None:
    """Replace a list by the next step's: the events within `span` that follow spikes by `lag` ms.

    The loops for the exponentials are kept simple, so that they compile to vector instructions.
    """
    events.start_and_stop[0] = first = events.start_and_stop[1]
    times, senders, count = train.time[first:], train.neuron[first:], _ZERO
    while count < np.uint64(len(times)) and times[count] + lag < span[1]:
        events.time[count], events.sender[count] = times[count] + lag, senders[count]
        count += _ONE
    events.time[count], events.start_and_stop[1] = math.inf, first + np.int64(count)
    for entry in range(count):
        x = (events.time[entry] - span[0]) * model.rate_m
        events.decay_m[entry], events.growth_m[entry] = _decay_and_growth(x)
    for entry in range(count):
        x = (events.time[entry] - span[0]) * model.rate_s
        events.decay_s[entry], events.growth_s[entry] = _decay_and_growth(x)


@inlined
def _decay_and_growth(x: float) -> tuple[float, float]:
    """Return exp(−x) and exp(x), for |x| up to 32."""
    decay, growth = decay_and_growth(x / 2**_SQUARINGS)
    for _ in range(_SQUARINGS):
        decay, growth = decay * decay, growth * growth
    return decay, growth
