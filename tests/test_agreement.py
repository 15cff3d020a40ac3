"""The cross-check must pass a right engine and catch a wrong one."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import network_of, small

from synloss import engines
from synloss.errors import SynlossError
from synloss.experiments.agreement import compare_with_nest, require_agreement
from synloss.network.spikes import Spikes


@pytest.fixture(scope="module")
def network():
    return network_of(small(), 3, duration=150)


def test_right_spikes_agree(network):
    comparison = compare_with_nest(network, engines.run("fast", network))
    assert comparison["agrees"] and comparison["largest_error"] < 1e-8
    assert comparison["identical_until"] >= 100
    require_agreement(comparison, "file")


def dropped(network):
    spikes = engines.run("fast", network)
    return Spikes(np.delete(spikes.time, 40), np.delete(spikes.neuron, 40))


def late(network):
    spikes = engines.run("fast", network)
    return Spikes(spikes.time + 1e-5 * (np.arange(len(spikes)) == 40), spikes.neuron)


def wrong_weights(network):
    return engines.run("fast", replace(network, weights=network.weights * 1.0001))


def silent(network):
    return Spikes.joined([])


@pytest.mark.parametrize("fault", [dropped, late, wrong_weights, silent])
def test_faults_are_caught(network, fault):
    comparison = compare_with_nest(network, fault(network))
    assert comparison["identical_until"] < 150
    with pytest.raises(SynlossError, match=r"disagree.*engine: nest"):
        require_agreement(comparison, "file")
