"""Times a slice of each preset, and gives the share of its time that is spent in the kernels.

Usage: presets.py [PRESET ...] [small] [large]. By default it runs all, in both sizes. A slice has
one realization and some of the preset's weights and losses, but all its tables and figures.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from measuring import processor

import synloss
from synloss.settings.parsing import parse_settings

ROOT = Path(__file__).parents[1]
SIZES = {"small": (1, 1), "large": (8, 3)}  # the most weights, and the most losses


def some(values: list[float], count: int) -> list[float]:
    """Return at most `count` of the values, evenly spread."""
    count = min(count, len(values))
    return [values[len(values) * (2 * index + 1) // (2 * count)] for index in range(count)]


def slice_of(preset: str, size: str) -> dict:
    config = yaml.safe_load((ROOT / f"config/{preset}.yaml").read_text())
    settings, (weights, losses) = parse_settings(config), SIZES[size]
    config |= {"realizations": 1, "weights": some([*settings.weights], weights)}
    config["losses"] = some([loss for loss in settings.losses if loss], losses)
    if preset == "atlas":  # it has circuits in place of a grid
        config |= {"losses": [0], "atlas": config["atlas"] | {"circuits": weights}}
    if preset == "paper":  # it would take hours on NEST
        config["engine"] = "fast"
    return config


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cost(config: dict) -> tuple[float, float]:
    """Return the processor seconds of a whole study, and those in the kernels."""
    with tempfile.TemporaryDirectory() as name:
        file, log = Path(name, "study.yaml"), Path(name, "kernel_seconds")
        file.write_text(yaml.safe_dump(config, sort_keys=False))
        # Python runs this file at the start of every process.
        Path(name, "sitecustomize.py").write_text(
            f"import kernel_clock\nkernel_clock.start({str(log)!r})"
        )
        paths = {"PYTHONPATH": os.pathsep.join([name, str(ROOT / "benchmarks")])}
        command = [sys.executable, "-m", "snakemake", "--cores=1", f"--configfile={file}"]
        before = processor_seconds()
        run = subprocess.run(
            [*command, f"--snakefile={synloss.SNAKEFILE}"],
            cwd=name,
            env=os.environ | paths,
            capture_output=True,
            text=True,
        )
        if run.returncode:
            sys.exit(run.stderr)
        return processor_seconds() - before, sum(map(float, log.read_text().split()))


if __name__ == "__main__":
    sizes = [word for word in sys.argv[1:] if word in SIZES] or [*SIZES]
    presets = [word for word in sys.argv[1:] if word not in SIZES]
    print(f"Processor seconds for a slice of each preset, on {processor()}\n")
    print("| preset |" + "".join(f" {size} | in kernels |" for size in sizes))
    print("|---" * (1 + 2 * len(sizes)) + "|")
    for preset in presets or sorted(file.stem for file in ROOT.glob("config/*.yaml")):
        costs = (cost(slice_of(preset, size)) for size in sizes)
        cells = "".join(f" {whole:.0f} | {kernels / whole:.0%} |" for whole, kernels in costs)
        print(f"| {preset} |{cells}", flush=True)
    print()
