"""Studies that releases really stored, and the command `make same-numbers`.

Usage: stored_releases.py [RELEASE | RELEASE/STUDY | ARCHIVE]..., such as 1.2.0/fast_varied. The
default is the last release. It runs the jobs of these studies again with today's code, but for
tables and figures, and lists each file and column whose numbers differ. It changes nothing.
"""

import json
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import yaml
from helpers import DATA
from planning import Plan

from synloss.jobs.storage.metadata import read_stamp
from synloss.measures.spectra import BANDS

ARCHIVES = {path.name[8:-7]: path for path in sorted(DATA.glob("release-*.tar.xz"))}
LATEST = [*ARCHIVES][-1]
# A readout's last bits depend on which matrix routines OpenBLAS picks for the processor.
TOLERANCES = {"lyapunov": 1e-8, "score": 1e-12, "capacity": 1e-12}
# So do those of a spectrum on the library that takes it. Its densities are up to 1e8 pA²/Hz.
TOLERANCES |= {f"lfp_{name}": 1e-12 for name in ("exponent", "median", *BANDS)}
TOLERANCES["curve y lfp_spectrum"] = 1e-7
# The right values where a release stored wrong ones, by release and file. This mouse has 25
# spikes in 1.2 s, of which 1.3.0 counted only the first window of 1.1 s.
CORRECTED = {("1.3.0", "mouse-24b0cdac"): {"rate": [25 / 1.2], "rate_exc": [25 / 1.2]}}


def unpacked(archive, folder):
    """The folder, with a config for each study and the study in results/."""
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return Path(folder)


def config_of(folder, study):
    return yaml.safe_load((folder / f"{study}.yaml").read_text())


def studies_in(archive):
    with tarfile.open(archive) as files:
        return sorted({name.split("/")[1] for name in files.getnames() if "results/" in name})


def job_files(folder, study):
    """The stored files of single jobs."""
    found = (folder / "results" / study).rglob("*.parquet")
    whole = [path for path in found if path.parent.name != "tables" and path.stem != "methods"]
    return sorted(str(path.relative_to(folder)) for path in whole)


def content(path):
    """All numbers in a file by column, with the factors that are noted beside spikes."""
    file = pq.ParquetFile(path)
    runs = json.loads(file.metadata.metadata.get(b"synloss.runs", "[]"))
    keys = ("scale", "factors", "calibration")
    return file.read().to_pydict() | {
        f"noted {key}": [run.get(key) for run in runs] for key in keys
    }


def leaves(value):
    if isinstance(value, dict):
        value = list(value.values())
    return [one for item in value for one in leaves(item)] if isinstance(value, list) else [value]


def difference(new, old, tolerance=None):
    """How a column differs from the stored one, or "". Without a tolerance, every bit counts."""
    if repr(new) == repr(old):
        return ""
    new, old = leaves(new), leaves(old)
    if len(new) != len(old):
        return f"has {len(new)} values for {len(old)}"
    pairs = [(one, other) for one, other in zip(new, old, strict=True) if repr(one) != repr(other)]
    for one, other in pairs:
        if not (isinstance(one, int | float) and isinstance(other, int | float)):
            return f"is {one!r} for {other!r}"
    largest = np.max([abs(one - other) for one, other in pairs], initial=0)
    if tolerance and largest <= tolerance:
        return ""
    return f"differs by up to {largest:.3g} in {len(pairs)} of {len(old)} values"


def differing_columns(path, stored_path):
    """A phrase for each stored column that is not the same. New columns do not count."""
    new, release = content(path), read_stamp(stored_path)["versions"]["synloss"]
    found = {
        name: difference(new[name], old, TOLERANCES.get(name)) if name in new else "is gone"
        for name, old in (content(stored_path) | CORRECTED.get((release, path.stem), {})).items()
    }
    return [f"{name} {how}" for name, how in found.items() if how]


def compare(stored, study, scratch, stages=None):
    """Run a study's jobs, or those of some stages, in `scratch`. Return each file's differences."""
    shutil.copytree(stored, scratch, ignore=shutil.ignore_patterns("results"), dirs_exist_ok=True)
    plan, found = Plan(scratch, config_of(stored, study)), {}
    for path in job_files(stored, study):
        if path not in plan.recipes:
            found[path] = ["no job makes it today"]
        elif stages is None or plan.recipes[path].stage in stages:
            try:
                plan.run(path)
                found[path] = differing_columns(plan.folder / path, stored / path)
            except SystemExit as failure:
                found[path] = [f"a job failed: {failure}"]
    return found


def studies_named(name):
    if Path(name).is_file():
        return [(name, study) for study in studies_in(name)]
    release, _, chosen = name.partition("/")
    if release not in ARCHIVES:
        sys.exit(f"There is no archive {name}. Allowed: a file, {', '.join(ARCHIVES)}.")
    studies = studies_in(ARCHIVES[release])
    if chosen and chosen not in studies:
        sys.exit(f"{release} has no study {chosen}. Allowed: {', '.join(studies)}.")
    return [(ARCHIVES[release], study) for study in ([chosen] if chosen else studies)]


def main(names):
    wrong = 0
    for archive, study in [pair for name in names for pair in studies_named(name)]:
        with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
            found = compare(unpacked(archive, old), study, new)
        differing = {path: columns for path, columns in found.items() if columns}
        for path, columns in differing.items():
            print(f"  {path}: {'; '.join(columns)}")
        print(f"{Path(archive).name}, {study}: {len(differing)} of {len(found)} differ", flush=True)
        wrong += len(differing)
    sys.exit(f"{wrong} files differ from the stored ones." if wrong else 0)


if __name__ == "__main__":
    main(sys.argv[1:] or [LATEST])
