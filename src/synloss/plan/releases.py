"""What an upgrade keeps of an earlier release's results, and what it tells the user of the rest."""

import json
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import synloss
from synloss.errors import DamagedFileError
from synloss.storage.metadata import read_stamp, recipe_in
from synloss.storage.recipe import Recipe

# Today's code digests, each with the digest of a release's code that gives the same numbers. A
# recipe carries the older one, so that release's files stay valid. `make same-numbers` writes this.
SAME_NUMBERS_FILE = Path(__file__).with_name("same_numbers.json")
SAME_NUMBERS: dict[str, str] = json.loads(SAME_NUMBERS_FILE.read_text())
# Why a stage of a release is run again. The first that applies is given.
_CORRECTIONS = {
    ("1.0.0", "calibrate"): "the search could settle on a wrong root; it now finds the first",
    ("1.0.0", "simulate"): "the engine's code has changed, and with it the rounding",
}


def upgrade_notice(planned: Mapping[str, Recipe], folder: str) -> str:
    """Return which files of other releases will be made anew, why, and how to keep them; or ""."""
    groups: dict[str, Counter[str]] = {}
    releases, kept = set(), 0
    for path in filter(lambda one: Path(one).exists(), planned):
        with suppress(DamagedFileError):  # that gets a message of its own
            stamp = read_stamp(path)
            if (release := stamp["versions"].get("synloss", "?")) == synloss.__version__:
                continue
            if changes := planned[path].changes_since(recipe_in(stamp)):
                releases.add(release)
                groups.setdefault(_reason(release, changes), Counter())[
                    _category(path, folder)
                ] += 1
            kept += not changes
    if not groups:
        return ""
    lines = [f"Results of synloss {', '.join(sorted(releases))} will be replaced:"]
    for reason, kinds in groups.items():
        lines.append(f"  {kinds.total():,} files in {', '.join(sorted(kinds))}: {reason}.")
    runs = [path for path, recipe in planned.items() if recipe.stage.startswith("simulate")]
    # The examples' spikes are never dropped, so they are missing only if they were never asked for.
    runs = [path for path in runs if not _category(path, folder).startswith("examples")]
    if missing := sum(not Path(path).exists() for path in runs):
        lines.append(
            f"  {missing:,} files of runs and twins are not there, as after `keep_spikes: false`. "
            "The new analysis needs their spikes, so they will be simulated again."
        )
    lines.append(
        f"Its other {kept:,} files stay in use. To keep the old results, stop now and copy "
        f"{folder} elsewhere, or choose another `study`. CHANGELOG.md has the details."
    )
    return "\n".join(lines)


def _reason(release: str, changes: list[str]) -> str:
    for (corrected, stage), why in _CORRECTIONS.items():
        if corrected == release and f"the code of {stage}" in changes:
            return why
    return "their code or settings have changed"


def _category(path: str, folder: str) -> str:
    """Return the folder that names a file's kind, such as spikes/limited, in any combination."""
    parts = Path(path).relative_to(folder).parts
    parts = tuple(one for one in parts if "~" not in one and one not in ("sweep", "shared"))
    return "/".join(parts[:-3] or parts[:1])
