"""Says in words what would decide the claims that a study leaves inconclusive."""

from collections.abc import Iterable, Mapping
from typing import Any


def advice(claims: Iterable[Mapping[str, Any]]) -> str:
    """Return a sentence on the paper's inconclusive claims, or "" if there are none."""
    undecided = [
        row for row in claims if (row["kind"], row["verdict"]) == ("paper", "inconclusive")
    ]
    needed = sorted(int(n) for row in undecided if (n := row["realizations_needed"]))
    if not needed:
        return "To decide the inconclusive ones, raise `realizations`." if undecided else ""
    half, every = needed[(len(needed) - 1) // 2], needed[-1]
    steps = [
        f"{n:,} realizations would decide {sum(m <= n for m in needed)}" for n in (half, every)
    ]
    return (
        f"Of the {len(undecided)} inconclusive ones, about {', and '.join(dict.fromkeys(steps))}, "
        "if the estimates are right. The column realizations_needed has the number for each."
    )
