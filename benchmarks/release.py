"""Times one realization of the paper's grid on the fast engine, against release 1.1.0.

It also checks that both give the same table of runs.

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
RELEASE, COMMIT = "1.1.0", "99d0240"
STAGES = ("calibration", "spikes", "twins", "stability", "measures")
RUNS = "results/paper/tables/runs.parquet"


def run_study(checkout: Path, folder: Path, cores: str, *config: str) -> float:
    """Return the seconds until the table of runs is there. Figures would weigh too much."""
    folder.mkdir()
    command = [sys.executable, "-m", "snakemake", RUNS]
    command += [f"--snakefile={checkout}/Snakefile", f"--cores={cores}"]
    command += ["--configfile", str(checkout / "config/paper.yaml")]
    command += ["--config", "engine=fast", "realizations=1", *config]
    variables = os.environ | {"PYTHONPATH": str(checkout / "src")}
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start


def timed(checkout: Path, cores: str) -> tuple[list[float], pd.DataFrame]:
    """Return the seconds in all and for each stage, and the table of runs."""
    with tempfile.TemporaryDirectory() as name:
        run_study(checkout, Path(name, "warm"), cores, "weights=3", "losses=0")  # it compiles
        seconds = run_study(checkout, Path(name, "timed"), cores)
        records = Path(name, "timed/results/paper/benchmarks")
        files = [(records / stage).rglob("*.tsv") for stage in STAGES]
        stages = [sum(pd.read_table(one).s[0] for one in paths) for paths in files]
        return [seconds, *stages], pd.read_parquet(Path(name, "timed", RUNS))


def main(cores: str = "2") -> None:
    with tempfile.TemporaryDirectory() as name:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", name], input=archive, check=True)
        old, old_runs = timed(Path(name), cores)
    new, new_runs = timed(ROOT, cores)
    print(f"Seconds on {cores} cores of {processor()}; the stages' are summed over their jobs\n")
    print(f"| | {RELEASE} | this | share |\n" + "|---" * 4 + "|")
    for label, before, after in zip(("start to end", *STAGES), old, new, strict=True):
        print(f"| {label} | {before:.0f} | {after:.0f} | {100 * after / before:.0f} % |")
    differing = [name for name in old_runs if not old_runs[name].equals(new_runs[name])]
    print(f"\nColumns that differ in the {len(new_runs):,} runs: {', '.join(differing) or 'none'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
