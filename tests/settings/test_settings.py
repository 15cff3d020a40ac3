import json
import random
import re
import runpy

import numpy as np
import pytest
from helpers import ROOT, SMALL

import synloss
from synloss import SettingsError
from synloss.api.calls import settings_of
from synloss.cli import snakemake_arguments
from synloss.experiments.checks.cautions import study_warnings, warnings_about
from synloss.experiments.checks.study import checked_settings
from synloss.inputs.yaml_files import as_typed, parse_assignment, parse_yaml, read_config
from synloss.settings import Settings
from synloss.settings.layers import merge
from synloss.settings.parsing import parse_settings
from synloss.settings.sections import flatten
from synloss.settings.sweeps import combinations, combined


def typed(text):
    return checked_settings(
        merge([read_config(ROOT / "config/config.yaml"), parse_yaml(text, "file")])
    )


def test_the_quick_config_spells_out_the_defaults():
    text = (ROOT / "config/config.yaml").read_text()
    uncommented = re.sub(r"(?m)^( *)# (\w+: )", r"\1\2", text)
    assert "\nweights: [" in uncommented and "\n  tau_m: 20" in uncommented
    assert typed(text) == typed(uncommented) == Settings()


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.stem)
def test_presets_are_valid_and_keep_the_papers_model(path):
    settings, defaults = typed(path.read_text()), Settings()
    assert settings.study == path.stem.replace("config", "quick")
    # Their point is to differ.
    others = path.stem in ("brunel", "generality") or settings.network.circuit
    for section in () if others else ("network", "neuron", "drive", "simulation"):
        assert getattr(settings, section) == getattr(defaults, section)
    assert (settings.perturbation.shift, settings.perturbation.scope) == (0.5, "source")


def test_the_table_of_keys_and_the_defaults_follow_the_schema():
    for path, text in runpy.run_path(ROOT / "docs/key_table.py")["renewed"]().items():
        assert path.read_text("utf-8") == text, "run `python docs/key_table.py`"


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ("homeostasis: {tolerance: 1e-3}", {"homeostasis": {"tolerance": 0.001}}),
        ("seed: '7'\nrealizations: 1e1", {"seed": 7, "realizations": 10}),
        ("seed: 010", {"seed": 10}),
        ("engine: Fast\nlesion: ee", {"engine": "fast"}),
        ("lesion: [ii, EE, ee]", {"lesion": ["EE", "II"]}),
        ("scenarios: None", {"scenarios": ["none"]}),
        ("weights: 1.40", {"weights": [1.4]}),
        ("weights: [3, 1.4, '1.40', 0.45]", {}),
        ("weights: [1,2,3]", {"weights": [1, 2, 3]}),
        ("losses: [-0.0,0.3]", {"losses": [0, 0.3]}),
        ("weights: {start: 0.1, stop: 0.3, step: 0.1}", {"weights": [0.1, 0.2, 0.3]}),
        ("losses: {start: 0, stop: 1, step: 0.4}", {"losses": [0, 0.4, 0.8]}),
        ("theory: {weights: [2]}", {"theory": {"weights": [2]}}),
        ("keep_spikes: 'False'", {"keep_spikes": False}),
        ("network:\n  # g: 5", {}),
        ("weights: [3,2,1]", {"weights": [1, 2, 3]}),
        ('{\n\t"weights":[0,45,1,4],"seed":3}', {"weights": [0, 1, 4, 45], "seed": 3}),
        ("network.g: 5\nnetwork: {delay: 2}", {"network": {"g": 5, "delay": 2}}),
        ("simulation: {duration: 1.1 s}", {"simulation": {"duration": 1100}}),
        ("drive: {rate: 0.75kHz, weight: 200 µV}\nneuron: {tau_m: 20 ms}", {}),
        ("drive: {rate: 750 1/s}\nneuron: {reset: −5 }", {"neuron": {"reset": -5}}),
        ("seed:\u00a02\nengine\u00a0: fast", {"seed": 2, "engine": "fast"}),
        (
            "theory: &grid {weights: [1], losses: [0]}\ncapacity: {<<: *grid, losses: [0.5]}",
            {"theory": {"weights": 1, "losses": 0}, "capacity": {"weights": 1, "losses": 0.5}},
        ),
        ("study: 1.10", {"study": "1.10"}),
        ("study: étude 2", {"study": "étude 2"}),
    ],
)
def test_spellings_give_the_clean_result(text, clean):
    assert typed(text) == parse_settings(clean)


def test_the_command_line_keeps_its_text():
    arguments = ["--config", "study=1.10", "weights=[1, 2]"]
    overrides = as_typed({"study": 1.1, "weights": ["1", "2"]}, arguments)
    assert overrides == {"study": "1.10", "weights": ["1", "2"]}


def test_numpy_values_are_numbers():
    settings = parse_settings({"weights": np.linspace(1, 2, 3), "seed": np.int64(3)})
    assert (settings.weights, settings.seed) == ((1, 1.5, 2), 3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_file_from_windows_loads(tmp_path, encoding):
    path = tmp_path / "config.yaml"
    path.write_bytes("study: é\r\nnetwork:\r\n  g: 5\r\n".encode(encoding))
    assert read_config(path) == {"study": "é", "network": {"g": "5"}}


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("text", ["study: é", "seed: 2 # µ", "seed: 2\0"])
def test_another_encoding_is_named(tmp_path, encoding, text):
    (path := tmp_path / "config.yaml").write_bytes(text.encode(encoding))
    with pytest.raises(SettingsError, match=r"config\.yaml .* Save it as UTF-8"):
        read_config(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("realisations: 3", "realisations is not a setting. Did you mean realizations?"),
        ("neuron: {taum: 3}", "Did you mean neuron.tau_m?"),
        ("tau_m: 3", "Did you mean neuron.tau_m or neuron.inhibitory.tau_m?"),
        ("network.g: 3\nnetwork: {g: 4}", "network.g is given twice"),
        ("course.treatments: {a: {tau: 2}, a.tau: 3}", "course.treatments.a.tau is given twice"),
        ("neuron.parameters: {I_e: }", "That is not a number"),
        ("neuron: {C_m: 250}", "Did you mean neuron.capacitance?"),
        ("neuron: {theta: 15}", "Did you mean neuron.threshold?"),
        ("neuron: {V_th: 15}", "Did you mean neuron.threshold?"),
        ("neuron.V_reset: 0", "Did you mean neuron.reset?"),
        ("t_ref: 2", "Did you mean neuron.tau_ref?"),
        ("neuron: {tau_syn_ex: 2}", "Did you mean neuron.tau_s?"),
        ("neuron: {E_L: -65}", "Potentials count from rest"),
        ("neuron: {threshold: -50}", "neuron.threshold is -50. Potentials count from rest"),
        ("neuron: {tau_m: 20 mV}", "mV is no unit of this setting. Allowed: a number in ms"),
        ("weights: [0,45,1,4]", "decimal comma"),
        ("weights: [1,05,7]", "decimal comma"),
        ('{"seed": 1, "seed": 2}', "seed is repeated"),
        ("simulation.resolution: 0.001\nnetwork.delay: 20", "20,000 steps"),
        (
            "engine: fast\nsimulation.resolution: 0.001\nnetwork.delay: 20",
            "cross-check runs on NEST",
        ),
        ("network: {size_exc: 30000}", "Allowed on NEST: 134,217,726"),
        ("network: 5", "network is 5. Allowed: a mapping of size_exc"),
        ("losses: [30]", "losses is [30]. For 30 %, write 0.3."),
        ("losses: [-0.1]", "at least 0 and at most 1"),
        ("losses: ['30%']", "not a percentage"),
        ("weights: [-1]", "weights is [-1]. Allowed: a number in mV, at least 0"),
        ("weights: 1,4", "decimal comma"),
        ("weights: [1,4]", "decimal comma"),
        ("weights: [0,45, 1,4, 3]", "decimal comma"),
        ("drive: {weight: 0,2}", "decimal comma"),
        ("seed: 1\nseed: 2", "line 2: seed is repeated"),
        ("network: {g: 1, g: 2}", "network.g is repeated"),
        ("weights: [.nan]", "not a number"),
        ("weights: [NaN]", "not a finite number"),
        ("weights: []", "grid is empty"),
        ("weights:", "grid is empty"),
        ("weights: {start: 2, stop: 1, step: 1}", "a stop of at least its start"),
        ("weights: {start: 1, stop: 2}", "start, stop and step"),
        ("weights: {start: 1, stop: 2, step: 1e-12}", "at most 2000 values"),
        ("scenarios: []", "list is empty"),
        ("lesion: [EX]", "one or more of EE, EI, IE, II"),
        ("study: ../elsewhere", "cannot be a path"),
        ("study: ..", "starting with a letter"),
        ("study: '{loss}'", "starting with a letter"),
        ("task.steps: 5.000", "task.steps is 5.000. Write it without a separator for thousands"),
        ("realizations: 2.5", "a whole number"),
        ("network: {delay: 1.05}", "network.delay is 1.05, which is off the time grid"),
        ("neuron: {tau_ref: 0.25}", "neuron.tau_ref is 0.25"),
        ("neuron: {reset: 15}", "below neuron.threshold"),
        ("perturbation: {time: 20000}", "after the end of the run"),
        ("engine: fast\nneuron: {tau_s: 20}", "`engine: nest`"),
        ("network: {density: 1}", "self-connections"),
        ("drive: {targets: 2000}", "at most all 1250"),
        ("network: {size_exc: 1e5}", "200,000,000 synapses"),
        ("simulation: {duration: 1e9}", "at most 10000000"),
        ("capacity: {enabled: true, duration: 1500}", "capacity.duration is 1500"),
        ("seed: -1\nengin: a\nnetwork.g: -2", "most 100000000000000.\nnetwork.g is -2. Allowed"),
        ("atlas.healthy: {rate: [2, 1]}", "atlas.healthy.rate is [2, 1]. Allowed: a lower and"),
        ("weights: [1", "not valid YAML"),
        ("weights: &a [*a]", "nested deeper"),
    ],
)
def test_bad_input_names_its_cause(text, words):
    with pytest.raises(SettingsError, match=re.escape(words)):
        typed(text)


def test_long_times_on_the_grid_are_accepted():
    assert typed("neuron: {tau_ref: 999.9}\nnetwork: {delay: 0.3}").neuron.tau_ref == 999.9


def test_single_numpy_values_count_as_they_print():
    values = {"network.delay": np.float32(1.1), "weights": np.array(2.0), "seed": np.array(3)}
    settings = parse_settings(values | {"losses": np.float32([0.3])})
    assert (settings.network.delay, settings.weights, settings.seed) == (1.1, (2,), 3)
    assert settings.losses == (0.3,)


@pytest.mark.parametrize("name", ["u\u0308bung", "परीक्षण"])
def test_names_with_combining_marks_stay_as_typed(name):
    assert typed(f"study: {name}").study == name


def test_a_seed_of_thousands_of_digits():
    with pytest.raises(SettingsError, match="seed is a number with thousands of digits"):
        parse_settings({"seed": 10**5000})


def test_aliases_cannot_multiply_a_file():
    lines = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 60)}]" for n in range(5)]
    with pytest.raises(SettingsError, match="at most 50,000 values"):
        typed("\n".join(["a0: &a0 1", *lines]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("neuron: {reset: -65}", ["65 mV below rest"]),
        ("homeostasis.epochs: 5", ["epochs has no effect unless homeostasis.scope is neuron"]),
        ("homeostasis: {scope: neuron, tolerance: 0.1}", ["tolerance has no effect"]),
        ("capacity.delays: 5", ["unless capacity.enabled is true"]),
        ("network.size_exc: 2000", ["set drive.targets to 600"]),
        ("network.size_exc: 2000\ndrive.targets: 600", []),
        ("background.weight: 1", ["unless background.rate is above 0"]),
        ("background.weight: 1\nsweep.background.rate: [0, 5]", []),
        ("sweep.stimulus.weight: [1, 2]", ["unless stimulus.frequency is above 0"]),
        ("neuron: {tau_s: 0.01}", ["NEST will miss"]),
        ("neuron: {tau_s: 0.01, reset: -10}\nengine: fast", []),
    ],
)
def test_doubtful_settings_get_a_warning(text, words):
    found = warnings_about(typed(text)) + study_warnings(typed(text))
    assert all(one in caution for one, caution in zip(words, found, strict=True))


def test_a_sweep_is_read_like_its_keys():
    text = """sweep:
      neuron: {tau_m: [20 ms, 10, '10.0']}
      lesion: [[ei, EE], II]
      seed: {start: 1, stop: 3, step: 1}
    """
    assert list(typed(text).sweep.items()) == [
        ("lesion", (("EE", "EI"), ("II",))),
        ("neuron.tau_m", (10, 20)),
        ("seed", (1, 2, 3)),
    ]
    assert parse_settings(merge([parse_yaml(text, "file"), {"sweep": {}}])).sweep == {}


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ("{g: [5]}", r"g is not a setting\. Did you mean network\.g"),
        ("{weights: [1]}", "weights cannot be swept"),
        ("{network.g: [5, -1]}", r"network\.g is -1\. Allowed: a number"),
        (
            "{network.g: {start: 1, stop: 2}}",
            "network.g has .* exactly the keys start, stop and step",
        ),
        ("{course.excitability: {2: null}}", "factor of year 2 is null"),
        ("{network.g: []}", "has no value"),
        (
            "{neuron.reset: [0, 12], neuron.threshold: [10, 15]}",
            "With neuron.reset 12, neuron.threshold 10: neuron.reset is 12",
        ),
        ("{seed: {start: 1, stop: 1001, step: 1}}", "1,001 combinations"),
        ("[5, 6]", "or a list of combinations, such as"),
        ("[{name: a}, {name: a, seed: 2}]", "Two combinations are called a"),
        ("[{name: low, neuron.threshold: 1, neuron.reset: 2}]", "With low: neuron.reset is 2"),
        ("[{network.g: [5, 6]}]", r"network.g is \[5, 6\]\. That is not a number"),
        ("{course.treatments.a.tau: []}", "course.treatments.a.tau has no value"),
        ("{course.treatments.a.tau: [1, -1]}", "treatments.a is {tau: -1}. tau is -1"),
        (
            "{course.treatments.a: {tau: &r {start: 1, stop: 999, step: 1}, end: *r, limit: *r}}",
            "997,002,999 combinations",
        ),
    ],
)
def test_every_combination_is_checked(sweep, words):
    with pytest.raises(SettingsError, match=words):
        typed(f"sweep: {sweep}")


NAMES = ("late", "from 2.5")
LEAVES = [("network", "g"), ("course", "years")]
LEAVES += [("neuron", "parameters", name) for name in ("I_e", "E_L", "b")]
LEAVES += [("neuron", "inhibitory", "parameters", name) for name in ("I_e", "E_L")]
LEAVES += [("course", "treatments", n, field) for n in NAMES for field in ("start", "limit", "tau")]


def written(leaves, rng=None):
    """Values by path as a config: nested, or with a dot in place of some random levels."""
    config = {}
    for path, value in leaves.items():
        owner, name = config, path[0]
        for step in path[1:]:
            if rng and rng.random() < 0.5:
                name += f".{step}"
            else:
                owner, name = owner.setdefault(name, {}), step
        owner[name] = value
    return config


@pytest.mark.parametrize("seed", range(40))
def test_a_change_keeps_all_that_it_does_not_name(seed):
    """The truth is the union of flat dicts of the innermost values."""
    rng = random.Random(seed)
    base, first, second = (
        {path: rng.randint(1, 9) for path in rng.sample(LEAVES, rng.randint(1, 7))} for _ in "123"
    )
    base |= {("course", "treatments", name, "target"): 2 for name in NAMES}

    def truth(*changes):
        return parse_settings(written(base | {k: v for c in changes for k, v in c.items()}))

    layers = [written(leaves, rng) for leaves in (base, first, second)]
    assert parse_settings(merge(layers)) == truth(first, second)

    flags = [f"{key}={json.dumps(value)}" for layer in layers[1:] for key, value in layer.items()]
    passed_on = [a for a in snakemake_arguments(["--config", *flags]) if not a.startswith("--")]
    assert parse_settings(merge([layers[0], *map(parse_assignment, passed_on)])) == truth(
        first, second
    )

    def swept(sweep):
        settings = parse_settings(layers[0] | {"sweep": sweep})
        assert parse_settings(flatten(settings)) == settings  # as a cluster job reads them
        return [combined(settings, row) for row in combinations(settings.sweep)]

    listed = [layers[1] | {"name": "a"}, layers[2] | {"name": "b"}]
    assert swept(listed) == [truth(first), truth(second)]
    path = rng.choice(list(first))
    for values in ([11, 12], {"start": 11, "stop": 12, "step": 1}):
        found = swept(written(first | {path: values}, rng))
        assert found == [truth(first, {path: 11}), truth(first, {path: 12})]


LATE = {"late": {"start": 5, "limit": 2}}


@pytest.mark.parametrize(
    ("change", "in_a_layer", "in_a_sweep"),
    [
        ({}, LATE, {}),
        (None, {}, {}),
        ({"late": None, "b.tau": 1}, {"b": {"start": 0, "tau": 1}}, {"b": {"start": 0, "tau": 1}}),
    ],
)
def test_what_is_taken_out_of_a_mapping_stays_out(change, in_a_layer, in_a_sweep):
    base = {"course.treatments": LATE, "course.excitability": {2: 1.4}}
    changes = {"course.treatments": change, "course.excitability": {3: 2}}
    course = parse_settings(merge([base, changes])).course
    assert (course.treatments, course.excitability) == (in_a_layer, {0: 1, 3: 2})
    for sweep in (changes, [changes]):
        settings = parse_settings(base | {"sweep": sweep})
        for found in (settings.sweep, parse_settings(flatten(settings)).sweep):
            assert found["course.treatments"] == (in_a_sweep,)
            assert found["course.excitability"] == ({0: 1, 3: 2},)


def test_a_sweep_may_complete_a_treatment():
    config = {"course.treatments.late.start": 5, "sweep.course.treatments.late.limit": [2]}
    assert parse_settings(config).sweep == {"course.treatments": (LATE,)}


def test_in_python_a_later_key_wins():
    def course(changes, **more):
        stored = {"course": {"years": 9, "treatments": LATE, "excitability": {2: 1.4}}}
        return settings_of(stored | more | changes, simulates=False).course

    assert course({"course.years": 8}).years == 8
    assert course({"course.treatments.late.limit": 3}).treatments["late"] == {
        "start": 5,
        "limit": 3,
    }
    assert course({"course.excitability": {3: 2}}).excitability == {0: 1, 3: 2}
    assert course({"course.excitability.3": 2}).excitability == {0: 1, 2: 1.4, 3: 2}
    with pytest.raises(SettingsError, match=r"sweep has course\.treatments"):
        course({}, sweep={"course.treatments.late.tau": [1, 2]})


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (
            {"task": {"enabled": True, "steps": 60_000, "delays": 10_000}},
            "task.delays is 10000.*1,666",
        ),
        ({"background.rate": 1e6, "simulation.duration": "10000 s"}, "spikes of background"),
        ({"background.rate": 1e6, "capacity.enabled": True}, "capacity.duration.*of background"),
    ],
)
def test_runs_beyond_any_machine_are_refused(config, words):
    with pytest.raises(SettingsError, match=words):
        checked_settings(config)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("tiny", [5e-324, 1e-29])
@pytest.mark.parametrize(
    "key", "background.rate background.weight drive.rate drive.weight task.rate network.g".split()
)
def test_a_tiny_number_does_no_harm(key, tiny):
    config = SMALL | {"engine": "fast", "task": {"steps": 200, "step": 2}, key: tiny}
    assert np.isfinite(
        [synloss.measure(1, config=config).rate, *synloss.task(1, config=config).rate]
    ).all()
