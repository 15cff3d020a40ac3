"""Stores small studies with a release, for `make same-numbers` and the tests of upgrades.

Usage: store_studies.py CHECKOUT, a folder with the release. It takes two minutes on 2 cores, and
writes tests/data/release-<version>.tar.xz. The studies cover what earlier archives lack: together,
all archives must change every setting that can change a number.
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

DATA = Path(__file__).parent / "data"
BASE = {
    "realizations": 1,
    "losses": [0.5],
    "scenarios": ["unlimited"],
    "simulation.duration": 400,
    "homeostasis.duration": 200,
    "homeostasis.max_evaluations": 5,
    "homeostasis.epochs": 3,
    "perturbation.time": 50,
    "theory.enabled": False,
    "examples.enabled": False,
    "cross_check.points": 0,
}
DRUG = {"start": 0.1, "changes": {"threshold": {"E": 1.1}}}
COURSE = {"enabled": True, "years": 0.3, "window": 200, "loss_rate": 1, "treatments": {"a": DRUG}}
CHANGES = {
    "threshold": {"E": 0.9},
    "tau_s": {"E": 1.2},
    "tau_inh": {"Pyr": 1.5},
    "background": {"PV": 0.9},
    "weight": {"PV to Pyr": 0.7},
}
CIRCUIT = {
    "network": {"circuit": "circuit.yaml", "scale": 1.2},
    "simulation.duration": 1100,
    "damage": {"kind": "changes", "changes": CHANGES},
    "homeostasis": {"scales": ["I to E"], "restores": "E", "warmup": 50},
    "stimulus": {"frequency": 40, "weight": 0.8, "targets": ["Upper"], "spikes": "clicks.csv"},
    "analysis.measures": ["lfp", "entrainment"],
    "course": COURSE,
    "cross_check.points": 1,
    "recordings": {"table": "animals.csv", "measures": ["rate_exc"], "types": {"RS": "E"}},
}
BY_POPULATION = {
    "network.circuit": "circuit.yaml",
    "lesion": ["PV to E"],
    "homeostasis": {"scope": "population", "scales": ["PV to E"], "warmup": 50},
}
# The paper's network on the exact method, and with slower inhibition on the stepping method.
TWO_POPULATIONS = {
    "engine": "fast",
    "weights": [2],
    "network": {"size_exc": 40, "density": 0.25},
    "drive": {"targets": 25, "weight": 0.25},
    "simulation.duration": 1200,
    "damage.changes": {"threshold": {"I": 1.2}},
    "analysis.measures": ["lfp", "avalanches"],
    "sweep": [
        {"name": "exact"},
        {"name": "stepped", "neuron.model": "iaf_psc_exp", "neuron.tau_inh": 3},
    ],
}
STUDIES = {
    f"{engine}_{name}": values | {"engine": engine}
    for engine in ("fast", "nest")
    for name, values in {"circuit": CIRCUIT, "by_population": BY_POPULATION}.items()
} | {"two_populations": TWO_POPULATIONS}


def targets(config):
    names = ["methods.parquet", "tables/summary.parquet"]
    names += ["tables/course_summary.parquet"] * ("course" in config)
    names += ["tables/curves.parquet"] * ("analysis.measures" in config)
    names += ["tables/candidates.parquet"] * ("recordings" in config)
    return [f"results/{config['study']}/{name}" for name in names]


def is_stored(path):
    skipped = {".snakemake", "__pycache__", "logs", "benchmarks", "figures"}
    return path.is_file() and not skipped.intersection(path.parts)


def main(checkout):
    # As for `make same-numbers`. With AVX-512, NumPy's exp differs in the last bit.
    variables = os.environ | {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"}
    variables["PYTHONPATH"] = str(checkout / "src")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(DATA / "user_files", name, dirs_exist_ok=True))

        def python(*arguments):
            return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=variables)

        for study, values in STUDIES.items():
            config = BASE | values | {"study": study}
            (folder / f"{study}.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
            options = f"--snakefile={checkout}/Snakefile", f"--configfile={study}.yaml", "--cores=2"
            python("-m", "snakemake", *options, *targets(config))
        about = "import json, synloss, synloss.settings.schema as s; "
        about += "print(json.dumps({'version': synloss.__version__, 'keys': list(s.KEYS)}))"
        (folder / "release.json").write_bytes(found := python("-c", about))
        with tarfile.open(DATA / f"release-{json.loads(found)['version']}.tar.xz", "w:xz") as tar:
            for path in sorted(filter(is_stored, folder.rglob("*")), key=lambda p: p.parts[::-1]):
                tar.add(path, path.relative_to(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
