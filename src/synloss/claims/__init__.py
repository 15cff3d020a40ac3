"""Checks the paper's claims, and our own, against a study's tables."""

import pandas as pd

from synloss.claims import predictors, simulated, theoretical
from synloss.claims.evidence import Evidence

_KINDS = ("paper", "finding", "constant")
CLAIMS = sorted(
    (*simulated.CLAIMS, *predictors.CLAIMS, *theoretical.CLAIMS),
    key=lambda claim: _KINDS.index(claim.kind),
)


def check_claims(evidence: Evidence) -> pd.DataFrame:
    table = pd.DataFrame([claim.check(evidence) for claim in CLAIMS])
    return table.astype(dict.fromkeys(["measured", "uncertainty", "low", "high"], float))
