"""Circuit files: how they are read, what is drawn from them, and what NEST builds."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import (
    CIRCUIT,
    DATA,
    builder_of,
    circuit_config,
    network_of,
    papers_circuit,
    same_spikes,
    small,
)
from scipy import stats

import synloss
from synloss import SettingsError, engines
from synloss.api import points
from synloss.engines.nest.library import nest
from synloss.engines.nest.simulation import build
from synloss.experiments.checks.study import checked_settings
from synloss.experiments.steady.twins import perturb
from synloss.model.circuits import circuit_of
from synloss.settings.parsing import parse_arguments, parse_settings

ENDS = ["source_population", "target_population"]
MATRIX = "target,Upper,Deep\nUpper,0.1,0.2\nDeep,0.3,0\nPV,0.5,0.6\n"
WITH_MATRIX = "probability: 0.3", "probability: pairs.csv"


def synapses(config, weight=0.5, **arguments):
    return synloss.synapses(weight, config=config, **arguments)


def between(frame, source, target):
    return frame[(frame.source_population == source) & (frame.target_population == target)]


def test_each_rule_draws_what_it_says(tmp_path):
    frame = synapses(circuit_config(tmp_path) | {"network.scale": 10}, 1.0)
    assert frame.groupby("source_population").source.agg(["min", "max"]).to_numpy().tolist() == [
        [0, 499], [500, 799], [800, 999],
    ]  # fmt: skip
    chance = between(frame, "Upper", "Upper")
    assert not chance.duplicated(["source", "target"]).any() and all(chance.source != chance.target)
    for end in ("source", "target"):
        degrees = np.bincount(chance[end], minlength=500)
        assert (degrees.mean(), degrees.var()) == pytest.approx((14.97, 14.97 * 0.97), rel=0.2)
    assert len(chance) == pytest.approx(500 * 499 * 0.03, abs=4 * 85)
    counted, fixed = between(frame, "Upper", "Deep"), between(frame, "PV", "Deep")
    assert len(counted) == 6000 and counted.duplicated(["source", "target"]).any()
    assert set(fixed.groupby("target").source.nunique()) == {6} and between(frame, "PV", "PV").empty
    assert set(zip(fixed.weight, fixed.delay, strict=True)) == {(-2, 1)}
    sigma = np.log(2) ** 0.5
    assert stats.kstest(counted.weight, "lognorm", (sigma, 0, 2**-0.5)).pvalue > 0.01


def test_delays_are_drawn_again_below_half_a_step(tmp_path):
    shape = "delay: 1.5, delay_sd: 0.5", "delay: 0.3, delay_sd: 0.3, delay_shape: normal"
    delays = (
        synapses(circuit_config(tmp_path, shape) | {"network.scale": 10}).query("weight > 0").delay
    )
    shares = np.diff(stats.norm.cdf(np.arange(0.05, 0.7, 0.1), 0.3, 0.3)) / stats.norm.sf(
        0.05, 0.3, 0.3
    )
    assert delays.value_counts(True).sort_index()[:0.6].to_numpy() == pytest.approx(
        shares, abs=0.01
    )


def test_an_edit_to_one_projection_leaves_the_others(tmp_path):
    before = synapses(circuit_config(tmp_path))
    after = synapses(
        circuit_config(tmp_path, ("PV to PV: {probability: 0}", "Upper to Upper: {in_degree: 3}"))
    )
    for pair in (("Deep", "Upper"), ("Upper", "Deep"), ("PV", "Upper")):
        assert (
            between(before, *pair).to_numpy().tolist() == between(after, *pair).to_numpy().tolist()
        )
    assert len(between(after, "Upper", "Upper")) == 150


@pytest.fixture(scope="module")
def jiang():
    return synapses({"network.circuit": "jiang2024"})


def test_jiang2024_has_the_published_synapses(jiang):
    sizes = pd.read_csv(DATA / "jiang2024_rates.csv", index_col=0)["size"]
    counts = jiang.groupby(ENDS, observed=False).size()
    published = {("L23E", "L23PV"): 0.2849, ("L23PV", "L23E"): 0.2705, ("L6SOM", "L5E"): 0.0506}
    for (source, target), chance in published.items():
        expected = chance * sizes[source] * sizes[target]
        assert counts[source, target] == pytest.approx(expected, abs=4 * expected**0.5)
    assert counts["L6E", "L23E"] == 0 and len(jiang) == pytest.approx(2.2e6, rel=0.03)
    for rows, weight, delay in (
        (jiang.weight > 0, 0.5, (1.36, 0.51)),
        (jiang.weight < 0, -2, (1.43, 1.09)),
    ):
        moments = jiang[rows].agg({"weight": ["mean", "std"], "delay": ["mean", "std"]})
        assert moments.T.to_numpy().ravel() == pytest.approx(
            [weight, abs(weight), *delay], rel=0.02
        )


def test_potjans2014_has_the_published_in_degrees_at_any_scale():
    full, fifth = (
        circuit_of(parse_settings({"network": {"circuit": "potjans2014", "scale": scale}}))
        for scale in (1, 0.2)
    )
    assert (full.size, fifth.size) == (77_169, 15_435)
    assert sum(map(full.synapse_count, full.rules)) == pytest.approx(298.88e6, rel=1e-4)
    chance = 1 - (1 - 1 / (21_915 * 20_683)) ** full.rules["L4E", "L23E"].amount
    assert chance == pytest.approx(0.0437, rel=1e-5) and full.rules["L4E", "L23E"].relative == 2
    degrees = ([*map(circuit.in_degree, circuit.rules)] for circuit in (full, fifth))
    assert next(degrees) == pytest.approx(next(degrees), rel=2e-3)


@pytest.mark.parametrize("model", ["iaf_psc_exp", "iaf_psc_exp_ps", "iaf_cond_exp"])
@pytest.mark.parametrize(("source", "target", "peak"), [(0, 1, 0.7), (2, 0, -1.9), (0, 2, 0.7)])
def test_a_psp_of_each_sign_peaks_at_its_weight_in_nest(tmp_path, model, source, target, peak):
    text = f"""
    weight: 0.5
    neuron: {{model: {model}, tau_s: 1, tau_inh: 5}}
    populations:
      A: {{size: 1, kind: excitatory}}
      B: {{size: 1, kind: excitatory, neuron: {{capacitance: 100}}}}
      C: {{size: 1, kind: inhibitory, neuron: {{tau_m: 4}}}}
    projections:
      {"ABC"[source]} to {"ABC"[target]}: {{count: 1, weight: {peak / 2}}}
    """
    lesion = dict.fromkeys(["lesion", "homeostasis.scales"], "all to all")
    network = network_of(parse_settings(circuit_config(tmp_path, text=text) | lesion), 1)
    nodes, meter = build(network), nest.Create("voltmeter", params={"interval": 0.1})
    nodes.V_m, nodes[source].V_m = nodes.E_L, nodes[source].V_th + 1
    nest.Connect(meter, nodes[target])
    nest.Simulate(60)
    assert max(meter.events["V_m"] - nodes[target].E_L, key=abs) == pytest.approx(peak, rel=1e-3)


def test_a_steady_input_gives_the_rate_of_the_closed_form(tmp_path):
    spikes = engines.run("nest", network_of(checked_settings(circuit_config(tmp_path)), 0))
    assert np.diff(spikes.trains(100)[60]) == pytest.approx(2 + 10 * np.log(17 / 2), abs=0.1)


def test_the_papers_network_as_a_file_has_its_rate(tmp_path):
    text = papers_circuit(200, 1)
    built_in = {
        "network.size_exc": 200,
        "background.rate": 2600,
        "drive": {"rate": 0, "targets": 1},
    }
    counts = [
        [
            len(engines.run("nest", network_of(settings, 1, realization=n, duration=500)))
            for n in range(4)
        ]
        for settings in map(checked_settings, (built_in, circuit_config(tmp_path, text=text)))
    ]
    assert np.mean(counts[1]) == pytest.approx(np.mean(counts[0]), abs=np.std(counts[0], ddof=1))


def test_the_twin_has_one_more_spike_in_one_living_neuron(tmp_path):
    settings = checked_settings(circuit_config(tmp_path) | {"damage.kind": "neurons"})
    network = network_of(settings, 0, 0.5, duration=105)
    twin = perturb(network, settings.perturbation)
    (neuron,) = twin.drive.projection.connections.targets
    first, second = engines.run("nest", network), engines.run("nest", twin)
    assert (
        neuron < 80 and network.alive[neuron] and same_spikes(first.until(101), second.until(101))
    )
    assert (second.counts(100) - first.counts(100)).nonzero()[0].tolist() == [neuron]


def at_point(work, config, weight=0.5, **arguments):
    """As the Python functions, but in this process."""
    return work(checked_settings(config), parse_arguments(weight=weight, **arguments))


@pytest.mark.parametrize(
    "changes",
    [
        {"damage.spread": 0.3, "homeostasis.mechanism": "threshold"},
        {"damage.order": "strongest", "lesion": "PV to Pyr", "homeostasis.scales": "PV to Pyr"},
        {
            "damage": {"kind": "neurons", "populations": ["Deep", "PV"]},
            "homeostasis.scope": "neuron",
        },
    ],
)
def test_a_row_has_the_rate_of_each_group(tmp_path, changes):
    seen = {}

    def mine(spikes, run):
        seen.update(run.populations)
        return spikes.neuron.isin(run.populations["Deep"]).sum() / len(seen["Deep"]) / 0.4

    config = (
        circuit_config(tmp_path) | changes | {"analysis.measures": [mine], "homeostasis.epochs": 2}
    )
    row = at_point(
        points.row_at, config | {"homeostasis.max_evaluations": 2}, loss=0.4, scenario="limited"
    )
    assert row.rate_Deep == pytest.approx(row.mine) and row.rate_Deep > 1
    assert (row.rate_Pyr, row.rate_PV) == (row.rate_exc, row.rate_inh) and row.sensitivity > 0
    assert [*seen["Upper"], *seen["Deep"], *seen["PV"]] == [*range(len(seen["all"]))]


def test_the_factor_restores_the_named_group_after_the_warm_up(tmp_path):
    homeostasis = {"scales": "Pyr to PV", "restores": "PV", "warmup": 100, "tolerance": 0.03}
    config = circuit_config(tmp_path) | {"lesion": "Pyr to PV", "homeostasis": homeostasis}
    (best,) = (row for row in at_point(points.trials_at, config, loss=0.5) if row["chosen"])
    builder = builder_of(checked_settings(config), 0, 0.5, 400)
    runs = (
        engines.run("nest", n)
        for n in (builder.intact.with_weight(0.5), builder.build(0.5, best["scale"]))
    )
    counts = [np.count_nonzero((run.neuron >= 80) & (run.time > 100)) for run in runs]
    assert counts == [best["target_count"], best["spike_count"]]
    assert best["ending"] == "converged" and best["scale"] > 1.2


def test_each_population_adapts_a_factor_of_its_own(tmp_path):
    homeostasis = {"scope": "population", "epochs": 20, "warmup": 50}
    config = circuit_config(tmp_path) | {"lesion": "E to Deep", "homeostasis": homeostasis}
    rows = at_point(points.trials_at, config, loss=0.5, scenario="unlimited")
    (factors,) = (row["factors"] for row in rows if row["chosen"])
    (upper,), (deep,) = set(factors[:50]), set(factors[50:])
    assert (upper, deep) == pytest.approx((1, 2), rel=0.25)


def test_names_of_projections_come_back_in_one_spelling():
    settings = parse_settings(
        {"lesion": ["PV  to e", "E to all", "ee"], "damage.populations": "all"}
    )
    assert (settings.lesion, settings.damage.populations) == (("EE", "IE", "PV to E"), ("E", "I"))


def test_tau_inh_is_the_decay_of_inhibition_in_the_papers_network():
    nodes = build(network_of(small(engine="auto", neuron={"tau_inh": 6}), 1, duration=1))
    assert (set(nodes.tau_syn_ex), set(nodes.tau_syn_in)) == ({2}, {6})
    with pytest.raises(SettingsError, match=r"neuron.tau_inh is set. Allowed on the fast engine"):
        small(neuron={"tau_inh": 6})
    assert small(neuron={"tau_inh": 2})


@pytest.mark.parametrize(
    "saved",
    [
        b"Source;upper;Deep;PV\r\nDeep;0,2;0;0,6\r\nUpper;0,1;0,3;0,5\r\n",
        b"\xef\xbb\xbfTarget cells by row\n\n" + MATRIX.replace(",", "\t").encode(),
        pd.read_csv(io.StringIO(MATRIX)).to_csv().encode(),
    ],
)
def test_a_matrix_loads_however_it_was_saved(tmp_path, saved):
    config, found = circuit_config(tmp_path, WITH_MATRIX), []
    for content in (MATRIX.encode(), saved):
        (tmp_path / "pairs.csv").write_bytes(content)
        found.append(circuit_of(parse_settings(config)).rules)
    assert found[0] == found[1] and found[0]["Deep", "Upper"].amount == 0.2
    assert ("Deep", "Deep") not in found[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("target,", ",", "has target or source in its corner cell"),
        ("PV,0.5,0.6\n", "", "lacks Upper to PV"),
        ("Deep\n", "Dep\n", "has dep, which is no population"),
        ("PV,", "Deep,", "has deep, twice"),
        ("0.6", "", "line 4, Deep to PV is empty"),
        ("0.6", "60", "line 4, Deep to PV is 60. For 60 %, write 0.6"),
        ("0.6", "#N/A", "line 4, Deep to PV is #N/A"),
    ],
)
def test_a_bad_matrix_is_refused(tmp_path, old, new, words):
    (tmp_path / "pairs.csv").write_text(MATRIX.replace(old, new))
    with pytest.raises(SettingsError, match=f"E to all.probability is pairs.csv, but .*{words}"):
        parse_settings(circuit_config(tmp_path, WITH_MATRIX))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "PV to PV",
            "SOM to PV",
            "projections.SOM to PV names SOM, which is no group. Allowed: E, I",
        ),
        ("PV to PV", "PV-PV", "projections.PV-PV is no projection"),
        ("weight: -1", "weight: 1", "PV to Upper has the weight 1.* or less from an inhibitory"),
        ("in_degree: 6, ", "", "projection PV to Upper has no rule"),
        (" weight: -1,", "", "projection PV to Upper has no weight"),
        ("count: 600", "count: 600, probability: 1", "has probability and count. Allowed: one"),
        ("count: 600", "cont: 600", "projections.Upper to Deep.cont is unknown.*, count,"),
        ("in_degree: 6", "in_degree: 21", "PV to Upper has the in_degree 21.*20 distinct"),
        ("delay: 1}", "delay: 0.02}", "delay 0.02. Allowed: at least half"),
        ("tags: Pyr", "tags: exc", "The tag exc gives a column rate_exc, which clashes"),
        ("tags: Pyr", "tags: pv", "The tag pv has the name of another group"),
        ("Deep: {size", "E: {size", "populations.E has the name of another group"),
        ("Deep: {size", "L2/3: {size", "populations.L2/3 is no name"),
        ("size: 30, ", "", "populations.Deep.size is missing"),
        ("size: 30", "size: 30.5", "populations.Deep.size is 30.5. Allowed: a whole"),
        ("size: 30", "size: 1.000", "populations.Deep.size is 1.000. Write it without a sep"),
        ("count: 600", "count: 6.000", "Upper to Deep.count is 6.000. Write it without a sep"),
        ("tau_m: 5", "reset: 20", "In populations.PV of .*: neuron.reset is 20"),
        ("tau_m: 5", "threshold: -50", "populations.PV.neuron.threshold is -50. Potentials count"),
        ("iaf_psc_exp", "izhikevich", "populations.Deep.background has steady"),
        ("\nweight: 0.5", "", "yaml. weight is missing"),
        ("PV to PV", "I to all", "line 13: projections.I to all is repeated"),
        (
            "populations:",
            "populations:" + "".join(f"\n  p{n}: {{size: 1, kind: excitatory}}" for n in range(48)),
            "51 populations",
        ),
        ("\nweight", "#" * 10**6 + "\nweight", "too large. Allowed: 1,000,000 bytes"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_refused(tmp_path, old, new, words):
    assert CIRCUIT.count(old) == 1
    with pytest.raises(SettingsError, match=words):
        checked_settings(circuit_config(tmp_path, (old, new)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"network.g": 5}, "takes the place of network.g 5. Allowed: these in the circuit file"),
        ({"neuron.tau_m": 5}, "takes the place of neuron.tau_m 5"),
        ({"drive.rate": 0}, "takes the place of drive.rate 0"),
        ({"sweep.network.g": [5, 6]}, "takes the place of network.g 5"),
        ({"sweep.network.circuit": ["generic", None], "network.g": 5}, "the place of network.g 5"),
        ({"lesion": "SOM to E"}, "lesion names SOM, which is no group. Allowed: E, I, all, Upper"),
        ({"homeostasis.scales": "PV to I"}, "has PV to I, which the circuit lacks"),
        ({"damage": {"kind": "neurons", "populations": "pv"}}, "damage.populations names pv"),
        ({"homeostasis": {"scope": "population", "scales": "Pyr to all"}}, "one kind of input"),
        ({"homeostasis.scope": "population", "course.enabled": True}, "Allowed in a course"),
        ({"homeostasis.restores": "PV", "course.enabled": True}, "Allowed in a course"),
        ({"network.scale": 0.29}, "takes a connection probability to 1.03.*at least 0.3"),
        ({"network.scale": 0.01}, "leaves Deep no neuron"),
        ({"network.circuit": "jiang"}, "no such file.*jiang2024, potjans2014 or a YAML file"),
        ({"network.circuit": "potjans2014"}, "299,035,308 synapses.*or use `engine: fast`"),
        (
            {"network.circuit": "potjans2014", "network.scale": 1.7},
            "is 1.7, .*most 250,000 .* 500,000,000",
        ),
        ({"network.circuit": None, "network.scale": 0.5}, "unless network.circuit is set"),
        ({"network.circuit": None, "lesion": "PV to E"}, "lesion names PV, which is no group"),
        ({"analysis.measures": [lambda spikes, run: {"rate_PV": 1}]}, None),
    ],
)
def test_settings_that_do_not_fit_the_circuit_are_refused(tmp_path, changes, words):
    if words is None:
        changes["analysis.measures"][0].columns, words = (
            {"rate_PV": ""},
            "the circuit has the column",
        )
    with pytest.raises(SettingsError, match=words):
        checked_settings(circuit_config(tmp_path) | changes)


def test_a_circuit_needs_no_inhibition(tmp_path):
    text = "{weight: 1, populations: {E: {size: 9, kind: excitatory, background: {steady: 16}}},"
    text += "projections: {EE: {probability: 1, weight: 0.1}}}"
    row = at_point(points.row_at, circuit_config(tmp_path, text=text), 1, loss=0.5)
    assert (
        (row.k_ee, row.k_ei) == (4, 0) and row[["rate_inh", "k_ie"]].isna().all() and row.rate > 9
    )
