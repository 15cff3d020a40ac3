"""NEST's other neuron models."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import builder_of, network_of, small

from synloss import SettingsError, engines
from synloss.engines.nest.library import nest
from synloss.engines.nest.simulation import build
from synloss.errors import SynlossError
from synloss.experiments.checks.cautions import warnings_about
from synloss.experiments.checks.study import checked_settings
from synloss.experiments.checks.trials import try_neuron_models
from synloss.model.spikes import Spikes
from synloss.model.stimulus import single_spikes
from synloss.settings.neuron_models import MODELS


def at_rest(weight=1.0, scale=1.0, **neuron):
    """A small network without drive, as NEST builds it."""
    network = network_of(small(engine="nest", neuron=neuron, drive={"rate": 0}), weight, 0, scale)
    return build(replace(network, potentials=np.zeros(network.size)))


def weight_onto(neurons, target, sources):
    return nest.GetConnections(neurons[sources], neurons[target])[0].weight


def psp(neurons, target, weight):
    """The signed peak, against a neighbour, of one spike through a synapse of this weight."""
    start = nest.biological_time
    source = nest.Create("spike_generator", params={"spike_times": [start + 300]})
    meter = nest.Create("voltmeter", params={"interval": 0.1, "start": start + 299})
    nest.Connect(source, neurons[target], syn_spec={"weight": weight})
    nest.Connect(meter, neurons[target : target + 2])
    nest.Simulate(340)
    change = np.subtract(
        *(meter.events["V_m"][meter.events["senders"] == target + n] for n in (1, 2))
    )
    return np.sign(weight) * np.max(np.sign(weight) * change)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_one_spike_gives_the_psp_peak_j(model):
    neurons = at_rest(0.5, model=model, inhibitory={"tau_m": 10, "tau_s": 1})
    onto_exc, onto_inh = (weight_onto(neurons, target, slice(0, 80)) for target in (0, 80))
    inhibition = weight_onto(neurons, 0, slice(80, 100))
    assert (psp(neurons, 0, onto_exc), psp(neurons, 80, onto_inh)) == pytest.approx(
        (0.5, 0.5), rel=2e-3
    )
    if MODELS[model].conductances:
        assert inhibition == pytest.approx(-6 * onto_exc)
    else:
        assert psp(neurons, 4, inhibition) == pytest.approx(-3, rel=2e-3)


def test_nest_has_the_parameters_and_potentials_count_from_its_rest():
    own = {"model": "aeif_cond_exp", "parameters": {"b": 20, "E_L": -65}, "reset": 3}
    neurons = at_rest(**own, inhibitory={"parameters": {"b": 0}, "tau_m": 10})
    names = ["b", "E_L", "V_m", "V_th", "V_reset", "g_L", "C_m", "t_ref", "tau_syn_in"]
    assert list(neurons[0].get(names).values()) == [20, -65, -65, -50, -62, 12.5, 250, 2, 2]
    assert list(neurons[80].get(names).values()) == [0, -65, -65, -50, -62, 25, 250, 2, 2]


def test_homeostasis_moves_the_threshold_under_its_own_name():
    settings = small(
        engine="nest", neuron={"model": "mat2_psc_exp"}, homeostasis={"mechanism": "threshold"}
    )
    neurons = build(network_of(settings, 1, 0.3, 1.5))
    assert neurons.get("omega")[79:81] == pytest.approx((-60, -55))


def test_a_model_with_the_papers_equations_gives_its_spikes():
    plain = network_of(small(), 0.5, duration=300)
    other = network_of(small(engine="nest", neuron={"parameters": {"I_e": 0}}), 0.5, duration=300)
    counts = [engines.run("nest", one).counts(100) for one in (plain, other)]
    assert counts[0].sum() > 100 and np.abs(counts[0] - counts[1]).sum() <= 0.02 * counts[0].sum()


def test_the_dead_stay_silent_even_if_their_model_fires_by_itself():
    neuron = {
        "model": "izhikevich",
        "parameters": {"I_e": 10},
        "inhibitory": {"model": "iaf_psc_exp"},
    }
    network = network_of(small(engine="nest", neuron=neuron, damage={"kind": "neurons"}), 1, 0.5)
    counts = Spikes.counts(engines.run("nest", network), 100)
    assert ((counts > 0) == network.alive)[:80].all()


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ({"neuron.model": "lif"}, "one of iaf_psc_exp_ps, "),
        ({"neuron.model": "izhikevich", "homeostasis.mechanism": "threshold"}, "no threshold to"),
        ({"neuron": {"model": "iaf_psc_exp"}, "perturbation.shift": 0.05}, "rounds to its steps"),
        ({"neuron.parameters.V_th": -50}, "V_th, which follows from neuron.threshold"),
        ({"neuron.inhibitory.reset": 20}, "neuron.inhibitory.reset is 20"),
        ({"neuron.inhibitory.tau_ref": 0.25}, "neuron.inhibitory.tau_ref is 0.25"),
        ({"neuron.inhibitory.taum": 3}, r"Did you mean neuron\.inhibitory\.tau_m"),
    ],
)
def test_what_has_no_meaning_is_refused(config, words):
    with pytest.raises(SettingsError, match=words):
        checked_settings(config)


@pytest.mark.parametrize(
    ("neuron", "words"),
    [
        ({"model": "mat2_psc_exp", "parameters": {"alpha1": 5}}, "Did you mean alpha_1"),
        ({"model": "hh_psc_alpha"}, "No weight gives hh_psc_alpha a PSP of -?[0-9]+ mV"),
    ],
)
def test_nest_is_asked_before_any_work(neuron, words):
    with pytest.raises(SettingsError, match=words):
        try_neuron_models(checked_settings({"neuron": neuron, "weights": [20]}))


def test_a_key_that_the_model_lacks_gets_a_warning():
    settings = checked_settings({"neuron": {"model": "iaf_psc_delta", "tau_s": 5}})
    assert warnings_about(settings) == [
        "neuron.tau_s has no effect, as iaf_psc_delta has no such parameter."
    ]


@pytest.mark.parametrize("weight", [0.2, -0.2, -1])
@pytest.mark.parametrize(
    "neuron",
    [{"parameters": {"tau_syn_in": 10}}, {"model": "iaf_cond_exp"}, {"model": "izhikevich"}],
)
def test_a_stimulus_of_either_sign_has_its_peak(neuron, weight):
    settings = small(engine="nest", neuron=neuron, drive={"rate": 0, "weight": 0.2})
    stimulus = single_spikes([1.0], [0], [weight])
    network = builder_of(settings, 0, 0, 80, lambda *_: stimulus).build(1.0)
    nodes, meter = build(replace(network, potentials=np.zeros(100))), nest.Create("voltmeter")
    meter.interval = 0.1
    nest.Connect(meter, nodes[:2])
    nest.Simulate(80)
    stimulated, control = (meter.events["V_m"][meter.events["senders"] == n] for n in (1, 2))
    assert max(stimulated - control, key=abs) == pytest.approx(weight, rel=2e-3)


def tried(**neuron):
    try_neuron_models(small(engine="nest", neuron=neuron))


def test_a_neuron_whose_spikes_would_count_several_times_is_refused():
    with pytest.raises(SettingsError, match=r"t_ref of 0 ms.* each spike \d+ times"):
        tried(model="hh_psc_alpha", parameters={"I_e": 1000, "t_ref": 0})
    neuron = {"model": "hh_psc_alpha", "parameters": {"I_e": 1000, "t_ref": 1.5}}
    spikes = engines.run("nest", network_of(small(engine="nest", neuron=neuron), 0, duration=60))
    assert np.diff(spikes.trains(100)[0]).min() > 10


@pytest.mark.parametrize(
    ("model", "parameters"),
    [("aeif_cond_exp", {"E_L": 0, "V_peak": 50}), ("iaf_cond_alpha", {"E_ex": -69.5})],
)
def test_a_peak_beyond_the_reversal_potential_is_refused(model, parameters):
    with pytest.raises(SettingsError, match=f"No weight gives {model} a PSP"):
        tried(model=model, parameters=parameters)


def test_the_fast_engine_is_advised_only_if_it_can_run_the_network():
    neuron = {"model": "aeif_psc_exp", "parameters": {"I_e": -1e6}, "tau_s": 0.1}
    with pytest.raises(SynlossError, match=r"NEST gave up(?s:.*)simulation.resolution\.$"):
        engines.run("nest", network_of(settings := small(engine="nest", neuron=neuron), 1))
    assert "engine: fast" not in warnings_about(settings)[0]
    assert "engine: fast" in warnings_about(small(engine="nest", neuron={"tau_s": 0.1}))[0]
