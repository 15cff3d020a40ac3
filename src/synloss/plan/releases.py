"""What an upgrade keeps of an earlier release's results, and what it tells the user of the rest."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

import synloss
from synloss.errors import DamagedFileError
from synloss.storage.metadata import read_stamp, recipe_in
from synloss.storage.recipe import Recipe

# The digests of this release's code, each with that of 1.0.0's which gave the same numbers. A
# recipe carries the older one. Edited code is not listed, so it reruns. See docs/architecture.md.
SAME_NUMBERS = {
    "73d7ddb7a1a65f60": "74c723222d552573",  # simulate, on NEST
    "d83a5e2c3425f1bc": "06954dd2e2b22257",  # simulate_twin, on NEST
}
# By stage, the earliest first.
_CORRECTIONS = {
    "calibrate": "the search could settle on a wrong root; it now finds the first",
    "simulate": "the engine's code has changed, and with it the rounding",
    "analyse": "there are new measures",
    "theory": "the theory has new columns",
}


def replacements(planned: Mapping[str, Recipe], folder: str) -> str:
    """Which files of other releases will be made anew, why, and how to keep them. Or nothing."""
    groups: defaultdict[str, Counter[str]] = defaultdict(Counter)
    releases, kept = set(), 0
    for path, recipe in planned.items():
        try:
            stamp = read_stamp(path) if Path(path).exists() else None
        except DamagedFileError:  # that gets a message of its own
            continue
        if stamp is None or stamp["versions"].get("synloss") == synloss.__version__:
            continue
        if changes := recipe.changes_since(recipe_in(stamp)):
            releases.add(stamp["versions"].get("synloss", "?"))
            groups[_reason(changes)][_file_category(path, folder)] += 1
        kept += not changes
    if not groups:
        return ""
    lines = [f"Results of synloss {', '.join(sorted(releases))} will be replaced:"]
    for reason, kinds in groups.items():
        lines.append(f"  {kinds.total():,} files in {', '.join(sorted(kinds))}: {reason}.")
    lines.append(
        f"Its other {kept:,} files stay in use. To keep the old results, stop now and copy "
        f"{folder} elsewhere, or choose another `study`. CHANGELOG.md has the details."
    )
    return "\n".join(lines)


def _reason(changes: list[str]) -> str:
    known = (why for stage, why in _CORRECTIONS.items() if f"the code of {stage}" in changes)
    return next(known, "their code or settings have changed")


def _file_category(path: str, folder: str) -> str:
    """Such as spikes/limited."""
    parts = Path(path).relative_to(folder).parts
    return "/".join(parts[:-3] or parts[:1])
