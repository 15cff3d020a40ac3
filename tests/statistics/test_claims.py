from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import synthetic

from synloss.settings.names import PROJECTIONS
from synloss.settings.parsing import parse_settings
from synloss.settings.sections import assemble, changed, values_of
from synloss.settings.switches import in_effect
from synloss.statistics.claims import CLAIMS, Evidence, check_claims, effects_by_weight
from synloss.statistics.claims.verdicts import Bound, around, judge
from synloss.statistics.restoration import restoration_table
from synloss.statistics.transition import transition_table

SHARES = {"all_or_nothing": True, "floor": 0, "ceiling": 1}
WEIGHTS = (0.2, 0.5, 0.8, 1.4, 1.75, 2.3, 2.6, 3)
# For each claim: the table, the rows and the column to spoil, and the value to put there.
BREAKS = {
    **{
        f"loss_lowers_{name}": ("runs", "scenario == 'none' and loss == 0.5", name, 50)
        for name in ("rate", "cv", "fano", "sensitivity")
    },
    **{
        f"homeostasis_keeps_{name}": ("runs", "scenario == 'unlimited' and loss == 0.5", name, 0.2)
        for name in ("rate", "tsca", "cv", "fano", "sensitivity")
    },
    "homeostasis_keeps_sensitivity_at_high_loss": ("runs", "loss == 0.9", "sensitivity", 0),
    "limited_follows_unlimited": ("runs", "scenario == 'limited' and loss == 0.1", "rate", 0.1),
    **{
        f"limited_keeps_{name}": ("runs", "scenario == 'limited' and loss == 0.1", name, 0.02)
        for name in ("tsca", "cv", "fano", "sensitivity")
    },
    "rate_predicts_sensitivity": ("runs", "scenario == 'none' and loss > 0", "sensitivity", 0),
    "sensitivity_follows_radius": ("theory_at_runs", "weight > 2", "spectral_radius", 0.9),
    "theory_predicts_rate": ("theory_at_runs", "weight > 1", "rate_exc", 0),
    "chaos_at_large_weights": ("runs", "weight == 3", "lyapunov", -1),
    "no_chaos_at_the_example": ("runs", "weight == 1.75", "lyapunov", 1),
    "homeostasis_keeps_lyapunov": ("runs", "weight > 2 and loss == 0.5", "lyapunov", 20),
    "limited_falls_away": ("runs", "scenario == 'limited'", "rate", 50),
    "small_weights_are_stable": ("runs", "weight < 1 and loss == 0.9", "sensitivity", 0.6),
    "large_weights_are_chaotic": ("runs", "weight == 3", "sensitivity", 0.3),
    "calibrated_weight": ("runs", "weight == 1.4", "j_ee", 1.8),
    "loss_keeps_burst_rate": ("runs", "loss == 0.3", "burst_rate", 0.04),
    "loss_shortens_bursts": ("runs", "loss == 0.3", "burst_duration", 50),
    "unspecific_loss_lowers_rate": ("runs", "scenario == 'none'", "rate", 50),
    "unspecific_homeostasis_keeps_rate": ("runs", "loss == 0.3", "rate", 50),
    "loss_lowers_radius": ("theory", "weight == 5", "spectral_radius", 1),
    "homeostasis_keeps_radius": ("theory", "weight == 5", "spectral_radius", 1.03),
    "rate_predicts_radius": ("theory", "weight == 3", "radius_from_rate", 0.58),
    "rate_predicts_radius_in_all_scenarios": ("theory", "scenario == 'none'", "spectral_radius", 1),
    "rate_predicts_radius_at_large_weights": ("theory", "weight == 9", "spectral_radius", 3),
    "moderate_unspecific_loss_keeps_rate": ("theory_unspecific", "weight == 5", "rate_exc", 4),
    "moderate_unspecific_loss_keeps_radius": (
        "theory_unspecific",
        "loss > 0",
        "spectral_radius",
        0,
    ),
    "fit_a": ("exponential_fit", "a > 0", "a", 0.45),
    "fit_b": ("exponential_fit", "a > 0", "b", 2.2),
    "unspecific_loss_spares_rate": ("theory_unspecific", "weight == 5", "rate_exc", 1),
    "unspecific_loss_spares_radius": ("theory_unspecific", "weight == 5", "spectral_radius", 0.1),
    "unspecific_scaling_keeps_radius": ("theory_unspecific", "weight == 5", "spectral_radius", 1.2),
}


def evidence(lesion=("EE",), **grid):
    settings = parse_settings({"lesion": lesion, "homeostasis": {"scales": lesion}})
    fit = pd.DataFrame({"a": [0.41], "b": [2.5]})
    runs = synthetic.runs(**{"weights": WEIGHTS, "realizations": 24} | grid)
    theories = synthetic.theory(2), synthetic.theory(0.2), synthetic.theory_at(runs)
    names = "theory", "theory_unspecific", "theory_at_runs", "exponential_fit"
    return Evidence(settings, runs, dict(zip(names, (*theories, fit), strict=True)))


# Conjectures are broken beside their experiments: in test_course.py and test_tasks.py.
@pytest.mark.parametrize(
    "claim", [one for one in CLAIMS if one.kind != "conjecture"], ids=lambda claim: claim.name
)
def test_each_check_can_hold_and_can_fail(claim):
    # To show that fewer than 1 % of the networks are sensitive takes 368 of them.
    count = 368 if claim.name == "small_weights_are_stable" else 60
    tables = evidence(claim.lesion or ("EE",), realizations=count)
    assert claim.check(tables)["verdict"] == "holds"
    name, rows, column, value = BREAKS[claim.name]
    table = tables.runs if name == "runs" else tables.table(name)
    table.loc[table.eval(rows), column] = value
    assert claim.check(tables)["verdict"] == "fails"


@pytest.mark.parametrize(
    ("factors", "verdict", "t"),
    [
        ([0.7, 0.8, 0.9], "inconclusive", 4.303),  # Student's 97.5 % for 2 degrees of freedom
        ([0.89, 0.9, 0.91], "holds", 4.303),
        ([0.49, 0.5, 0.51], "fails", 7.649),  # 1 − 0.025/3, for three groups
    ],
)
def test_the_deciding_group_is_reported_with_its_interval(factors, verdict, t):
    tables = evidence(weights=[3], realizations=3)
    tables.runs.loc[tables.runs.eval("scenario == 'unlimited' and loss == 0.5"), "fano"] *= factors
    row = check_claims(tables).set_index("name").loc["homeostasis_keeps_fano"]
    mean, error = np.mean(factors) - 1, np.std(factors, ddof=1) / 3**0.5
    assert (row.measured, row.uncertainty) == pytest.approx((mean, error))
    assert (row.low, row.high) == pytest.approx((mean - t * error, mean + t * error), abs=1e-4)
    assert (row.verdict, row.cells, row["where"]) == (verdict, 3, "J 3 mV, loss 0.5")
    assert row.context.startswith("At 50 % loss: ") and "−50 % to −50 % without" in row.context


def test_one_realization_decides_nothing():
    tables = evidence(realizations=1)
    tables.runs.loc[tables.runs.loss > 0, "rate"] = 1000
    claims = check_claims(tables).set_index("name")
    assert set(claims.verdict[["loss_lowers_rate", "loss_lowers_cv"]]) == {"inconclusive"}


def test_many_stable_runs_of_ten_networks_prove_little():
    tables = evidence(weights=np.arange(1, 11) / 20, realizations=10)
    row = check_claims(tables).set_index("name").loc["small_weights_are_stable"]
    assert (row.verdict, row.high) == ("inconclusive", pytest.approx(1 - 0.025 ** (1 / 10)))
    assert row.realizations_needed == np.ceil(np.log(0.025) / np.log(0.99))


def share_called(verdict, samples, bound, **more):
    """`samples` are by study, group and realization."""
    count = samples.shape[2]
    studies = (
        pd.DataFrame(
            {"value": one.mean(1), "uncertainty": one.std(1, ddof=1) / count**0.5, "where": ""}
        ).assign(realizations=count, **more)
        for one in samples
    )
    return np.mean([judge(groups, bound)["verdict"] == verdict for groups in studies])


@pytest.mark.slow
@pytest.mark.parametrize("realizations", [2, 10])
def test_a_true_claim_is_called_false_in_at_most_five_percent_of_studies(realizations):
    """At worst: all 25 groups lie on the bound. Then with all-or-nothing outcomes, as S has."""
    rng, shape = np.random.default_rng(0), (400, 25, realizations)
    assert share_called("fails", rng.normal(0.15, 0.3, shape), around(0, 0.15)) <= 0.05
    outcomes = 1.0 * (rng.random(shape) < 0.5)
    assert share_called("fails", outcomes, Bound(low=0.5), **SHARES) <= 0.05


def test_a_clearly_false_claim_is_caught_and_a_narrowly_false_one_seldom_holds():
    noise = np.random.default_rng(0).normal(0, 0.1, (200, 25, 10))
    one_group = (np.arange(25) == 7)[:, None]
    assert share_called("fails", noise + 0.4 * one_group, around(0, 0.15)) >= 0.95
    assert share_called("holds", noise + 0.151 * one_group, around(0, 0.15)) <= 0.05


@pytest.mark.parametrize("grid", [{"losses": [0]}, {"weights": [0.7], "scenarios": ["none"]}])
def test_a_grid_that_cannot_decide_tests_nothing(grid):
    verdicts = check_claims(evidence(**grid)).set_index("name").verdict
    undecided = [
        "loss_lowers_rate",
        "homeostasis_keeps_cv",
        "limited_falls_away",
        "calibrated_weight",
    ]
    assert set(verdicts[undecided]) == {"not tested"}


@pytest.mark.parametrize(("lesion", "tested"), [(("EI",), 8), (PROJECTIONS, 10)])
def test_claims_follow_the_lesion(lesion, tested):
    verdicts = check_claims(evidence(lesion)).set_index("name").verdict
    assert verdicts["loss_lowers_rate"] == "not tested"
    assert (verdicts != "not tested").sum() == tested


def test_the_papers_claims_are_not_put_to_another_model():
    tables = replace(evidence(), settings=parse_settings({"homeostasis.scope": "neuron"}))
    claims = check_claims(tables).set_index("name")
    assert claims.verdict["loss_lowers_rate"] == "holds"
    assert claims["where"]["homeostasis_keeps_cv"] == "is not about homeostasis.scope neuron"


def with_control(table):
    """Add rows at J = 0, where neither loss nor homeostasis changes anything."""
    control = table[table.weight == table.weight.min()].assign(weight=0.0)
    labels = ["realization", "weight", "loss"]
    measures = control.select_dtypes("number").columns.difference(labels)
    return pd.concat([control.assign(**dict.fromkeys(measures, 0.3)), table], ignore_index=True)


def study_with_every_table():
    tables = evidence(realizations=6, losses=[0, 0.1, 0.5])
    runs = tables.runs
    tasks = runs.assign(score=0.1 * runs.tsca / runs.weight**0.1, target="xor", readout="all")
    return replace(tables, tables={**tables.tables, "tasks": tasks})


def test_the_control_changes_no_claim_and_no_effect():
    plain = study_with_every_table()
    more = {name: with_control(t) if "weight" in t else t for name, t in plain.tables.items()}
    controlled = Evidence(plain.settings, with_control(plain.runs), more)
    for table in (check_claims, effects_by_weight):
        pd.testing.assert_frame_equal(table(controlled), table(plain))


def test_the_control_alone_tests_no_claim():
    plain = study_with_every_table()
    tables = {
        n: with_control(t).query("weight == 0") for n, t in plain.tables.items() if "weight" in t
    }
    alone = Evidence(plain.settings, runs := with_control(plain.runs).query("weight == 0"), tables)
    assert set(check_claims(alone).verdict) == {"not tested"}
    assert effects_by_weight(alone).empty and transition_table(runs).weight.isna().all()


@pytest.mark.parametrize("weights", [[3], [0.45, 1.4, 3]])
def test_the_control_changes_no_transition_and_no_other_weights_restoration(weights):
    plain = synthetic.runs(weights, [0, 0.5], realizations=5)
    controlled = with_control(plain)
    pd.testing.assert_frame_equal(transition_table(controlled, 20), transition_table(plain, 20))
    others = restoration_table(controlled, []).query("weight > 0").reset_index(drop=True)
    pd.testing.assert_frame_equal(others, restoration_table(plain, []), check_dtype=False)


def test_the_claims_on_performance_say_that_they_leave_out_the_users_target():
    plain = study_with_every_table()
    tasks = pd.concat([plain.table("tasks"), plain.table("tasks").assign(target="mine", score=1)])
    before, after = (
        check_claims(tables).query("criterion.str.contains('built-in targets')")
        for tables in (plain, replace(plain, tables={"tasks": tasks}))
    )
    assert after.context.tolist() == ["Leaves out your own targets: mine"] * 3
    pd.testing.assert_frame_equal(after.assign(context=""), before, check_dtype=False)


def test_restoration_is_judged_for_each_combination_and_property():
    plain = synthetic.runs([3], [0, 0.5], realizations=6)
    noisy = plain.assign(cv=plain.cv * (1 + plain.loss * (-1) ** plain.realization), fano=np.nan)
    table = restoration_table(pd.concat([plain.assign(key=1), noisy.assign(key=2)]), ["key"])
    rows = table.set_index(["key", "scenario", "property"])
    assert tuple(rows.loc[(1, "none", "rate"), ["change", "verdict"]]) == (-0.5, "not restored")
    verdicts = [rows.verdict[key, "unlimited", name] for key in (1, 2) for name in ("cv", "fano")]
    assert verdicts == ["restored", "restored", "inconclusive", "undefined"]


def test_without_twins_only_the_claims_about_the_sensitivity_go_untested():
    whole, columns = evidence(), ["sensitivity", "sensitivity_late", "sensitive_share"]
    runs = whole.runs.assign(**dict.fromkeys(columns, np.nan))
    off = Evidence(changed(whole.settings, {"perturbation.enabled": False}), runs, whole.tables)
    before, after = check_claims(whole), check_claims(off)
    is_about = before.criterion.str.contains("sensitiv")
    assert is_about.sum() == 8 and (before.verdict[is_about] != "not tested").all()
    assert set(after.verdict[is_about]) == {"not tested"}
    assert after["where"][is_about].str.contains("perturbation.enabled is false").all()
    assert after[~is_about].equals(before[~is_about])


@pytest.mark.parametrize(
    "changes", [{"damage.kind": "neurons"}, {"homeostasis.mechanism": "threshold"}]
)
def test_claims_read_no_key_that_a_recipe_leaves_out(changes):
    whole = replace(given := evidence(), settings=changed(given.settings, changes))
    as_in_a_job = replace(whole, settings=assemble(in_effect(values_of(whole.settings))))
    pd.testing.assert_frame_equal(check_claims(as_in_a_job), check_claims(whole))
