import numpy as np
import pytest
from helpers import builder_of, small

from synloss import engines
from synloss.experiments.homeostasis.calibration import calibrate, calibration_rows
from synloss.experiments.homeostasis.search import SearchSpace, Trial, search
from synloss.experiments.steady.run import applied_scale
from synloss.settings import Settings
from synloss.settings.parsing import parse_settings


def searched(count_at, effects=(1,), target=1000, **limits):
    def trial(scale, ceiling):
        count = round(count_at(scale))
        return Trial(scale, min(count, ceiling), ceiling / count if count >= ceiling else None)

    space = SearchSpace(set(effects), 0, 128)
    return search(trial, target, space, parse_settings({"homeostasis": limits}).homeostasis)


def calibrated(settings, weight, loss, realization=0):
    builder = builder_of(settings, realization, loss, settings.homeostasis.duration)
    return calibrate(builder, weight), builder


@pytest.mark.parametrize(
    ("count_at", "effects", "root"),
    [
        (lambda scale: 1000 * scale / 1.43, [1], 1.43),
        (lambda scale: 1000 * scale / 21, [1], 21),
        (lambda scale: 1000 * scale / 0.3, [1], 0.3),
        (lambda scale: 1000 * 2.7 / scale, [-1], 2.7),
        (lambda scale: 1000 * 0.6 / scale, [-1], 0.6),
        (lambda scale: 1000 * scale / 3.1, [1, -1], 3.1),
        (lambda scale: 1000 * 3.1 / scale, [1, -1], 3.1),
    ],
)
def test_the_search_finds_the_root_in_either_direction(count_at, effects, root):
    result = searched(count_at, effects)
    assert result.ending == "converged"
    assert result.best.scale == pytest.approx(root, rel=0.006)


def test_a_jump_exhausts_the_search_which_keeps_its_best():
    result = searched(lambda scale: 900 + scale if scale < 1.3 else 5000, max_evaluations=7)
    assert (result.ending, len(result.trials), result.best.count) == ("exhausted", 7, 901)
    assert any(trial.stopped for trial in result.trials)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("effect", [1, -1])
def test_the_first_of_three_crossings_is_found(direction, effect):
    def count_at(scale):
        way = np.interp(scale**direction, [1, 1.4, 1.5, 1.6, 1.9, 2], [0.4, 1, 1.4, 0.3, 0.4, 9])
        return 1000 * way ** (direction * effect)

    result = searched(count_at, [effect])
    assert result.best.scale**direction == pytest.approx(1.4, rel=0.01)


def test_the_root_before_the_bursting_state_is_found():
    """Here the factors 4, 4.5, 5, 5.5, 6 and 6.5 give 11, 24, 46, 11, 13 and 247 spikes/s."""
    result, *_ = calibrated(parse_settings({"engine": "fast"}), 4, 0.8)
    assert result.best.scale == pytest.approx(4.5, abs=0.15)


def test_noise_around_the_target_ends_the_search_early():
    rng = np.random.default_rng(0)
    results = [
        searched(lambda scale: 1000 * (scale / 1.15) ** 5 + rng.normal(0, 150), max_evaluations=50)
        for _ in range(20)
    ]
    assert np.mean([len(result.trials) for result in results]) < 12


def test_a_target_out_of_reach_is_recorded():
    too_quiet = searched(lambda scale: 10 + scale)
    assert (too_quiet.ending, too_quiet.best.scale) == ("unreachable", 128)
    too_active = searched(lambda scale: 5000 + 1000 * scale)
    assert (too_active.ending, too_active.best.scale) == ("unreachable", 0)


def test_a_silent_reference_leaves_the_weights_alone():
    result = searched(lambda scale: 0, target=0)
    assert (result.ending, result.best.scale, len(result.trials)) == ("silent", 1, 1)


def test_without_synapses_there_is_nothing_to_scale():
    result, *_ = calibrated(small(), 3, loss=1)
    assert (result.ending, result.best.scale, len(result.trials)) == ("unreachable", 1, 1)


@pytest.mark.parametrize(
    ("lesion", "scales", "direction"), [("EE", "EE", 1), ("EI", "EE", -1), ("EI", "EI", 1)]
)
def test_the_stored_counts_are_those_of_real_runs(lesion, scales, direction):
    settings = parse_settings(
        {"engine": "fast", "lesion": lesion, "homeostasis": {"scales": scales}}
    )
    result, builder = calibrated(settings, 1.4, 0.3)
    assert np.sign(result.best.scale - 1) == direction
    assert result.target == len(engines.run("fast", builder.intact.with_weight(1.4)))
    assert result.best.count == pytest.approx(result.target, rel=0.15)
    for trial in result.trials:
        count = len(engines.run("fast", builder.build(1.4, trial.scale)))
        assert count >= trial.count > result.target if trial.stopped else count == trial.count


def test_both_engines_search_alike():
    on_nest, on_fast = (calibrated(small(engine=name), 1, 0.5)[0] for name in ("nest", "fast"))
    assert len(on_nest.trials) > 2
    assert [(t.scale, t.count) for t in on_nest.trials] == [
        (t.scale, t.count) for t in on_fast.trials
    ]


def test_a_window_as_long_as_the_run_matches_the_rate():
    settings = parse_settings({"engine": "fast", "homeostasis": {"duration": 10_000}})
    results = [
        calibrated(settings, weight, loss, realization)[0]
        for weight in (0.45, 1.4, 3)
        for loss in (0.3, 0.6)
        for realization in (0, 1)
    ]
    assert np.median([abs(one.best.count / one.target - 1) for one in results]) <= 0.01


@pytest.mark.parametrize(
    ("found", "applied", "ending"),
    [(2, 1.2, "capped"), (0.5, 1 / 1.2, "capped"), (1, 1, "converged")],
)
def test_the_limit_bounds_the_factor_both_ways(found, applied, ending, monkeypatch):
    result = searched(lambda scale: 1000 * scale / found)
    monkeypatch.setattr("synloss.experiments.homeostasis.calibration.calibrate", lambda *_: result)
    rows = list(calibration_rows(builder_of(small()), [1.4]))
    assert applied_scale(Settings(), "limited", 1.4, rows) == (applied, ending)
    assert applied_scale(Settings(), "unlimited", 1.4, rows) == (
        pytest.approx(found, rel=0.006),
        "converged",
    )
    assert applied_scale(Settings(), "none", 1.4, rows) == (1, "not calibrated")
