"""What a study found, the figure that shows it, and what would decide its open claims."""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Any

from synloss.catalog import EXPERIMENTS, recordings
from synloss.storage.table_files import read_rows


def main_figure(folder: str, current: Container[str]) -> str | None:
    """Return the path of the figure to open first, if it is among the `current` files."""
    names = ["candidates", *(name for part in reversed(EXPERIMENTS) for name in part.figures)]
    paths = (f"{folder}/figures/{name}.png" for name in names)
    return next((path for path in paths if path in current), None)


def findings(folder: str, current: Container[str]) -> Iterator[str]:
    """Yield the sentences. They pool all realizations, combinations and weights but J = 0."""
    for finding in filter(None, (experiment.finding for experiment in reversed(EXPERIMENTS))):
        if (path := f"{folder}/tables/{finding.table}.parquet") in current:
            rows = read_rows([path], ["weight", *finding.columns.split()])
            yield from finding.sentences([row for row in rows if row["weight"]] or rows)
    if (path := f"{folder}/tables/candidates.parquet") in current:
        yield from recordings.sentences(read_rows([path]))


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
