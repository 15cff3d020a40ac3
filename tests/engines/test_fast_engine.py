"""The fast engine, judged by NEST and by closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import network_of, one_neuron, same_spikes, small, with_drive
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from synloss import engines
from synloss.engines.agreement import FINE_RESOLUTION, first_difference, replay_errors
from synloss.engines.compiling.instructions import decay_and_growth
from synloss.engines.compiling.jit import compiled
from synloss.engines.exact.layout import Noise, lay_out
from synloss.engines.exact.neuron import LONGEST_STEP
from synloss.engines.exact.simulation import advance
from synloss.errors import SynlossError
from synloss.model.connections import Connections
from synloss.model.spikes import Spikes
from synloss.settings import Settings
from synloss.settings.parsing import parse_settings

pytestmark = pytest.mark.kernels


def agreement_with_nest(network, needed):
    """The time up to which free runs agree to 1e-8 ms. A finer NEST decides on grazing."""
    spikes = engines.run("fast", network)
    for resolution in (network.resolution, 0.01, FINE_RESOLUTION):
        judge = engines.run("nest", replace(network, resolution=resolution))
        if (until := first_difference(spikes, judge, network.size, 1e-8)) >= needed:
            break
    return until, len(spikes)


def test_the_series_is_the_exponential():
    def evaluate(x, both):
        both[0], both[1] = decay_and_growth(x)

    series, both = compiled(evaluate), np.zeros(2)
    for x in np.linspace(-LONGEST_STEP, LONGEST_STEP, 101):
        series(x, both)
        assert both == pytest.approx([math.exp(-x), math.exp(x)], rel=5e-16, abs=0)


def time_to_reach(level, weight):
    """From the arrival of one input, in closed form."""
    peak = 20 * 2 / 18 * math.log(10)

    def shape(time):
        return math.exp(-time / 20) - math.exp(-time / 2)

    return brentq(lambda time: weight * shape(time) / shape(peak) - level, 0, peak, xtol=1e-14)


def with_inhibition(network, times, weights):
    """Give `one_neuron` further sources, with one spike each."""
    count = len(times) + 1
    return with_drive(
        network,
        source_count=count,
        spikes=Spikes.from_unordered([*network.drive.spikes.time, *times], range(count)),
        connections=Connections.of_pairs(
            range(count), np.zeros(count, int), 1, network.drive.delay
        ),
        strength=1.0,
        factors=np.array([network.drive.projection.strength, *np.negative(weights)]),
    )


@pytest.mark.parametrize("weight", [15 * (1 + 1e-9), 15.001, 20, 40])
def test_one_input_crosses_when_the_closed_form_does(weight):
    spikes = engines.run("fast", one_neuron([1.03], weight))
    assert spikes.time[0] == pytest.approx(2.03 + time_to_reach(15, weight), abs=1e-9)


@pytest.mark.parametrize(("level", "count"), [(14.999, 0), (15.001, 1)])
def test_inhibition_prevents_a_spike_only_if_it_comes_first(level, count):
    """After it V falls from near the threshold, on a curve that was above it earlier."""
    turn = 1.03 + time_to_reach(level, 20)
    network = with_inhibition(one_neuron([1.03], 20), [turn, turn + 0.001], [40, 1])
    expected = [2.03 + time_to_reach(15, 20)] * count
    assert engines.run("fast", network).time.tolist() == pytest.approx(expected, abs=1e-9)


def test_a_potential_that_falls_from_a_high_reset_does_not_fire():
    crossing = 1.03 + time_to_reach(15, 20)
    network = one_neuron([1.03], 20, reset=14.999)
    network = with_inhibition(network, [crossing + 0.5, crossing + 2.001], [40, 1])
    assert engines.run("fast", network).time.tolist() == pytest.approx([1 + crossing], abs=1e-9)


def test_terms_without_input_never_become_subnormal():
    run = lay_out(one_neuron([1.03], 10), recorded=1)
    for window in range(0, 20_000, 50):
        advance(
            run, Noise(run.record, np.empty(0, np.int64), 0), np.array([window, window + 50, 0])
        )
        assert np.abs(run.state.terms).min() >= np.finfo(float).tiny


def test_a_peak_just_below_threshold_does_not_fire():
    assert len(engines.run("fast", one_neuron([1.03], 15 * (1 - 1e-9)))) == 0


def test_a_finer_nest_finds_the_grazing_crossing_that_it_missed():
    network = one_neuron([1.03], 15.0001)
    assert len(engines.run("nest", network)) == 0
    fine = engines.run("nest", replace(network, resolution=FINE_RESOLUTION))
    assert engines.run("fast", network).time == pytest.approx(fine.time, abs=1e-8)
    assert len(fine) == 1


@pytest.mark.parametrize(("weight", "loss"), [(0.45, 0), (1.4, 0.3)])
def test_stable_networks_give_nests_spikes(weight, loss):
    until, count = agreement_with_nest(
        network_of(Settings(), weight, loss, duration=2000), math.inf
    )
    assert until == math.inf and count > 500


@pytest.mark.parametrize("weight", [1.4, 3.0, 4.5])
def test_chaotic_networks_give_nests_spikes_at_first(weight):
    until, count = agreement_with_nest(network_of(Settings(), weight, duration=101), 100)
    assert until >= 100 and count > 50


@st.composite
def small_networks(draw):
    def pick(*options):
        return draw(st.sampled_from(options))

    tau_m, tau_s = pick((20, 2), (10, 0.5), (5, 4.9), (3, 10), (40, 0.1), (0.6, 0.2))
    size_exc = pick(40, 4, 52, 101)
    threshold = pick(15, 4)
    config = {
        "seed": draw(st.integers(0, 1000)),
        "network": {
            "size_exc": size_exc,
            "inh_ratio": pick(0.25, 1),
            "density": pick(0.3, 0, 0.45),
            "g": pick(6, 0, 2),
            "delay": pick(1, 0.1, 0.7, 2.5, 6),
        },
        "neuron": {
            "tau_m": tau_m,
            "tau_s": tau_s,
            "tau_ref": pick(2, 0.1, 0.3, 1, 4.3),
            "capacitance": pick(250, 1),
            "threshold": threshold,
            "reset": threshold * pick(0, -0.7, 0.9),
        },
        "drive": {
            "sources": pick(5, 1, 12),
            "rate": pick(750, 3000, 100),
            "weight": pick(1.5, 0.4, 6),
            "targets": size_exc // pick(2, 1),
        },
        "simulation": {"duration": pick(60, 33.33, 47.1)},
        "lesion": pick(["EE"], ["EI", "II"]),
    }
    weight, loss, scale = pick(1.4, 0, 5, 25), pick(0, 0.5, 1), pick(1, 2.5)
    network = network_of(parse_settings(config), weight, loss, scale)
    if draw(st.booleans()):  # simultaneous inputs, on the borders of steps and windows too
        times = np.ceil(network.drive.spikes.time * 2) / 2
        network = with_drive(
            network, spikes=Spikes.from_unordered(times, network.drive.spikes.neuron)
        )
    return network


@settings(max_examples=150)
@given(small_networks())
def test_every_neuron_of_any_network_fires_as_in_nest(network):
    try:
        errors = replay_errors(network, engines.run("fast", network)).errors
    except SynlossError as error:  # NEST cannot judge a neuron that it cannot follow
        assume("NEST gave up" not in str(error))
        raise
    assert errors.max() <= 1e-8


def with_drive_delivered(network):
    """With a weight for each synapse, though all are equal, the drive is not deferred."""
    return with_drive(network, factors=np.ones(len(network.drive.projection.connections)))


@pytest.mark.parametrize(("weight", "duration"), [(0.45, 3000), (1.2, 3000), (4.5, 100)])
def test_deferring_the_drive_changes_only_the_rounding(weight, duration):
    network = network_of(Settings(), weight, duration=duration)
    both = network, with_drive_delivered(network)
    assert [np.isnan(lay_out(one, 1).wiring.drive_amplitude) for one in both] == [False, True]
    short, long = (engines.run("fast", one) for one in both)
    assert len(short) > 500 and first_difference(short, long, network.size, 1e-9) == math.inf


@pytest.mark.parametrize("drive", [0.8, 3])
def test_a_lowered_alert_makes_no_spike_of_a_potential_that_inhibition_brought_down(drive):
    """Taken back in time, its curve is above the threshold."""
    config = {"network": {"size_exc": 200}, "drive": {"weight": drive, "targets": 100}}
    network = network_of(parse_settings(config), 3, duration=500)
    assert replay_errors(network, engines.run("fast", network))[0].max() <= 1e-8


@pytest.mark.parametrize("count", [2, 63, 64, 65, 200])
@pytest.mark.parametrize("weight", [15.2, 20, 60])
def test_a_volley_of_the_drive_within_one_window(count, weight):
    network = one_neuron(np.linspace(1.01, 1.99, count), weight / min(count, 40))
    spikes = engines.run("fast", network)
    assert len(spikes) and replay_errors(network, spikes)[0].max() <= 1e-8


def test_an_ignited_network_fires_at_the_refractory_limit():
    network = network_of(small(network={"g": 0}), 40, duration=2000)
    spikes = engines.run("fast", network)
    intervals = np.concatenate([np.diff(train) for train in spikes.trains(network.size)])
    assert len(spikes) > 0.9 * network.size * 1000  # more than the kernel's record holds
    assert intervals.min() >= 2
    assert replay_errors(replace(network, duration=100), spikes.until(100))[0].max() <= 1e-8


@pytest.mark.parametrize("engine", ["fast", "nest"])
def test_silence(engine):
    assert len(engines.run(engine, network_of(small(drive={"rate": 0}), 3))) == 0


@pytest.mark.parametrize("engine", ["fast", "nest"])
def test_neither_repeating_nor_stride_nor_duration_changes_a_bit(engine):
    network = network_of(small(), 3)
    whole = engines.run(engine, network)
    assert len(whole) > 500 and (np.diff(whole.time) >= 0).all()
    assert same_spikes(whole, Spikes.joined(engines.stream(engine, network, 7.5)))
    shorter = engines.run(engine, network_of(small(), 3, duration=333.33))
    assert same_spikes(whole.until(333.33), shorter)


def test_the_cross_check_tells_amplified_rounding_from_a_fault_in_a_runaway(monkeypatch):
    settings = parse_settings({"lesion": "EI", "simulation.duration": 600})
    network = network_of(settings, 1.0, loss=0.4, realization=1)
    spikes = engines.run("fast", network)
    errors, wrong, _ = replay_errors(network, spikes)
    assert len(spikes) / 1250 / 0.6 > 200 and errors.max() > 1e-6 and not wrong
    monkeypatch.setattr("synloss.engines.agreement._FINEST_RESOLUTION", FINE_RESOLUTION)
    own = np.flatnonzero(spikes.neuron == errors.argmax())
    missed = Spikes(np.delete(spikes.time, own[-1]), np.delete(spikes.neuron, own[-1]))
    assert replay_errors(network, missed).wrong
