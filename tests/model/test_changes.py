"""Sick cells and drugs: what a change does, where it runs, and when it is refused."""

import numpy as np
import pytest
from helpers import (
    SMALL,
    builder_of,
    circuit_config,
    network_of,
    one_neuron,
    predicted_and_finite_shifts,
    small,
)

import synloss
from synloss import engines
from synloss.engines.agreement import compare_with_nest
from synloss.engines.choice import with_engine
from synloss.engines.nest.library import nest
from synloss.engines.nest.simulation import build
from synloss.experiments.checks.study import checked_settings
from synloss.model.changes import changed_by
from synloss.model.compensation import factor_range
from synloss.settings.layers import merge
from synloss.settings.parsing import parse_settings
from synloss.settings.treatments import from_path_name, path_name

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def sick(changes, **others):
    return small(damage={"kind": "changes", "changes": changes}, **others)


def test_factors_grow_evenly_multiply_where_groups_overlap_and_add_to_a_loss(tmp_path):
    changes = {"threshold": {"Pyr": 0.5, "Deep": 2}, "tau_inh": {"PV": 3}, "background": {"all": 0}}
    changes["weight"] = {"PV to Upper": 0.2}
    config = circuit_config(tmp_path) | {"damage.changes": changes}
    builder = builder_of(checked_settings(config), 0, 0.5, 100)
    intact, changed = builder.intact, builder.damaged
    assert changed.thresholds[[0, 50, 80]].tolist() == [15 * 0.75, 15 * 0.75 * 1.5, 15]
    assert changed.potentials / changed.thresholds == pytest.approx(intact.potentials / 15)
    upper, deep, pv = changed.populations.values()
    assert (pv.neuron.tau_s, pv.neuron.tau_inh, upper.neuron.tau_inh) == (2, 8, 4)
    assert (upper.background_weight, upper.background_rate, deep.neuron.steady) == (0.11, 5000, 8.5)
    rows = synloss.synapses(0.5, 0.5, config=config)
    assert {*rows.query("source >= 80 and target < 50").weight.round(9)} == {-0.6}
    assert {*rows.query("source >= 80 and 50 <= target < 80").weight} == {-1}
    assert len(rows) == len(synloss.synapses(0.5, 0.5, config=circuit_config(tmp_path)))
    only = synloss.synapses(0.5, 0.5, config=config | {"damage.kind": "changes"})
    assert len(only) == len(synloss.synapses(0.5, config=config)) > len(rows)


def test_one_variant_holds_several_losses_of_different_sizes(tmp_path):
    changes = {"synapses": {"PV to Upper": 0.5, "PV to E": 0.5, "Upper to Deep": 0}}
    config = circuit_config(tmp_path) | {"damage": {"kind": "changes", "changes": changes}}
    intact, half, full = (synloss.synapses(0.5, loss, config=config) for loss in (0, 0.5, 1))

    def inputs(rows, source, target):
        chosen = rows[(rows.source_population == source) & (rows.target_population == target)]
        return set(chosen.groupby("target").size())

    # Of 6 inputs, three quarters are 4.5, which rounds to 5; three quarters of those round to 4.
    assert [inputs(rows, "PV", "Deep") for rows in (intact, half, full)] == [{6}, {5}, {3}]
    assert [inputs(rows, "PV", "Upper") for rows in (intact, half, full)] == [{6}, {4}, {2}]
    assert not inputs(full, "Upper", "Deep")
    assert inputs(full, "Deep", "Upper") == inputs(intact, "Deep", "Upper")
    synapses = [set(rows.itertuples(index=False)) for rows in (intact, half, full)]
    assert synapses[0] > synapses[1] > synapses[2]


@pytest.mark.parametrize("engine", ["fast", "nest"])
def test_the_change_of_synapses_gives_the_spikes_and_the_factor_of_the_same_lesion(engine):
    changed = {"kind": "changes", "changes": {"synapses": {"EE": 0.5}}}
    config = SMALL | {"engine": engine, "perturbation": {"enabled": False}}
    by_change = synloss.measure(1.4, 1, "unlimited", config=config | {"damage": changed})
    by_lesion = synloss.measure(1.4, 0.5, "unlimited", config=config)
    assert by_change.k_ee == 10 and by_change.scale > 1
    assert by_change.drop("loss").equals(by_lesion.drop("loss"))


def test_j_ee_is_the_weight_that_the_synapses_have():
    changes = {"kind": "changes", "changes": {"weight": {"E to E": 0.5}}}
    config = SMALL | {"engine": "fast", "damage": changes}
    row = synloss.measure(1.4, 1, scale=1.2, config=config)
    (weight,) = (
        synloss.synapses(1.4, 1, 1.2, config=config).query("source < 80 > target").weight.unique()
    )
    assert (row.j_ee, row.tsca) == pytest.approx(
        (weight, weight / 1.4)
    ) and weight == pytest.approx(0.84)


def closed_form_peak(tau, amplitude=1.0, tau_m=20.0):
    time = np.log(tau_m / tau) / (1 / tau - 1 / tau_m)
    return amplitude * (np.exp(-time / tau_m) - np.exp(-time / tau)) / (1 / tau - 1 / tau_m)


@pytest.mark.parametrize("model", ["iaf_psc_exp_ps", "iaf_psc_exp"])
@pytest.mark.parametrize(("what", "weight"), [("tau_s", 1), ("tau_inh", -1), ("tau_inh", 1)])
def test_a_changed_time_constant_gives_the_psp_of_the_closed_form(model, what, weight):
    network = changed_by(one_neuron([1.0], weight, model=model), {what: {"E": 2.5}})
    nodes, meter = build(network), nest.Create("voltmeter", params={"interval": 0.1})
    nest.Connect(meter, nodes)
    nest.Simulate(50)
    moved = np.abs(meter.events["V_m"] - nodes.E_L).max()
    is_hit = (what == "tau_s") == (weight > 0)
    assert moved == pytest.approx(
        closed_form_peak(5) / closed_form_peak(2) if is_hit else 1, rel=1e-4
    )


@pytest.mark.parametrize("model", ["iaf_psc_exp_ps", "iaf_psc_exp"])
def test_on_the_fast_engine_that_psp_decides_whether_a_neuron_fires(model):
    least = 15 * closed_form_peak(2) / closed_form_peak(5)
    slower = {"tau_s": {"E": 2.5}, "tau_inh": {"E": 2.5}}
    networks = (
        changed_by(one_neuron([1.0], least * f, model=model), slower) for f in (0.999, 1.001)
    )
    assert [len(engines.run("fast", network)) for network in networks] == [0, 1]
    config = SMALL | {"damage": {"kind": "changes", "changes": {"tau_inh": {"all": 2.5}}}}
    weights = synloss.synapses(1, 1, config=config).weight.unique()
    assert sorted(weights) == pytest.approx([-6 * 15 / least, 1])


EXACT = {
    "threshold": {"I": 1.3, "E": 0.8},
    "weight": {"IE": 0.5, "II": 0},
    "synapses": {"EI": 0.7, "IE": 0.4},
    "background": {"E": 1.5},
    "tau_s": {"all": 2},
    "tau_inh": {"E": 2, "I": 2},
}


def test_the_exact_method_and_its_tangent_run_every_change_that_keeps_one_time_constant():
    settings = sick(EXACT, engine="auto", background={"rate": 500})
    assert with_engine(settings).engine == "fast"
    network = network_of(settings, 0.6, 0.6, 1.2, duration=150)
    found = compare_with_nest(network, engines.run("fast", network))
    assert found["agrees"] and found["identical_until"] == 150 and found["spikes"] > 100
    predicted, finite = predicted_and_finite_shifts(network)
    assert predicted == pytest.approx(finite, rel=1e-3, abs=1e-10)


def test_the_stepping_method_runs_every_change(tmp_path):
    changes = EXACT | {"weight": {"PV to Deep": 0.5}, "tau_s": {"Upper": 9}, "tau_inh": {"PV": 3}}
    settings = checked_settings(circuit_config(tmp_path) | {"damage.changes": changes})
    network = network_of(settings, 0.5, 0.5, 1.2, duration=150)
    found = compare_with_nest(network, engines.run("fast", network))
    assert found["agrees"] and found["identical_until"] == 150 and found["spikes"] > 100


def test_on_nest_a_changed_network_has_the_background_of_the_intact_one():
    settings = sick({"tau_inh": {"E": 2}}, engine="nest", background={"rate": 3000})
    builder = builder_of(settings, 0, 0.5, 200)
    intact, changed = (
        engines.run("nest", n.with_weight(0)) for n in (builder.intact, builder.damaged)
    )
    assert len(intact) > 100 and np.array_equal(intact.neuron, changed.neuron)
    assert intact.time == pytest.approx(changed.time, abs=1e-3)


@pytest.mark.parametrize(
    "changes",
    [
        {"tau_inh": {"all": 1.5}},
        {"tau_s": {"E": 2}, "tau_inh": {"E": 2}},
        {"tau_s": {"all": 30}, "tau_inh": {"all": 30}},
    ],
)
def test_time_constants_that_the_exact_method_lacks_at_some_loss_need_nest(changes):
    assert with_engine(sick(changes, engine="auto")).engine == "nest"
    with pytest.raises(synloss.SettingsError, match=r"engine is fast, but damage.changes.*auto"):
        sick(changes)
    sick(changes, neuron={"model": "iaf_psc_exp"})


@pytest.mark.parametrize(
    ("changes", "others", "words"),
    [
        ({}, {}, "damage.changes is empty"),
        ({"tau_m": {"E": 2}}, {}, "tau_m is unknown. Allowed: for any of threshold"),
        ({"threshold": 2}, {}, "Allowed: .* a factor for each group"),
        ({"threshold": {"E": 0}}, {}, "threshold.E is 0. Allowed: a number, at least 0.001"),
        ({"threshold": {"PV": 2}}, {}, "damage.changes.threshold names PV, which is no group"),
        ({"weight": {"E": 2}}, {}, "in weight is E. Allowed: one or more of EE"),
        ({"weight": {"EE": 2, "E to all": 3}}, {}, "weight has EE twice"),
        ({"background": {"E": 2}}, {}, "its E neurons have no background"),
        (
            {"tau_s": {"I": 2}},
            {"neuron.model": "iaf_psc_delta"},
            "iaf_psc_delta, which has no tau_s",
        ),
        ({"threshold": {"E": 2}}, {"neuron.model": "izhikevich"}, "which has no threshold"),
        ({"tau_inh": {"E": 2}}, {"neuron.parameters": {"tau_syn_in": 5}}, "in `parameters`"),
        ({"threshold": {"all": 0.5}}, {"neuron.reset": 10}, "to 7.5 mV. Allowed: above its reset"),
    ],
)
def test_a_change_without_a_meaning_is_refused(changes, others, words):
    with pytest.raises(synloss.SettingsError, match=words):
        sick(changes, engine="nest", **others)


def test_homeostasis_restores_the_rate_and_keeps_a_lowered_threshold_above_the_reset():
    damage = {"kind": "changes", "changes": {"weight": {"EE": 0}}}
    config = merge([SMALL, {"engine": "fast", "damage": damage, "homeostasis.duration": 600}])
    lost, restored = (
        synloss.measure(1, 0.5, scenario, config=config) for scenario in ("none", "unlimited")
    )
    assert (lost.tsca, lost.k_ee) == (0.5, 20) and lost.rate_error < -0.1
    assert restored.scale == pytest.approx(2, rel=0.1)
    assert abs(restored.rate_error) < abs(lost.rate_error) / 10
    settings = sick(
        {"threshold": {"E": 0.8}}, neuron={"reset": 10}, homeostasis={"mechanism": "threshold"}
    )
    assert 10 < 15 * 0.8 / factor_range(settings)[1] < 10.2


def course(treatments, **changes):
    keys = {"years": 1, "step": 0.2, "window": 300, "treatments": treatments, "loss_rate": 0}
    config = merge([SMALL, {"engine": "fast", "course": keys}, changes])
    steps = synloss.course(1, "none", config=config)
    return steps, steps.pivot(index="year", columns="treatment", values="relative_rate")


def test_a_drug_acts_from_its_start_to_its_end_and_undoes_an_excitability():
    drug = {"start": 0.2, "end": 0.6, "changes": {"threshold": {"E": 1.25}}}
    _, rates = course({"drug": drug}, **{"course.excitability": {0: 1.25}})
    _, healthy = course({})
    given = [0.2, 0.4]
    assert rates.drug.drop(given).equals(rates.none.drop(given))
    assert rates.drug[given].tolist() == healthy.none[given].tolist()
    assert (rates.none > 1.2 * healthy.none).all()


def test_a_drug_that_needs_nest_takes_it_for_its_own_course_alone():
    drug = {"start": 0.8, "changes": {"tau_inh": {"all": 2}}}
    steps, rates = course({"slow": drug}, engine="auto", **{"course.window": 150})
    assert steps.groupby("treatment").engine.first().to_dict() == {"none": "fast", "slow": "nest"}
    assert (
        rates.slow[:0.6].tolist() == rates.none[:0.6].tolist() and rates.slow[0.8] < rates.none[0.8]
    )
    with pytest.raises(synloss.SettingsError, match="engine is fast, but a treatment gives"):
        course({"slow": drug})


def test_a_disease_of_changes_grows_with_the_loss_of_a_course():
    damage = {"kind": "changes", "changes": {"threshold": {"E": 0.5}}}
    steps, rates = course({}, damage=damage, **{"course.loss_rate": 1})
    assert (
        rates.none.is_monotonic_increasing
        and rates.none[0.8] > 2
        and {*steps.k_ee.dropna()} == {20}
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"threshold": {"PV": 2}}, "course.treatments.a.changes.threshold names PV"),
        ({}, "a is .* changes nothing"),
        ({"threshold": {"E": 0.7}}, "above its reset"),
    ],
)
def test_a_wrong_drug_is_refused(changes, words):
    with pytest.raises(synloss.SettingsError, match=words):
        course({"a": {"changes": changes}}, **{"neuron.reset": 10, "course.excitability": {1: 1.1}})


def test_a_drug_can_be_typed_with_dots_and_is_found_again_by_its_folder():
    typed = {
        "course.treatments.from 2.5.changes.weight.pv to E": "1.2",
        "course.treatments.from 2.5.start": 2.5,
    }
    typed["course.treatments.from 2.5.changes.tau_inh.L2_3"] = 0.5
    treatment = parse_settings(typed).course.treatments["from 2.5"]
    assert path_name(treatment) == "start2.5+tau_inh-L2_3-0.5+weight-pv-to-E-1.2"
    assert from_path_name(path_name(treatment)) == treatment
