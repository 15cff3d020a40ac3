"""Where a study's files go. The fields in braces are the workflow's wildcards."""

import math
from pathlib import PurePosixPath

_RUN = "{scenario}/r{realization}/loss{loss}/{batch}.parquet"


class Layout:
    def __init__(self, study: str) -> None:
        self.root = root = f"results/{study}"
        self.calibration = root + "/calibration/r{realization}/loss{loss}/{batch}.parquet"
        self.spikes = f"{root}/spikes/{_RUN}"
        self.twins = f"{root}/twins/{_RUN}"
        self.measures = f"{root}/measures/{_RUN}"
        self.capacity = f"{root}/capacity/{_RUN}"
        self.cross_check = f"{root}/cross_check/{_RUN}"
        self.example_spikes = f"{root}/examples/spikes/{_RUN}"
        self.example_twins = f"{root}/examples/twins/{_RUN}"
        self.example_sensitivity = f"{root}/examples/sensitivity/{_RUN}"

    def table(self, name: str, suffix: str = ".parquet") -> str:
        return f"{self.root}/tables/{name}{suffix}"

    def figure(self, name: str, suffix: str = ".png") -> str:
        return f"{self.root}/figures/{name}{suffix}"

    def log(self, output: str) -> str:
        return self._mirrored(output, "logs", ".log")

    def benchmark(self, output: str) -> str:
        return self._mirrored(output, "benchmarks", ".tsv")

    def _mirrored(self, output: str, folder: str, suffix: str) -> str:
        inner = PurePosixPath(output).relative_to(self.root).with_suffix(suffix)
        return f"{self.root}/{folder}/{inner}"


def number_name(value: float) -> str:
    """The one spelling of a grid value in paths."""
    return f"{value:.9f}".rstrip("0").rstrip(".")


def batch_name(weight: float, width: float) -> str:
    """J1.4 for one weight; J1-1.5 for those above 1 and up to 1.5. The first interval has 0 too."""
    if width < 1e-9:
        return f"J{number_name(weight)}"
    end = max(1, math.ceil(weight / width - 1e-9))
    return f"J{number_name((end - 1) * width)}-{number_name(end * width)}"
