"""Checks the paper's claims, and our own, against a study's tables.

A claim says that a quantity stays within a bound. It is judged on groups: pooled runs (see
groups.py), or single grid points of the theory. A grid point is one weight, loss and scenario.
"""

import pandas as pd

from synloss.claims import predictors, simulated, theoretical
from synloss.claims.evidence import Evidence

_KINDS = ("paper", "finding", "constant")
_COLUMNS = """name claim criterion measured uncertainty verdict marginal cells cells_failing where
    low high kind context""".split()
CLAIMS = sorted(
    (*simulated.CLAIMS, *predictors.CLAIMS, *theoretical.CLAIMS),
    key=lambda claim: _KINDS.index(claim.kind),
)


def check_claims(evidence: Evidence) -> pd.DataFrame:
    """Return one row for each claim, with its verdict. The paper's claims come first."""
    return pd.DataFrame([claim.check(evidence) for claim in CLAIMS], columns=_COLUMNS)
