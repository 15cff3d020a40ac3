"""The main loop. In each step, it delivers the spikes that are due and updates every neuron:

    V     ← leak·V + steady + exc_gain·I_exc + inh_gain·I_inh
    I_exc ← exc_decay·I_exc, and likewise I_inh

neurons.py gives these constants. A neuron whose V reaches its threshold fires. Its V is then minus
infinity, which no input can change, until the refractory time ends and it is set to the reset.
neurons.py says what a neuron's *place* is, and background.py what the *levels* are.
"""

import numpy as np

from synloss.engines.compiling.instructions import prefetch, trailing_zeros
from synloss.engines.compiling.jit import inlined
from synloss.engines.compiling.lanes import WIDTH, as_bits, as_floats, load, store
from synloss.engines.stepping.background import Words, uniform
from synloss.engines.stepping.layout import Neurons, Queue, SteppedRun
from synloss.engines.stepping.synapses import Integers, Synapses

# Keeps a decaying current out of the subnormal numbers, with which some processors are very slow.
_TINY = 1e-200


def advance(run: SteppedRun, keys: Words, progress: Integers) -> None:
    """Take a step for each row of the background's `keys`, or fewer if the record fills up.

    `progress` holds the last step taken, and the numbers of the drive's and of recorded spikes.
    """
    step, sent, recorded = progress[0], progress[1], 0
    for row in range(len(keys)):
        while sent < len(run.drive.step) and run.drive.step[sent] <= step:
            _add(run.drive_travelling, run.driving.first_bundle[run.drive.sender[sent]], step + 1)
            sent += 1
        step += 1
        _deliver(run, run.drive_travelling, run.driving, step)
        _deliver(run, run.travelling, run.recurrent, step)
        _release(run.refractory, step, run.neurons)
        before = recorded
        for index in range(len(run.populations.propagators)):
            noisy = run.populations.noise_weight[index] > 0 and step >= run.populations.noise_from
            if noisy:
                _draw_background(run, index, keys[row, 0], keys[row, 1])
            recorded = _update(run, index, noisy, recorded)
        for spike in range(before, recorded):
            _fire(run, spike, step)
        if recorded + len(run.neurons.potential) > len(run.record.step):
            break
    progress[0], progress[1], progress[2] = step, sent, recorded


@inlined
def _draw_background(run: SteppedRun, index: int, key: np.uint32, other_key: np.uint32) -> None:
    """Fill `run.counts` for population number `index`. Within `_update`, this is far slower."""
    populations, first = run.populations, run.populations.first_place[index]
    least, levels = populations.least_count[index], populations.levels[index]
    usual, first_row = populations.usual_levels[index], load(run.neurons.number, first)
    for place in range(first, populations.first_place[index + 1], WIDTH):
        drawn = uniform(first_row + (place - first), key, other_key)
        counts = drawn * 0 + least
        for level in range(usual):
            counts = counts + (drawn > levels[level])
        rare = usual
        while as_bits(drawn > levels[rare]):
            counts, rare = counts + (drawn > levels[rare]), rare + 1
        store(run.counts, place - first, counts)


@inlined
def _update(run: SteppedRun, index: int, noisy: bool, recorded: int) -> int:
    """Take population number `index` through a step, and record the places that reach threshold."""
    populations, neurons, first_inh = run.populations, run.neurons, len(run.neurons.potential)
    first, noise_weight = populations.first_place[index], populations.noise_weight[index]
    row = populations.propagators[index]
    leak, steady = row[0], row[1]
    exc_gain, exc_decay, inh_gain, inh_decay = row[2], row[3], row[4], row[5]
    for place in range(first, populations.first_place[index + 1], WIDTH):
        exc, inh = load(neurons.currents, place), load(neurons.currents, first_inh + place)
        if noisy:
            exc = exc + noise_weight * as_floats(load(run.counts, place - first))
        potential = leak * load(neurons.potential, place) + steady
        potential = potential + (exc_gain * exc + inh_gain * inh)
        store(neurons.potential, place, potential)
        store(neurons.currents, place, exc_decay * exc + _TINY)
        store(neurons.currents, first_inh + place, inh_decay * inh + _TINY)
        firing = as_bits(potential >= load(neurons.threshold, place))
        while firing:
            run.record.sender[recorded] = place + trailing_zeros(firing)
            firing, recorded = firing & (firing - 1), recorded + 1
    return recorded


@inlined
def _fire(run: SteppedRun, spike: int, step: int) -> None:
    """Complete a spike of the record, which has only its place, and send it."""
    neurons, place = run.neurons, run.record.sender[spike]
    run.record.step[spike], run.record.sender[spike] = step, neurons.number[place]
    neurons.potential[place] = -np.inf
    _add(run.refractory, place, step + neurons.refractory[place] + 1)
    _add(run.travelling, run.recurrent.first_bundle[neurons.number[place]], step + 1)


@inlined
def _release(refractory: Queue, step: int, neurons: Neurons) -> None:
    """Let the neurons whose refractory time is over go on from their reset."""
    kept = 0
    for entry in range(refractory.length[0]):
        place, due = refractory.item[entry], refractory.due[entry]
        if due == step:
            neurons.potential[place] = neurons.reset[place]
        refractory.item[kept], refractory.due[kept] = place, due
        kept += due > step
    refractory.length[0] = kept


@inlined
def _deliver(run: SteppedRun, travelling: Queue, synapses: Synapses, step: int) -> None:
    """Add the weights of all bundles that are due, and forget the spikes that had their last.

    Most bundles are short, and the processor would guess the end of a loop over each wrongly. So
    they are copied end to end into the inbox, 16 synapses at a time, and added from there.
    """
    (_, first, wait, slots, weights), inbox = synapses, run.inbox
    kept = waiting = 0
    for spike in range(travelling.length[0]):
        bundle, due = travelling.item[spike], travelling.due[spike]
        is_due = due == step  # if not, it counts as empty, which spares another guess
        start, stop = first[np.uint64(bundle)], first[np.uint64(bundle + is_due)]
        while True:
            store(inbox.slots, waiting, load(slots, start))
            store(inbox.weights, waiting, load(weights, start))
            waiting, start = waiting + min(stop - start, WIDTH), start + WIDTH
            if waiting > len(inbox.slots) - WIDTH:
                _empty_inbox(run, waiting)
                waiting = 0
            if start >= stop:
                break
        prefetch(slots, stop)
        prefetch(weights, stop)
        due += wait[np.uint64(bundle)] * is_due
        travelling.item[kept], travelling.due[kept] = bundle + is_due, due
        kept += due > step
    travelling.length[0] = kept
    _empty_inbox(run, waiting)


@inlined
def _empty_inbox(run: SteppedRun, waiting: int) -> None:
    """Add the first `waiting` inputs of the inbox to their currents."""
    for entry in range(np.uint64(waiting)):
        run.neurons.currents[run.inbox.slots[entry]] += run.inbox.weights[entry]


@inlined
def _add(queue: Queue, item: int, due: int) -> None:
    queue.item[queue.length[0]], queue.due[queue.length[0]] = item, due
    queue.length[0] += 1
