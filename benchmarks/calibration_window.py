"""What the calibration window costs and how well it matches the rate of a 10 s run."""

import time
from itertools import product

import numpy as np

from synloss import engines
from synloss.experiments.homeostasis import calibrate
from synloss.network.circuit import Circuit
from synloss.settings.parsing import parse_settings

WEIGHTS, LOSSES, REALIZATIONS = (0.45, 1, 1.4, 1.75, 3, 4), (0.1, 0.3, 0.5, 0.7), 5


def measure(window: float) -> str:
    settings = parse_settings({"engine": "fast", "homeostasis": {"duration": window}})
    misses, converged, seconds = [], [], 0.0
    for realization, loss in product(range(REALIZATIONS), LOSSES):
        short = [Circuit(settings, realization, one, window) for one in (0.0, loss)]
        intact, lesioned = (Circuit(settings, realization, one, 10_000) for one in (0.0, loss))
        for weight in WEIGHTS:
            start = time.perf_counter()
            found = calibrate(settings, *short, weight)
            seconds += time.perf_counter() - start
            target = len(engines.run("fast", intact.network(weight)))
            count = len(engines.run("fast", lesioned.network(weight, found.best.scale)))
            misses.append(100 * abs(count / target - 1))
            converged.append(found.ending == "converged")
    return (
        f"| {window:g} | {np.median(misses):.2f} | {np.quantile(misses, 0.9):.1f} "
        f"| {sum(converged)} of {len(converged)} | {seconds / len(misses):.3f} |"
    )


if __name__ == "__main__":
    print("| window (ms) | median miss (%) | 90th percentile (%) | converged | s per search |")
    print("|---" * 5 + "|")
    for window in (1000, 10_000):
        print(measure(window), flush=True)
