"""Checks the paper's claims against a study's tables."""

import pandas as pd

from synloss.claims import simulated, theoretical
from synloss.claims.evidence import Evidence

CLAIMS = (*simulated.CLAIMS, *theoretical.CLAIMS)


def check_claims(evidence: Evidence) -> pd.DataFrame:
    table = pd.DataFrame([claim.check(evidence) for claim in CLAIMS])
    return table.astype({"measured": float, "uncertainty": float})
