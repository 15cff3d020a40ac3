"""The atlas: its draws, its variants of a circuit, its checks, and the one that we ship."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROOT, calm_circuit
from scipy import integrate, stats

import synloss
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.errors import SettingsError, StorageError, SynlossError
from synloss.experiments.atlas.draws import cause_sizes, drawn_factors, probe_size
from synloss.experiments.atlas.run import disease_rows, healthy_circuits, realization_of
from synloss.experiments.atlas.variants import VariantBuilder
from synloss.experiments.checks.study import checked_settings
from synloss.inputs.yaml_files import read_config
from synloss.jobs.storage.atlas_file import SHIPPED, open_atlas
from synloss.jobs.storage.metadata import read_stamp
from synloss.measures.measure import NO_NUMBER
from synloss.model.circuit import NeuronModel
from synloss.model.circuits import circuit_of
from synloss.model.realization import Realization
from synloss.model.weights import psp_area
from synloss.settings.layers import merge
from synloss.settings.scenarios import Condition
from synloss.settings.sections import flatten

PRESET = read_config(ROOT / "config/atlas.yaml")
LOST = {"synapses": {"PV to E": 0.2}, "threshold": {"E": 0.9}}
RATES = ["rate_exc", "rate_PV", "rate_SOM"]


def preset(*changes):
    return checked_settings(merge([PRESET, *changes]))


def small_atlas(folder, *changes):
    atlas = {"engine": "fast", "atlas": {"enabled": True, "causes": {"lost": LOST}}}
    return merge([calm_circuit(folder), atlas, *changes])


def test_diseases_have_one_to_three_causes_of_uniform_size():
    settings = preset()
    sizes = pd.DataFrame(cause_sizes(settings, c, d) for c in range(200) for d in range(1, 21))
    counts = Counter((sizes > 0).sum(axis=1))
    assert [counts[n] / 4000 for n in (1, 2, 3)] == pytest.approx([0.5, 0.3, 0.2], abs=0.025)
    assert (sizes > 0).mean().tolist() == pytest.approx([1.7 / 9] * 9, abs=0.02)
    assert stats.kstest(sizes.to_numpy()[sizes > 0], "uniform").pvalue > 0.001
    assert not any(cause_sizes(settings, 7, 0).values())


def test_factors_are_log_uniform_and_independent_as_are_the_sizes_of_probes():
    settings = preset()
    drawn = pd.json_normalize([drawn_factors(settings, number) for number in range(1000)])
    levels = np.log(drawn) / np.log([2 if "weight" in name else 1.1 for name in drawn])
    for name, probe in settings.atlas.probes.items():
        levels[name] = [4 * probe_size(settings, circuit, probe) - 3 for circuit in range(1000)]
    assert levels.shape[1] == 8 + 3 + 3
    assert all(stats.kstest(levels[name], "uniform", (-1, 2)).pvalue > 0.001 for name in levels)
    assert np.abs(levels.corr() - np.eye(14)).max(axis=None) < 0.12


@pytest.mark.parametrize(("inhibits", "tau"), [(False, 5), (True, 4)])
def test_the_area_under_a_psp_is_that_of_its_curve(inhibits, tau):
    neuron = NeuronModel(20, 5, 2, 250, 15, 0, "iaf_psc_exp", tau_inh=4)
    time = np.linspace(0, 500, 500_001)
    curve = np.exp(-time / 20) - np.exp(-time / tau)
    assert psp_area(neuron, inhibits) == pytest.approx(
        integrate.simpson(curve, x=time) / max(curve)
    )
    assert psp_area(replace(neuron, model="iaf_psc_delta"), inhibits) == 20


def test_a_constant_input_makes_up_for_the_weights_and_later_changes_leave_it_alone():
    varied = {"weight": {"Pyr to SOM": 2, "PV to SOM": 0.5}, "background": {"SOM": 1.1}}
    start = Realization(preset(), 0), Condition("intact", 0, 0.0)
    healthy = VariantBuilder(*start, varied=varied, rates={"Pyr": 4, "PV": 12})
    # Synapses × mV × the area under a PSP of 1 mV, in mV·s × spikes/s.
    due = -(1600 * 0.24) * 0.15 * 0.031748 * 4 - 0.5 * (200 * 0.29) * 0.4 * 0.029907 * 12
    later = {"background": {"all": 0.5}, "weight": {"PV to SOM": 3}, "tau_inh": {"all": 2}}
    for builder in (healthy, replace(healthy, changes=((later, 1.0),))):
        inputs = [part.neuron.steady for part in builder.damaged.populations.values()]
        assert inputs == pytest.approx([0, 0, due], rel=1e-4)


def test_generic_has_the_rates_of_a_separate_simulator():
    (found,) = healthy_circuits(preset({"atlas.vary": "null"}), [0])
    # Its mean and standard deviation over networks. Ours is the mean of five.
    errors = (np.array(found["rates"]) - [4.2, 12.6, 4.9]) / [0.3, 0.9, 0.2]
    assert np.abs(errors).max() < 3 / np.sqrt(5)


def test_a_cause_acts_as_a_change_at_that_loss_and_a_probe_likewise(tmp_path):
    config = small_atlas(tmp_path, {"analysis": {"warmup": 50, "measures": ["correlation", "lfp"]}})
    settings = checked_settings(config := config | {"simulation.duration": 1100})
    (found,) = healthy_circuits(settings, [3])
    (sick,), (probed,) = (
        disease_rows(settings, found, [1], {}),
        disease_rows(settings, found, [0], LOST),
    )
    config |= {"damage.kind": "changes", "damage.changes": LOST}
    for row, loss in ((sick, sick["lost"]), (probed, probe_size(settings, 3, LOST))):
        due = synloss.measure(0.5, loss, realization=realization_of(3, 1), config=config)
        measures = row.keys() - {"circuit", "disease", "lost", NO_NUMBER + "lfp_spectrum"}
        assert {"rate_PV", "cv", "correlation", "hyperactive_share", "lfp_median"} < measures
        assert {name: row[name] for name in measures} == pytest.approx(
            {name: due[name] for name in measures}, rel=1e-4
        )


def test_a_run_over_the_ceiling_has_no_measures(tmp_path):
    settings = checked_settings(small_atlas(tmp_path))
    (found,) = healthy_circuits(settings, [0])
    (row,) = disease_rows(settings, found, [0], {"background": {"all": 20}})
    assert row == {"circuit": 0, "disease": 0, "lost": 0}


def test_too_few_healthy_circuits_name_the_range_that_rejects_most(tmp_path):
    ranges = {"atlas.healthy": {"rate": [0, 6], "rate_PV": [900, 999]}, "simulation.duration": 150}
    with pytest.raises(SynlossError, match=r"In 200 of them, rate_PV was not within \[900, 999\]"):
        list(healthy_circuits(checked_settings(small_atlas(tmp_path, ranges)), [0]))


LOWER = {"threshold": {"E": 0.8}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"network.circuit": None}, "network.circuit is null. Allowed in an atlas: a circuit file"),
        ({"engine": "nest"}, "engine is nest"),
        ({"atlas.causes": {"lost": None}}, "atlas.causes is empty"),
        ({"atlas.causes": {"rate_PV": LOWER}}, "has rate_PV, which is a column"),
        ({"atlas.causes": {"probe": LOWER}}, "has probe, which is a column"),
        ({"atlas.causes": {"idle": {"weight": {"EE": 1}}}}, "idle is .* changes nothing"),
        ({"atlas.causes": {"odd": {"size": {"E": 2}}}}, "size is unknown"),
        ({"atlas.causes": {"x": {"threshold": {"SOM": 2}}}}, "causes.x.threshold names SOM"),
        ({"atlas.probes": {"x": {"weight": {"PV to PV": 2}}}}, "PV to PV, which the circuit lacks"),
        ({"atlas.probes": {"None": LOWER}}, "is not blank or none"),
        ({"atlas.vary": {"weight": {"EE": 0.5}}}, "Allowed: factors of 1 or more"),
        ({"atlas.vary": {"synapses": {"EE": 1}}}, "anything but synapses"),
        ({"atlas.healthy": {"correlation": [0, 1]}}, "has correlation, which is not measured"),
        ({"atlas.healthy": {"rate": [8, 2]}}, "a lower and a higher number"),
        ({"atlas.healthy": {"rate": 8}}, "a lower and a higher number"),
        ({"atlas.circuits": 0}, "atlas.circuits is 0"),
    ],
)
def test_what_rules_out_an_atlas_is_refused(tmp_path, changes, words):
    with pytest.raises(SettingsError, match=words):
        checked_settings(small_atlas(tmp_path, changes))


def test_the_neurons_must_suit_the_stepping_method_and_stay_above_their_reset(tmp_path):
    config = small_atlas(tmp_path)
    calm_circuit(tmp_path, ("model: iaf_psc_exp, ", ""), ("steady: 14", "rate: 10"))
    with pytest.raises(SettingsError, match="Allowed in an atlas: a circuit file of iaf_psc_exp"):
        checked_settings(config)
    calm_circuit(tmp_path, ("tau_m: 10", "tau_m: 10, threshold: 15, reset: 7"))
    config |= {"atlas.causes": dict.fromkeys("abcd", LOWER)}
    checked_settings(config)  # at most three act at once, which leaves 7.68 mV
    for more in ({"atlas.probes": {"e": LOWER}}, {"atlas.vary": {"threshold": {"E": 1.25}}}):
        with pytest.raises(SettingsError, match=r"can take the threshold of Upper to 6\.144 mV"):
            checked_settings(config | more)


def test_names_may_have_dots_and_a_later_layer_changes_one_entry():
    settings = preset(
        {"atlas.probes": {"dose 0.5": LOWER}, "atlas.causes.I driven.background.I": 2}
    )
    assert settings.atlas.probes["dose 0.5"] == LOWER and len(settings.atlas.causes) == 9
    assert settings.atlas.causes["I driven"] == {"background": {"I": 2}}


def test_a_folder_without_an_atlas_is_named(tmp_path):
    with pytest.raises(StorageError, match=f"There is no atlas in {tmp_path}"):
        open_atlas(tmp_path)


def test_the_shipped_atlas_is_small_whole_and_of_the_preset():
    atlas, planned = open_atlas(), flatten(preset())
    stored = flatten(atlas.settings)
    assert stored == {key: planned[key] for key in stored}, "Run `make atlas`."
    assert SHIPPED.stat().st_size < 3e6 and circuit_of(atlas.settings).name == "generic"
    assert len(atlas.table) == len(atlas.table.groupby(["circuit", "disease", "probe"])) == 25_200
    healthy = atlas.table.query("disease == 0 and probe == 'none'")
    assert all(healthy[name].between(*ends).all() for name, ends in preset().atlas.healthy.items())


def test_the_shipped_atlas_has_todays_numbers():
    """If this fails, run `make atlas`.

    A machine that rounds differently may get other spikes from the same networks and input. There,
    only the rates are compared, and only as closely as two such runs agree. This circuit is the
    first of its tries and lies well within the healthy ranges, so every machine keeps it.
    """
    atlas, settings = open_atlas(), preset()
    (found,) = healthy_circuits(settings, [106])
    own = atlas.table[atlas.table.circuit == 106].set_index(["probe", "disease"])
    chosen = {"none": [0, 1, 3, 6, 8, 11, 15, 17]} | {name: [1] for name in atlas.probes}
    stored = pd.concat(own.loc[name].loc[diseases] for name, diseases in chosen.items())
    rows = pd.DataFrame(
        row
        for name, diseases in chosen.items()
        for row in disease_rows(settings, found, diseases, atlas.probes.get(name, {}))
    ).set_index("disease")
    assert list(rows) == list(stored) and rows[[*atlas.causes]].any().all()
    np.testing.assert_allclose(rows[[*atlas.causes]], stored[[*atlas.causes]])
    np.testing.assert_allclose(rows[RATES], stored[RATES], rtol=0.15, atol=0.1)
    if read_stamp(SHIPPED)["arithmetic"] == arithmetic_fingerprint():
        np.testing.assert_allclose(rows.astype(float), stored)


def test_the_shipped_atlas_has_the_changes_of_a_separate_simulator():
    """Those of the logarithmic rates, as medians over the diseases of one large cause."""
    atlas = open_atlas()
    runs = atlas.table.query("probe == 'none'").set_index(["circuit", "disease"])
    logs = np.log(runs[RATES].clip(lower=0.01))
    changes = logs - logs.xs(0, level="disease")
    is_single = (runs[[*atlas.causes]] > 0).sum(axis=1) == 1
    for due in pd.read_csv(DATA / "atlas.csv").itertuples():
        median = changes[due.measure][is_single & (runs[due.cause] > 0.4)].median()
        assert median == pytest.approx(due.median, abs=max(0.1, (due.upper - due.lower) / 4)), due
