"""NEST itself, imported without its banner."""

import os

os.environ.setdefault("PYNEST_QUIET", "1")
import nest

__all__ = ["nest", "reset_kernel"]


def reset_kernel(resolution: float) -> None:
    """Start an empty, quiet kernel with one thread and a time step of `resolution` ms."""
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    tics_per_ms = max(1000, round(1 / resolution))
    nest.set(tics_per_ms=tics_per_ms, resolution=resolution, local_num_threads=1)
