"""Solves the mean-field equations for the rates ν_E and ν_I, in spikes/s.

At a *fixed point*, each population's response to the input from both equals its own rate. The
*excess* is the response minus that rate, so fixed points are its roots.

Roots are sought along a grid, for many equations at once and without random starts. The equations
are numbered, and `residual(x, points)` evaluates those with the numbers `points`.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_minimum, find_root

from synloss.settings.names import MS_PER_S
from synloss.theory.populations import Populations
from synloss.theory.siegert import Floats

SILENT = 1e-6  # spikes/s; a rate up to this counts as silence
_LOWEST_RATE = 1e-3  # spikes/s; the last rate before 0 on the grid along which roots are sought
_GRID_RATIO = 1.35  # at most, between neighbours on a grid
_SMALLEST_SCALE = 0.01  # the last factor before 0 on its grid
Points = NDArray[np.intp]
Residual = Callable[[Floats, Points], Floats]


def highest_fixed_point(populations: Populations) -> tuple[Floats, Floats]:
    """Return ν_E and ν_I at the fixed point with the highest ν_E.

    Solving for ν_I at each ν_E leaves one equation, in ν_E.
    """

    def excess(rate_exc: Floats, points: Points) -> Floats:
        return _excitatory_excess(populations[points], rate_exc)

    rate_exc = first_root(excess, _falling_rates(populations), len(populations))
    return rate_exc, inhibitory_rate(populations, rate_exc)


def inhibitory_rate(populations: Populations, rate_exc: Floats) -> Floats:
    """Return the highest ν_I that reproduces itself when the E neurons fire at `rate_exc`."""

    def excess(rate_inh: Floats, points: Points) -> Floats:
        return populations[points].response("I", rate_exc[points], rate_inh) - rate_inh

    return first_root(excess, _falling_rates(populations), len(populations))


def restoring_scale(populations: Populations, target: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the factor nearest 1 that makes ν_E = `target` a fixed point, and whether one exists.

    If there is none, the factor is whichever of 1, `max_scale` and 0 comes closest.
    """
    count, largest = len(populations), populations.settings.homeostasis.max_scale

    def excess(scale: Floats, points: Points) -> Floats:
        return _excitatory_excess(populations[points].scaled(scale), target[points])

    every = np.arange(count)
    fallbacks = np.array([1.0, largest, 0.0])
    misses = np.array([excess(np.full(count, scale), every) for scale in fallbacks])
    # `first_root` needs a residual that starts out negative. A sign of 0 accepts the factor 1.
    sign = np.where(np.abs(misses[0]) > 1e-10 * target, -np.sign(misses[0]), 0)
    up, down = (
        first_root(lambda scale, points: sign[points] * excess(scale, points), grid, count)
        for grid in (_geometric_grid(1, largest), np.append(_geometric_grid(1, _SMALLEST_SCALE), 0))
    )
    scale = np.where(np.isnan(down) | (up * down <= 1), up, down)
    reached = ~np.isnan(scale)
    return np.where(reached, scale, fallbacks[np.abs(misses).argmin(axis=0)]), reached


def _excitatory_excess(populations: Populations, rate_exc: Floats) -> Floats:
    """Return the E neurons' response minus `rate_exc`, with ν_I solved for that rate."""
    return populations.response("E", rate_exc, inhibitory_rate(populations, rate_exc)) - rate_exc


def _falling_rates(populations: Populations) -> Floats:
    """Return a grid of rates that falls from 1/τ_ref, which no neuron reaches, to 0."""
    highest = MS_PER_S / populations.settings.neuron.tau_ref
    return np.append(_geometric_grid(highest, _LOWEST_RATE), 0)


def _geometric_grid(start: float, end: float) -> Floats:
    """Return values from `start` to `end` with a constant ratio between neighbours."""
    return np.geomspace(start, end, 1 + math.ceil(abs(math.log(end / start, _GRID_RATIO))))


def first_root(residual: Residual, grid: Floats, count: int) -> Floats:
    """Return for each of `count` equations the first x along `grid` where the residual reaches 0.

    The result is grid[0] if the residual is not negative there, and NaN if it stays negative. Two
    roots can hide between neighbouring grid values, so each peak on the way is examined too.
    """
    before, after = np.full((2, count), np.nan)
    points = np.arange(count)
    older = old = np.full(count, np.inf)  # the residuals at the two grid values before
    for step, x in enumerate(grid):
        new = residual(np.full(len(points), x), points)
        found = new >= 0
        before[points[found]], after[points[found]] = grid[max(step - 1, 0)], x
        if (peaked := np.flatnonzero(~found & (older < old) & (old > new))).size:
            peak = find_minimum(
                lambda x, which: -residual(x, which.astype(np.intp)),
                tuple(np.sort(grid[step - 2 : step + 1])),
                args=(points[peaked],),
                tolerances={"xrtol": 1e-4},
            )
            hidden = peaked[peak.f_x <= 0]
            before[points[hidden]], after[points[hidden]] = grid[step - 2], peak.x[peak.f_x <= 0]
            found[hidden] = True
        points, older, old = points[~found], old[~found], new[~found]
        if not len(points):
            break
    return _refine(residual, before, after)


def _refine(residual: Residual, before: Floats, after: Floats) -> Floats:
    """Return the root between `before` and `after` for each equation, or NaN if none is found."""
    roots, points = after.copy(), np.flatnonzero(np.abs(before - after) > 0)
    if len(points):
        # SciPy may take the square root of a negative number here, but does not use the result.
        with np.errstate(invalid="ignore"):
            result = find_root(
                lambda x, which: residual(x, which.astype(np.intp)),
                (np.minimum(before, after)[points], np.maximum(before, after)[points]),
                args=(points,),
                tolerances={"xatol": 1e-13, "xrtol": 1e-12},
            )
        roots[points] = np.where(result.success, result.x, np.nan)
    return roots
