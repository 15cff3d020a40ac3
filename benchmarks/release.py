"""Times one realization of the paper's grid on the fast engine, against release 1.0.0.

Usage: release.py [CORES]. It needs the git history, and 2 GB of temporary space.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from measuring import processor

ROOT = Path(__file__).parents[1]
RELEASE = "c9fa627"
STAGES = ("calibration", "spikes", "twins", "measures")


def run_study(checkout: Path, folder: Path, cores: str, *config: str) -> float:
    """Seconds until the table of runs is there. Figures would weigh too much at this size."""
    folder.mkdir()
    command = [sys.executable, "-m", "snakemake", "results/paper/tables/runs.parquet"]
    command += [f"--snakefile={checkout}/Snakefile", f"--cores={cores}"]
    command += ["--configfile", str(checkout / "config/paper.yaml")]
    command += ["--config", "engine=fast", "realizations=1", *config]
    variables = os.environ | {"PYTHONPATH": str(checkout / "src")}
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start


def timed(checkout: Path, cores: str, *config: str) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        # The first run compiles.
        run_study(checkout, Path(name, "warm"), cores, "weights=1", "losses=0", *config)
        seconds = run_study(checkout, Path(name, "timed"), cores, *config)
        records = Path(name, "timed/results/paper/benchmarks")
        files = [(records / stage).rglob("*.tsv") for stage in STAGES]
        return [seconds, *(sum(pd.read_table(one).s[0] for one in paths) for paths in files)]


def main(cores: str = "2") -> None:
    with tempfile.TemporaryDirectory() as name:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", name], input=archive, check=True)
        old = timed(Path(name), cores)
    new = timed(ROOT, cores, "stability={enabled: false}")
    print(f"Seconds on {cores} cores of {processor()}; the stages' are summed over their jobs\n")
    print("| | 1.0.0 | this | share |\n" + "|---" * 4 + "|")
    for label, before, after in zip(("start to end", *STAGES), old, new, strict=True):
        print(f"| {label} | {before:.0f} | {after:.0f} | {100 * after / before:.0f} % |")


if __name__ == "__main__":
    main(*sys.argv[1:])
