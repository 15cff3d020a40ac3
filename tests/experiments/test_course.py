"""The course of the disease, against its closed forms."""

import numpy as np
import pandas as pd
import pytest
import synthetic
from helpers import SMALL

import synloss
from synloss.experiments.course.tables import onset_table
from synloss.settings.layers import merge
from synloss.settings.parsing import parse_settings
from synloss.statistics.claims import Evidence, check_claims
from synloss.statistics.treatments import course_summary

pytestmark = pytest.mark.filterwarnings("ignore:drive.targets")
# The paper's network, with windows that end before the perturbation, so that no twin runs.
PAPERS = {"engine": "fast", "stability.enabled": False, "perturbation.time": 5000}
SHORT = merge([SMALL, {"engine": "fast", "course": {"years": 2, "window": 300, "loss_rate": 0.3}}])


def course(scenario="limited", weight=1.4, base=SHORT, **changes):
    return synloss.course(weight, scenario, config=merge([base, changes]))


def year(spikes, run):
    return 1


def onsets(steps, **course):
    return onset_table(parse_settings({"course": course}), steps)


def test_the_loss_is_exponential_and_the_rate_lags_by_the_closed_form():
    steps = course("unlimited", base=PAPERS, course={"years": 8, "loss_rate": 0.1})
    assert steps.loss.to_numpy() == pytest.approx(1 - np.exp(-0.1 * steps.year))
    assert steps.k_ee.tolist() == np.floor(100 * (1 - steps.loss) + 0.5).tolist()
    assert steps.relative_rate[20:].mean() == pytest.approx((1 - 0.1) / (1 + 0.1), abs=0.04)


def test_without_loss_the_rate_stays_healthy():
    steps = course("unlimited", base=PAPERS, course={"years": 4, "loss_rate": 0})
    assert steps.relative_rate.mean() == pytest.approx(1, abs=0.03)
    assert steps.scale.between(0.95, 1.05).all() and steps.rate.nunique() > 30
    assert onsets(steps).outcome.item() == "lasted" and onsets(steps).onset_year.isna().all()


def test_with_the_loss_halted_the_factor_settles_at_the_calibrated_one():
    own = {"years": 6, "loss_rate": -np.log(0.7), "treatments.halt": {"start": 1, "loss_rate": 0}}
    steps = course("unlimited", base=PAPERS, course=own).query("treatment == 'halt'")
    trials = synloss.calibrate(1.4, 0.3, config=PAPERS | {"homeostasis.duration": 10_000})
    assert steps.loss.iloc[-1] == pytest.approx(0.3)
    assert steps.scale[-20:].mean() == pytest.approx(trials.scale[trials.chosen].item(), rel=0.02)


def test_half_the_step_gives_the_same_onset():
    found = [
        onsets(course(base=PAPERS, course={"years": 8, "step": step}), step=step).iloc[0]
        for step in (0.2, 0.1)
    ]
    # A separate implementation gives 5.5 years, and the one-year mean resolves half a year.
    assert [one.onset_year for one in found] == pytest.approx([5.5, 5.5], abs=1)
    assert found[0].onset_year == pytest.approx(found[1].onset_year, abs=0.5)


@pytest.mark.parametrize("change", [{"limit": 3}, {"tau": 0.5}, {"target": 2}, {"loss_rate": 0}])
def test_a_treatment_acts_from_its_start_and_not_before(change):
    name = "1.10 {of} ../$mine"
    own = {"treatments": {name: {"start": 1, **change}}, "tau": 2}
    steps = course(course=own, **{"homeostasis.limit": 1.1 if "limit" not in change else 1.001})
    untreated, treated = (
        steps[steps.treatment == one].drop(columns="treatment").reset_index(drop=True)
        for one in ("none", name)
    )
    pd.testing.assert_frame_equal(treated[:11], untreated[:11], check_exact=True)
    assert not treated[["loss", "scale"]][11:].equals(untreated[["loss", "scale"]][11:])


def test_each_step_follows_from_the_one_before():
    treatments = {"t": {"start": 0.5, "end": 1, "target": 1.5, "tau": 0.5}}
    own = {"toxicity": 2, "excitability": {1: 1.5}, "treatments": treatments}
    steps = course("unlimited", course=own).query("treatment == 't'")
    x, during = steps.relative_rate.to_numpy(), steps.year.between(0.5, 0.95).to_numpy()
    target, tau = np.where(during, 1.5, 1), np.where(during, 0.5, 1)
    assert x.max() > 1.2
    assert np.diff(np.log(steps.scale)) == pytest.approx(
        (0.1 / tau * (target - x) / (target + x))[:-1]
    )
    lost = 0.1 * 0.3 * (1 + 2 * (x.clip(1, 3) - 1))
    assert -np.diff(np.log(1 - steps.loss)) == pytest.approx(lost[:-1])
    assert steps.excitability.to_numpy() == pytest.approx(np.minimum(1 + steps.year / 2, 1.5))


def test_the_engines_agree_on_a_stable_network():
    own = {"years": 0.5, "excitability": {0.5: 1.2}}
    fast, nest = (course(weight=0.3, engine=one, course=own) for one in ("fast", "nest"))
    for name in ("loss", "scale", "rate", "relative_rate", "cv", "fano", "lyapunov"):
        assert fast[name].to_numpy() == pytest.approx(nest[name].to_numpy(), rel=1e-4)
    assert set(nest.engine) == {"nest"} and fast.scale.nunique() == 5


@pytest.mark.parametrize(
    ("changes", "rises"),
    [
        ({"damage.kind": "neurons"}, True),
        ({"damage.spread": 0.2, "homeostasis.mechanism": "threshold"}, True),
        ({"network.weight_cv": 0.5, "damage.order": "strongest", "background.rate": 300}, True),
        ({"homeostasis.scales": ["EI"]}, False),
        ({"homeostasis.scales": ["EE", "II", "IE"]}, None),
    ],
)
def test_homeostasis_helps_with_any_damage_and_mechanism(changes, rises):
    helped, alone = (course(one, 2, **changes) for one in ("unlimited", "none"))
    assert rises in (None, helped.scale.iloc[-1] > 1) and (alone.scale == 1).all()
    assert helped.relative_rate[5:].mean() > alone.relative_rate[5:].mean()


def test_an_ignited_network_is_stopped_and_has_no_onset():
    own = {"years": 3, "excitability": {1: 1, 1.1: 100, 1.3: 100, 1.4: 1}, "window": 500}
    steps = course("none", 0.45, base=PAPERS, course=own)
    assert steps.stopped_early.tolist() == [11 <= step <= 13 for step in range(30)]
    assert steps.cv[steps.stopped_early].isna().all() and steps.relative_rate[11] > 33
    assert onsets(steps).outcome.item() == "ignited" and onsets(steps).onset_year.isna().all()


def test_the_last_neuron_of_a_population_never_dies():
    steps = course(**{"damage.kind": "neurons", "course.loss_rate": 5})
    assert steps.loss.iloc[-1] == 1 - 1 / 80 and onsets(steps).outcome.item() == "declined"


def test_a_silent_network_is_a_result():
    steps = course(**{"drive.rate": 0})
    assert (steps.scale == 1).all() and onsets(steps).outcome.item() == "silent"


def test_own_measures_see_each_window():
    def seen(spikes, run):
        return {"own_rate": len(spikes) / run.size / run.duration * 1000, "own_loss": run.loss}

    steps = course(**{"analysis.measures": [seen]})
    assert steps.own_rate.to_numpy() == pytest.approx(steps.rate.to_numpy())
    assert steps.own_loss.equals(steps.loss) and steps.sensitivity.notna().all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"course.step": 0.25}, r"course.step is 0.25.*at most 0.2, a fifth of course.tau"),
        ({"course.treatments": {"a": {"tau": 0.2}}}, "a fifth of tau of a"),
        (
            {"course.treatments": {"a": {"start": 1, "end": 1, "tau": 1}}},
            "end is 1. Allowed: after",
        ),
        ({"course.treatments": {"a": {"start": 2, "limit": 2}}}, "covers no step"),
        ({"course.treatments": {"a": {"start": 1}}}, "a is .* changes nothing"),
        ({"course.treatments": {"a": {"limt": 2}}}, "limt is unknown"),
        ({"course.treatments": {"a": {"limit": 0.5}}}, "a is .* limit is 0.5"),
        ({"course.treatments": {"None": {"limit": 2}}}, "not blank or none"),
        ({"course.years": 1.05}, "whole steps"),
        ({"course.excitability": {-1: 2}}, "A year is -1"),
        (
            {"course.excitability": {1: 2}, "neuron.reset": 10},
            "excitability 2 can take the threshold of E to 7.5 mV",
        ),
        ({"course.excitability": {1: 2}, "neuron.model": "izhikevich"}, "no threshold"),
        ({"homeostasis.scope": "neuron"}, "too few spikes"),
        ({"analysis.measures": [year]}, "the course has the column year"),
    ],
)
def test_what_has_no_meaning_is_refused(changes, words):
    with pytest.raises(synloss.SettingsError, match=words):
        course(**changes)


@pytest.mark.parametrize(
    ("rates", "outcome", "onset"),
    [
        ([1] * 20 + [0] * 20, "declined", 1.9),
        ([1] * 10 + [0] * 10 + [1] * 10 + [0] * 10, "declined", 2.9),  # it fails for good
        ([0.1] * 40, "declined", 0),
        ([1] * 10 + [0] * 10 + [40] + [0] * 19, "ignited", np.nan),
        ([0] * 20 + [0.6] * 20, "lasted", np.nan),
    ],
)
def test_the_onset(rates, outcome, onset):
    steps = pd.DataFrame({"relative_rate": rates, "year": np.arange(40) / 10})
    steps = steps.assign(loss=steps.year / 10, realization=0, weight=1, scenario="s", treatment="t")
    found = onsets(steps).iloc[0]
    assert found.outcome == outcome
    assert [found.onset_year, found.onset_loss] == pytest.approx([onset, onset / 10], nan_ok=True)


TREATMENTS = {
    "early": {"target": 1.5},
    "idle": {"tau": 0.5},
    "late": {"start": 5, "limit": 2},
    "no scaling": {"start": 5, "loss_rate": 0},
}


def made_up(early_loss=0.8, late_year=15.0):
    rows = {"none": (5, 0.6), "early": (5, early_loss), "idle": (5, 0.6), "late": (late_year, 0.6)}
    return pd.DataFrame(
        {"realization": n, "weight": 1.4, "scenario": "limited", "treatment": name}
        | {"outcome": "declined", "onset_year": onset + n, "onset_loss": 0.2, "final_loss": loss}
        | {"good_years": onset + n}
        for name, (onset, loss) in (rows | {"no scaling": (15, 0.2)}).items()
        for n in range(4)
    )


def test_means_count_what_lasted_and_leave_out_what_ignited():
    table, settings = made_up(), parse_settings({"course.treatments": TREATMENTS})
    table.loc[12, "good_years"] = 20
    table.loc[[12, 13], ["outcome", "onset_year"]] = [["lasted", np.nan], ["ignited", np.nan]]
    summary = course_summary(settings.course, table).set_index("treatment")
    late = summary.loc["late"]
    assert (late.declined, late.lasted, late.ignited) == (0.5, 0.25, 0.25)
    assert (late.onset_year, late.years_gained) == pytest.approx((55 / 3, 35 / 3))
    assert late.onset_year_high == 20 and (late.start, late.change) == (5, "homeostasis up to × 2")
    assert summary.synapses_gained["early"] == pytest.approx(-0.5)


@pytest.mark.parametrize(("values", "verdict"), [((0.8, 15), "holds"), ((0.6, 5), "fails")])
def test_the_conjectures_can_hold_and_can_fail(values, verdict):
    settings = parse_settings({"course.treatments": TREATMENTS})
    claims = check_claims(Evidence(settings, synthetic.runs(), {"course_onset": made_up(*values)}))
    rows = claims[claims.name.str.contains("_scaling_may_")]
    assert rows.verdict.tolist() == [verdict] * 2 and rows.cells.tolist() == [2, 1]


def test_years_spent_in_decline_are_not_gained():
    """The rate fails in year 4, and a treatment brings it back for good."""
    years, starts = np.arange(120) / 10, {"none": 12, "at 0": 0, "at 7": 7, "at 10": 10}
    point = {"realization": 0, "weight": 1.4, "scenario": "limited", "loss": 0.1, "year": years}
    steps = pd.concat(
        pd.DataFrame(point | {"treatment": name, "relative_rate": (years < 4) | (years >= start)})
        for name, start in starts.items()
    )
    settings = parse_settings({"course.years": 12})
    summary = course_summary(settings.course, onset_table(settings, steps))
    assert summary.good_years.tolist() == pytest.approx([4, 12, 9, 6])
    assert summary.years_gained.tolist() == pytest.approx([0, 8, 5, 2])
