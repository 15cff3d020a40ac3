"""Stores small studies with this release, for `make same-numbers` and the tests of upgrades.

It writes tests/data/release-<version>.tar.xz. The studies are those of all earlier archives, run
again, and `NEW`. Together they must change every setting that can change a number.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import yaml
from helpers import DATA
from stored_releases import ARCHIVES, config_of, studies_in, unpacked

import synloss
from synloss.settings.schema import KEYS

ATLAS = {
    "study": "atlas",
    "engine": "fast",
    "realizations": 1,
    "losses": [0.5],
    "scenarios": ["none"],
    "network.circuit": "generic",
    "simulation.duration": 400,
    "damage": {"kind": "changes", "changes": {"synapses": {"PV to E": 0.5}}},
    "analysis.measures": ["lv"],
    "perturbation.enabled": False,
    "cross_check.points": 0,
    "recordings": {"table": "animals.csv", "measures": ["rate_exc"], "types": {"RS": "E"}},
    "atlas": {
        "enabled": True,
        "circuits": 3,
        "diseases": 3,
        "vary": {"weight": {"E to E": 1.5}, "background": {"PV": 1.1}},
        "healthy": {"rate_exc": [1, 10]},
        "causes": {
            "lost": {"synapses": {"PV to E": 0.5}},
            "weak": {"background": {"all": 0.8}},
        },
        "probes": {"light": {"background": {"PV": 1.3}}},
    },
}
# For what no earlier archive has: each study's config, and the files that it is to make.
TABLES = ["summary", "atlas", "causes", "predictions", "candidates"]
NEW = {"atlas": (ATLAS, [f"results/atlas/tables/{name}.parquet" for name in TABLES])}


def earlier_studies():
    """By name: the config of each study, and its tables and the runs of its example figures."""
    found = {}
    for release, archive in ARCHIVES.items():
        with tempfile.TemporaryDirectory() as name:
            for study in studies_in(archive) if release != synloss.__version__ else ():
                folder = unpacked(archive, name) / "results" / study
                files = [*folder.glob("tables/*.parquet"), *folder.glob("examples/**/*.parquet")]
                found[study] = config_of(Path(name), study), [f.relative_to(name) for f in files]
    return found


def is_stored(path):
    skipped = {".snakemake", "__pycache__", "logs", "benchmarks", "figures"}
    return path.is_file() and not skipped.intersection(path.parts)


def main():
    # As for `make same-numbers`. With AVX-512, NumPy's exp differs in the last bit.
    variables = os.environ | {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(DATA / "user_files", name, dirs_exist_ok=True))
        for study, (config, targets) in (earlier_studies() | NEW).items():
            (folder / f"{study}.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
            options = f"--snakefile={synloss.SNAKEFILE}", f"--configfile={study}.yaml", "--cores=2"
            command = [sys.executable, "-m", "snakemake", *options, *targets]
            subprocess.run(command, cwd=folder, env=variables, check=True)
        about = {"version": synloss.__version__, "keys": list(KEYS)}
        (folder / "release.json").write_text(json.dumps(about))
        with tarfile.open(DATA / f"release-{synloss.__version__}.tar.xz", "w:xz") as tar:
            for path in sorted(filter(is_stored, folder.rglob("*")), key=lambda p: p.parts[::-1]):
                tar.add(path, path.relative_to(folder))


if __name__ == "__main__":
    main()
