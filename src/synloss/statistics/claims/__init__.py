"""Checks the paper's claims, and our own, against a study's tables.

A claim says that a quantity stays within a bound. It is judged on groups: pooled runs (see
groups.py), or single grid points of the theory. A grid point is one weight, loss and scenario.
"""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from synloss.statistics.claims import computation, conjectures, predictors, simulated, theoretical
from synloss.statistics.claims.evidence import Claim, Evidence, NotTestedError
from synloss.statistics.estimates import with_interval

_KINDS = ("paper", "finding", "constant", "conjecture")
_COLUMNS = """name claim criterion measured uncertainty verdict marginal cells cells_failing where
    low high kind context least most realizations_needed""".split()
_CENTRAL = """homeostasis_keeps_sensitivity loss_lowers_fano rate_predicts_sensitivity
    sensitivity_follows_radius""".split()
_EFFECT_COLUMNS = "name weight loss scenario side value uncertainty low high least most".split()
_TOPICS = (simulated, predictors, theoretical, conjectures, computation)
CLAIMS: list[Claim] = [claim for topic in _TOPICS for claim in topic.CLAIMS]
CLAIMS.sort(key=lambda claim: _KINDS.index(claim.kind))


def check_claims(evidence: Evidence) -> pd.DataFrame:
    """Return one row for each claim, with its verdict. The paper's claims come first."""
    table = pd.DataFrame([claim.check(evidence) for claim in CLAIMS], columns=_COLUMNS)
    return table.astype({"realizations_needed": float})


def effects_by_weight(evidence: Evidence) -> pd.DataFrame:
    """Return the quantities of the central claims at each weight, with their 95 % intervals.

    A verdict pools the weights of a band, in which an effect may change its sign.
    """
    rows = []
    for claim in (claim for claim in CLAIMS if claim.name in _CENTRAL):
        with suppress(NotTestedError):
            groups = claim.groups(replace(evidence, by_weight=True))
            about = {"name": claim.name, "least": claim.bound.low, "most": claim.bound.high}
            rows += with_interval(groups).assign(**about).to_dict("records")
    texts = dict.fromkeys(["name", "scenario", "side"], "string")
    table = pd.DataFrame(rows, columns=_EFFECT_COLUMNS)
    return table.astype(dict.fromkeys(_EFFECT_COLUMNS, "float") | texts)
