"""Stimuli, and the tasks with their readout."""

import numpy as np
import pandas as pd
import pytest
import synthetic
from helpers import DATA, SMALL, small

import synloss
from synloss.errors import SynlossError
from synloss.experiments.tasks.run import bit_stream, bits
from synloss.experiments.tasks.scores import scores
from synloss.experiments.tasks.targets import wanted_outputs
from synloss.measures.readout import PENALTIES, Readout, split_samples
from synloss.model.realization import Realization
from synloss.settings import Settings
from synloss.settings.layers import merge
from synloss.statistics.claims import Evidence, check_claims

pytestmark = pytest.mark.filterwarnings("ignore:drive.targets")
BITS = np.random.default_rng(0).integers(2, size=3000)
SIGNS = 2.0 * BITS - 1
SHORT = merge([SMALL, {"engine": "fast", "task": {"steps": 300, "delays": 2}}])


def taps(values, count=6):
    return np.column_stack([np.roll(values, lag) for lag in range(count)])


def scored(states, bits=BITS):
    outputs = wanted_outputs(["memory", "xor", "parity"], bits, 50)
    return pd.DataFrame(scores(states.copy(), outputs, 4, 50)).set_index("target")


def test_a_delay_line_remembers_and_computes_nothing():
    found = scored(taps(SIGNS))
    assert found.score["memory"].tolist() == pytest.approx([1] * 4)
    assert found.score["xor"].max() < 0.02 and (found.accuracy["memory"] == 1).all()
    assert scored(taps(SIGNS, 2)).score["memory"].tolist() == pytest.approx([1, 1, 0, 0], abs=0.02)


def test_states_that_hold_the_products_solve_both():
    found = scored(np.hstack([taps(SIGNS), taps(SIGNS * np.roll(SIGNS, 1))]))
    assert found.score[["memory", "xor"]].min() == pytest.approx(1)
    assert found.score["parity"].max() < 0.02


def test_shuffled_bits_and_silence_score_nothing():
    shuffled = scored(taps(SIGNS), np.random.default_rng(1).permutation(BITS))
    assert shuffled.score.between(0, 0.02).all() and shuffled.accuracy.between(0.4, 0.6).all()
    assert (scored(np.zeros((3000, 5))).score == 0).all()
    assert scored(np.zeros((3000, 0))).score.isna().all()  # no neuron to read
    assert (synloss.task(0, config=SHORT | {"drive.rate": 0, "task.rate": 0}).score == 0).all()


@pytest.mark.parametrize("neurons", [30, 400])  # fewer than the 300 training steps, and more
def test_the_ridge_solution_is_that_of_least_squares_and_never_sees_the_test_steps(neurons):
    rng, split = np.random.default_rng(2), split_samples(500)
    states = rng.normal(1, 1, (500, neurons))
    targets = states[:, :2] + rng.normal(size=(500, 2))
    targets -= targets[:300].mean(axis=0)
    centred = states - states[:300].mean(axis=0)
    ridge = np.sqrt(0.1 * np.sum(centred[:300] ** 2) / neurons) * np.eye(neurons)
    padded = np.vstack([targets[:300], np.zeros((neurons, 2))])
    weights = np.linalg.lstsq(np.vstack([centred[:300], ridge]), padded)[0]
    readout = Readout(states.copy(), split)
    assert readout.predicted(targets, 0.1) == pytest.approx(centred[400:] @ weights)
    errors = readout.validation_errors(targets)
    expected = np.mean((centred[300:400] @ weights - targets[300:400]) ** 2, axis=0)
    assert errors[np.argmin(abs(PENALTIES - 0.1))] == pytest.approx(expected)

    states[401:], targets[400:] = 99, -99
    spoiled = Readout(states, split)
    assert np.array_equal(spoiled.validation_errors(targets), errors)
    assert spoiled.predicted(targets, 0.1)[0] == pytest.approx(centred[400] @ weights)


def test_each_source_fires_only_in_its_own_steps():
    random = Realization(small(), 0)
    stimulus, shorter = bit_stream(random, 20_000), bit_stream(random, 1000)
    steps = (stimulus.spikes.time // 20).astype(int)
    assert np.array_equal(stimulus.spikes.neuron, bits(random, 1000)[steps])
    assert len(stimulus.spikes) == pytest.approx(20_000, rel=0.03)
    assert np.bincount(stimulus.sources).tolist() == [20, 20]
    assert np.array_equal(stimulus.spikes.until(1000).neuron, shorter.spikes.neuron)


@pytest.mark.slow
@pytest.mark.parametrize("point", [(0, 0, "none"), (1.0, 0.5, "none"), (1.0, 0.5, "unlimited")])
def test_the_reference_scores(point):
    reference = pd.read_csv(DATA / "tasks.csv").set_index(["weight", "loss", "scenario"])
    expected = reference.sort_index().loc[point].set_index(["readout", "target"])["mean"]
    tables = [synloss.task(*point, number, {"engine": "fast"}) for number in range(2)]
    found = pd.concat(tables).groupby(["readout", "target"]).score.sum() / 2
    assert found.to_dict() == pytest.approx(expected.to_dict(), abs=0.15)


def test_the_engines_agree():
    config = SHORT | {"task.steps": 150, "damage.kind": "neurons"}
    fast, nest = (synloss.task(0.3, 0.2, config=config | {"engine": e}) for e in ("fast", "nest"))
    assert fast.score.max() > 0.3 and fast.score.tolist() == pytest.approx(
        nest.score.tolist(), abs=1e-4
    )


def test_homeostasis_is_calibrated_with_the_stimulus_on():
    config = SHORT | {"drive.rate": 0, "homeostasis.duration": 6000, "simulation.duration": 6000}
    intact, lost, helped = (
        synloss.task(2, *point, config=config).rate[0] for point in ([], [0.5], [0.5, "unlimited"])
    )
    assert lost < 0.9 * intact and helped == pytest.approx(intact, rel=0.02)


def test_the_users_target_gets_bits_and_our_delays():
    def same(bits):
        return np.append(np.nan, bits[1:] == 1)

    table = synloss.task(0.5, config=SHORT | {"task.targets": ["memory", same]})
    ours, own = (table[table.target == name][["score", "accuracy"]] for name in ("memory", "same"))
    assert own.to_numpy() == pytest.approx(ours.to_numpy()) and ours.score.max() > 0.1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"task.steps": 6_000_000, "task.step": 1},
            "task.steps is 6000000. Allowed: 150 to 5,000,000",
        ),
        ({"task.delays": 290}, "task.steps is 300"),
        ({"task.targets": "xnor"}, "memory or xor or parity"),
        ({"task.targets": [lambda bits: bits[2:]]}, r"shape \(298,\)"),
        ({"task.targets": [lambda bits: bits * np.nan]}, "nan at step 49"),
        ({"task.targets": [lambda bits: bits == -1]}, "0 at every step.*are 0 and 1"),
        ({"task.share": 0.001}, "reaches no neuron"),
    ],
)
def test_impossible_tasks_are_refused(changes, words):
    with pytest.raises(SynlossError, match=words):
        synloss.task(1, config=SHORT | changes)


@pytest.mark.parametrize("engine", ["fast", "nest"])
def test_a_stimulus_has_the_peak_and_the_time_that_it_states(engine):
    rows = [(400, 7, 14.99), (300, 5, 15.01), (400, 9, 8), (400, 9, 8), (0, 3, 40)]
    rows += [(500, 2, 16), (500, 2, -2)]
    stimulus = pd.DataFrame(rows, columns=["time", "neuron", "weight"])
    config = merge([SMALL, {"engine": engine, "drive.rate": 0}])
    first = synloss.simulate(0, config=config, stimulus=stimulus).groupby("neuron").time.first()
    peak = 20 * 2 / 18 * np.log(10)  # ms after the arrival
    assert list(first.index) == [3, 5, 9] and 1 < first[3] < 2.5
    assert first[5] == pytest.approx(300 + 1 + peak, abs=0.3)


def test_the_engines_give_the_same_spikes_with_a_stimulus():
    rng = np.random.default_rng(3)
    columns = rng.uniform(0, 600, 500), rng.integers(100, size=500), rng.normal(3, 4, 500)
    stimulus = pd.DataFrame(dict(zip(["time", "neuron", "weight"], columns, strict=True)))
    config = SMALL | {"damage.kind": "neurons"}

    def spikes(engine, rows):
        return synloss.simulate(0.3, 0.2, config=config | {"engine": engine}, stimulus=rows)

    fast, plain = spikes("fast", stimulus), spikes("fast", None)
    pd.testing.assert_frame_equal(fast, spikes("nest", stimulus), atol=1e-8, rtol=0)
    assert spikes("fast", stimulus[::-1]).equals(fast) and len(fast) > len(plain)
    pd.testing.assert_frame_equal(spikes("fast", stimulus[:0]), plain, atol=1e-8, rtol=0)


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("time", -1),
        ("time", 601),
        ("time", "late"),
        ("neuron", 100),
        ("neuron", 1.5),
        ("weight", None),
    ],
)
def test_a_wrong_row_of_a_stimulus_is_named(column, value):
    stimulus = pd.DataFrame({"time": 1, "neuron": 1, "weight": 1}, [10, 11, 12], dtype=object)
    stimulus.loc[11, column] = value
    with pytest.raises(synloss.SettingsError, match=f"row 11 has {value} as {column}. Allowed"):
        synloss.simulate(1, config=SMALL, stimulus=stimulus)


@pytest.mark.parametrize(("best", "exponent", "kept"), [(1.1, 1, 1), (0.25, -1, 0.5)])
def test_the_conjectures_can_hold_and_can_fail(best, exponent, kept):
    runs = synthetic.runs(weights=np.arange(1, 9) / 4, losses=[0, 0.5])
    score = runs.tsca**exponent / (1 + abs(runs.weight - best))
    score[runs.eval("loss > 0 and scenario == 'unlimited'")] *= kept
    tasks = runs.assign(score=score, target="xor", readout="all")
    claims = check_claims(Evidence(Settings(), runs, {"tasks": tasks}))
    rows = claims[claims.name.str.contains("performance|best_near")]
    assert rows.verdict.tolist() == ["holds" if kept == 1 else "fails"] * 3
