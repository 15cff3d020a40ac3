"""Studies that releases really stored, and the command `make same-numbers`.

The command runs their costly stages again with today's code. Only if every number is the same
does it note today's code digests as equal to the stored ones, so that an upgrade keeps such files.
"""

import json
import sys
import tarfile
import tempfile
from pathlib import Path

import pyarrow.parquet as pq
import pytest
import yaml
from helpers import DATA
from planning import Plan

from synloss.plan import releases
from synloss.storage.metadata import read_recipe

COSTLY = "calibrate adapt simulate simulate_twin stability measure_capacity cross_check".split()
ARCHIVES = sorted(DATA.glob("release-*.tar.xz"))
STUDIES = ("fast", "nest", "fast_sweep", "nest_sweep")  # "dropped" has no spikes


def unpacked(archive, folder):
    """The folder, with a config for each study and the study in results/."""
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return Path(folder)


def config_of(folder, study):
    return yaml.safe_load((folder / f"{study}.yaml").read_text())


def costly_files(plan):
    return [path for path, recipe in plan.recipes.items() if recipe.stage in COSTLY]


def content(path, rounded=False):
    """All numbers in a file, with the factors that are noted beside spikes.

    With `rounded`, the Lyapunov exponent equals any other within 1e-8/s.
    """
    file = pq.ParquetFile(path)
    runs = json.loads(file.metadata.metadata.get(b"synloss.runs", "[]"))
    notes = [[run.get(key) for key in ("scale", "factors", "calibration")] for run in runs]
    columns = file.read().to_pydict()
    if "lyapunov" in columns and rounded:
        columns["lyapunov"] = pytest.approx(columns["lyapunov"], abs=1e-8)
    return columns, notes


def equal_digests(stored, study, scratch):
    """Today's digests, each with the stored one. Exits if any number differs."""
    plan, digests = Plan(scratch, config_of(stored, study)), {}
    plan.run(*costly_files(plan))
    for path in costly_files(plan):
        if content(plan.folder / path) != content(stored / path, rounded=True):
            sys.exit(f"{path} differs from the stored release's, so nothing was written.")
        stage = plan.recipes[path].stage
        digests[plan.recipes[path].code[stage]] = read_recipe(stored / path).code[stage]
    print(f"{study}: {len(costly_files(plan))} files have the stored numbers", flush=True)
    return digests


def main():
    releases.SAME_NUMBERS.clear()  # so that the plans have today's own digests
    digests = {}
    for archive in ARCHIVES:
        with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
            for study in STUDIES:
                digests |= equal_digests(unpacked(archive, old), study, new)
    releases.SAME_NUMBERS_FILE.write_text(json.dumps(digests, indent=1, sort_keys=True) + "\n")
    print(f"Wrote {len(digests)} digests to {releases.SAME_NUMBERS_FILE}")


if __name__ == "__main__":
    main()
