"""What the workflow tells the user after the work."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from synloss.engines import is_installed
from synloss.plan.advice import advice
from synloss.plan.checks import is_cross_checked
from synloss.settings.scenarios import MISSED
from synloss.settings.schema import Settings
from synloss.storage.table_files import read_rows

_NAMED_FILES = 5


def conclusion(
    settings: Settings, folder: str, made: Mapping[str, bool], searches: list[str], command: str
) -> str:
    """Return the closing message.

    `made` says of each default table and figure whether it is there and current. `searches` are
    the files of the study's calibrations and adaptations. `command` would write the report.
    """
    lines, current = [], {path for path in made if made[path]}
    if len(current) == len(made):
        places = "tables/, figures/ and sweep/" if settings.sweep else "tables/ and figures/"
        lines.append(f"Results are in {Path(folder).resolve()}: see {places}.")
    else:
        lines.append(
            f"{Path(folder).resolve()} has {len(current)} of the study's {len(made)} tables and "
            "figures. A run without targets or other limits makes the rest."
        )
    if (runs := f"{folder}/tables/runs.parquet") in current:
        lines += _homeostasis(runs, searches)
        if settings.engine != "nest" and not is_cross_checked(settings):
            cause = "cross_check.points is 0" if is_installed("nest") else "NEST is not installed"
            lines.append(f"These results were not cross-checked, as {cause}.")
    if (claims := f"{folder}/tables/claims.parquet") in current:
        lines.append(_verdicts(settings, claims))
    if command and len(current) == len(made):
        lines.append(f"For the report: {command}")
    return "\n".join(lines)


def outdated_warning(paths: list[str]) -> str:
    """Return the warning about files that do not fit today's settings or code."""
    return (
        f"Outdated, from other settings or code: {_first_of(paths)}. "
        "Run the workflow with them as targets, or delete them."
    )


def left_over_warning(paths: list[str]) -> str:
    """Return the warning about files that no rule makes any more."""
    return f"Left from another sweep, or from before this one: {_first_of(paths)}. Delete them."


def _first_of(paths: list[str]) -> str:
    more = f" and {len(paths) - _NAMED_FILES} more" if len(paths) > _NAMED_FILES else ""
    return ", ".join(paths[:_NAMED_FILES]) + more


def _verdicts(settings: Settings, claims: str) -> str:
    rows = read_rows([claims])
    counts = Counter(row["verdict"] for row in rows if row["kind"] == "paper")
    over = ", summed over all combinations" if settings.sweep else ""
    return (
        f"The paper's claims{over}: {counts['holds']} hold, {counts['fails']} fail, "
        f"{counts['inconclusive']} inconclusive, {counts['not tested']} not tested.\n"
        f"{advice(rows)}"
    ).rstrip()


def _homeostasis(runs: str, searches: list[str]) -> list[str]:
    """Return a line on how homeostasis went. What scenarios or combinations share counts once."""
    rows = [row for row in read_rows([runs]) if row["loss"] > 0]
    points = {(row["realization"], row["weight"], row["loss"]) for row in rows}
    endings = Counter(
        trial["ending"]
        for path in filter(lambda one: Path(one).exists(), searches)
        for trial in read_rows([path], ["realization", "weight", "loss", "chosen", "ending"])
        if trial["chosen"] and (trial["realization"], trial["weight"], trial["loss"]) in points
    )
    # Combinations that share a run have equal rows.
    runaways = {
        tuple(row[key] for key in ("realization", "weight", "loss", "scenario", "scale", "rate"))
        for row in rows
        if row["runaway"] or row["calibration"] == "runaway"
    }
    line = (
        f"Of {endings.total():,} calibrations, {sum(endings[one] for one in MISSED):,} missed "
        f"their tolerance ({endings['unreachable']:,} of them out of reach). "
        f"Activity ran away in {len(runaways):,} runs or adaptations."
    )
    return [line] if endings else []
