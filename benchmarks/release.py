"""Times one realization of the paper's grid on the fast engine, against release 1.1.0.

Both run at the same time, each on one core, so that a machine's changing speed affects them alike.
It also compares their tables of runs.

Usage: release.py [SETTING=VALUE ...]. It needs the git history, and 4 GB of temporary space.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
from measuring import processor

ROOT = Path(__file__).parents[1]
RELEASE, COMMIT = "1.1.0", "99d0240"
STAGES = ("calibration", "spikes", "twins", "stability", "measures")
RUNS = "results/paper/tables/runs.parquet"


def run_study(checkout: Path, folder: Path, *config: str) -> float:
    """Return the seconds until the table of runs is there. Figures would weigh too much."""
    folder.mkdir()
    command = [sys.executable, "-m", "snakemake", RUNS]
    command += [f"--snakefile={checkout}/Snakefile", "--cores=1"]
    command += ["--configfile", str(checkout / "config/paper.yaml")]
    command += ["--config", "engine=fast", "realizations=1", *config]
    variables = os.environ | {"PYTHONPATH": str(checkout / "src")}
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start


def warm_up(checkout: Path, folder: Path) -> None:
    """Compile the Python files and the kernels, which a user does only once."""
    subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "src"], check=True)
    run_study(checkout, folder, "weights=3", "losses=0")


def timed(checkout: Path, folder: Path) -> tuple[list[float], pd.DataFrame]:
    """Return the seconds in all and for each stage, and the table of runs."""
    seconds = run_study(checkout, folder, *sys.argv[1:])
    files = [(folder / "results/paper/benchmarks" / stage).rglob("*.tsv") for stage in STAGES]
    stages = [sum(pd.read_table(one).s[0] for one in paths) for paths in files]
    return [seconds, *stages], pd.read_parquet(folder / RUNS)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as both:
        archive = subprocess.check_output(["git", "archive", "--prefix=old/", COMMIT], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", name], input=archive, check=True)
        checkouts, folders = [Path(name, "old"), ROOT], [Path(name, one) for one in "abcd"]
        list(both.map(warm_up, checkouts, folders[:2]))
        (old, old_runs), (new, new_runs) = both.map(timed, checkouts, folders[2:])
    print(f"Seconds on one core each of {processor()}\n")
    print(f"| | {RELEASE} | this | share |\n" + "|---" * 4 + "|")
    for label, before, after in zip(("start to end", *STAGES), old, new, strict=True):
        print(f"| {label} | {before:.0f} | {after:.0f} | {100 * after / before:.0f} % |")
    print(f"\nOf the {len(old_runs.columns)} columns of {len(new_runs):,} runs, these differ:")
    for column in (one for one in old_runs if not old_runs[one].equals(new_runs[one])):
        print(f"{column}, by up to {(new_runs[column] - old_runs[column]).abs().max():.1g}")


if __name__ == "__main__":
    main()
