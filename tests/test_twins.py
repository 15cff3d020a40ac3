from dataclasses import replace

import numpy as np
import pytest
from helpers import network_of, same_spikes, small, trains

from synloss import engines
from synloss.experiments.perturbation import perturb, run_main, run_twin
from synloss.measures.run import sensitivity_course
from synloss.network.spikes import Spikes
from synloss.settings.parsing import parse_settings


def twins(settings, network, main=None, **other_notes):
    own, notes = run_main(settings.engine, network)
    main = main or own
    return main, *run_twin(network, settings, 0, main.until, notes | other_notes)


def received(network):
    """By neuron, the times of its drive."""
    sent, senders = network.drive.trains(network.source_count), network.synapses.senders()
    sources = [senders[network.synapses.targets == n] - network.size for n in range(network.size)]
    return [sorted(t for source in own[own >= 0] for t in sent[source]) for own in sources]


@pytest.mark.parametrize(("scope", "affected"), [("source", 50), ("neuron", 1)])
def test_one_spike_comes_late_for_the_targets_in_scope(scope, affected):
    settings = small(perturbation={"scope": scope, "shift": 20})  # far enough to pass others
    network = network_of(settings, 1)
    twin = perturb(network, settings, 0)
    train = network.drive.trains(5)[0]
    first = train[train >= 100][0]
    changes = [set(a) ^ set(b) for a, b in zip(received(network), received(twin), strict=True)]
    assert [change for change in changes if change] == [{first, first + 20}] * affected
    assert (np.diff(twin.drive.time) >= 0).all()


def test_without_a_spike_to_delay_there_is_no_twin():
    network = replace(network_of(small(), 1), drive=trains([50, 599.5], [200]))
    assert twins(small(), network)[1:] == (None, None)


@pytest.mark.parametrize("engine", ["nest", "fast"])
@pytest.mark.parametrize(("weight", "low", "high"), [(0.45, 0, 1e-9), (3, 0.7, 1)])
def test_twins_start_alike_and_end_as_the_paper_says(engine, weight, low, high):
    settings = parse_settings({"engine": engine, "simulation": {"duration": 2000}})
    main, twin, partner = twins(settings, network_of(settings, weight))
    assert partner is None and same_spikes(main.until(401), twin.until(401))
    times, values = sensitivity_course(settings, main, twin, 2000)
    assert (values[times <= 401] == 0).all() and np.nanmax(values) > 1e-9
    assert low <= values[-1] <= high


@pytest.mark.parametrize("scope", ["source", "neuron"])
def test_a_shift_of_nothing_changes_nothing_even_in_chaos(scope):
    config = {"engine": "fast", "perturbation": {"shift": 0, "scope": scope}}
    settings = parse_settings(config)
    main, twin, partner = twins(settings, network_of(settings, 3))
    assert same_spikes(partner or main, twin)


def test_a_main_run_from_unlike_hardware_is_not_the_partner():
    settings, network = small(), network_of(small(), 3)
    main, _, partner = twins(settings, network, arithmetic="another machine")
    assert same_spikes(partner, main)
    _, _, partner = twins(settings, network, main=Spikes(main.time + 1e-5, main.neuron))
    assert same_spikes(partner, main)


@pytest.mark.parametrize(
    ("weight", "changes", "stops"),
    [
        (0.45, {}, True),
        (0.8, {"network": {"delay": 7.3}, "perturbation": {"time": 2499}}, True),
        (0.45, {"perturbation": {"time": 990, "shift": 3000}}, True),
        (3, {"simulation": {"duration": 1500}}, False),
    ],
)
def test_a_twin_that_stops_early_has_the_spikes_of_the_long_way(weight, changes, stops):
    settings = parse_settings({"engine": "fast"} | changes)
    network = network_of(settings, weight)
    (main, notes), asked = run_main("fast", network), []
    twin, _ = run_twin(network, settings, 0, lambda t: asked.append(t) or main.until(t), notes)
    assert (np.inf in asked) == stops and not same_spikes(twin, main)
    assert same_spikes(twin, engines.run("fast", perturb(network, settings, 0)))
