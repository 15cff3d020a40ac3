import pandas as pd
import pytest
import synthetic

from synloss.claims import CLAIMS, Evidence, check_claims
from synloss.settings.names import PROJECTIONS
from synloss.settings.parsing import parse_settings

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
    "limited_falls_away": ("runs", "scenario == 'limited'", "rate", 1),
    "small_weights_are_stable": ("runs", "weight < 1 and loss == 0.9", "sensitivity", 0.02),
    "large_weights_are_chaotic": ("runs", "weight == 3", "sensitivity", 0.4),
    "calibrated_weight": ("runs", "weight == 1.4", "j_ee", 1.8),
    "unspecific_loss_lowers_rate": ("runs", "scenario == 'none'", "rate", 1),
    "unspecific_homeostasis_keeps_rate": ("runs", "loss == 0.3", "rate", 50),
    "loss_lowers_radius": ("theory", "weight == 5", "spectral_radius", 1),
    "homeostasis_keeps_radius": ("theory", "weight == 5", "spectral_radius", 1.03),
    "rate_predicts_radius": ("theory", "weight == 5", "radius_from_rate", 0.97),
    "rate_predicts_radius_in_all_scenarios": ("theory", "scenario == 'none'", "spectral_radius", 1),
    "fit_a": ("exponential_fit", "a > 0", "a", 0.45),
    "fit_b": ("exponential_fit", "a > 0", "b", 2.2),
    "unspecific_loss_spares_rate": ("theory_unspecific", "weight == 5", "rate_exc", 1),
    "unspecific_loss_spares_radius": ("theory_unspecific", "weight == 5", "spectral_radius", 0.1),
    "unspecific_scaling_keeps_radius": ("theory_unspecific", "weight == 5", "spectral_radius", 1.2),
}


def evidence(lesion=("EE",), **grid):
    settings = parse_settings({"lesion": lesion, "homeostasis": {"scales": lesion}})
    fit = pd.DataFrame({"a": [0.41], "b": [2.5]})
    return Evidence(settings, synthetic.runs(**grid), synthetic.theory(2), synthetic.theory(1), fit)


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_each_check_can_hold_and_can_fail(claim):
    tables = evidence(claim.lesion or ("EE",))
    assert claim.check(tables)["verdict"] == "holds"
    name, rows, column, value = BREAKS[claim.name]
    table = getattr(tables, name)
    table.loc[table.eval(rows), column] = value
    assert claim.check(tables)["verdict"] == "fails"


def test_the_worst_cell_is_reported_with_its_standard_error():
    tables = evidence()
    rows = tables.runs.eval("scenario == 'unlimited' and loss == 0.5 and weight == 3")
    tables.runs.loc[rows, "fano"] *= [0.7, 0.8, 0.9]
    row = check_claims(tables).set_index("name").loc["homeostasis_keeps_fano"]
    assert (row.measured, row.uncertainty) == pytest.approx((-0.2, 0.1 / 3**0.5))
    assert (row.verdict, row.marginal, row.cells, row.cells_failing) == ("fails", True, 9, 1)
    assert row["where"] == "J 3 mV, loss 0.5"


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


@pytest.mark.parametrize(("lesion", "tested"), [(("EI",), 4), (PROJECTIONS, 6)])
def test_claims_follow_the_lesion(lesion, tested):
    verdicts = check_claims(evidence(lesion)).set_index("name").verdict
    assert verdicts["loss_lowers_rate"] == "not tested"
    assert (verdicts != "not tested").sum() == tested
