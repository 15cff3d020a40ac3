"""Finds the first root along a grid of x, for many equations at once and without random starts.

The equations are numbered. `residual(x, points)` evaluates those with the numbers `points`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_minimum, find_root

from synloss.theory.siegert import Floats

Points = NDArray[np.intp]
Residual = Callable[[Floats, Points], Floats]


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
            place, height = _peak(residual, np.sort(grid[step - 2 : step + 1]), points[peaked])
            hidden = peaked[height >= 0]
            before[points[hidden]], after[points[hidden]] = grid[step - 2], place[height >= 0]
            found[hidden] = True
        points, older, old = points[~found], old[~found], new[~found]
        if not len(points):
            break
    return _refine(residual, before, after)


def _peak(residual: Residual, bracket: Floats, points: Points) -> tuple[Floats, Floats]:
    """Return the position and height of each residual's maximum, within three bracketing x."""
    peak = find_minimum(
        lambda x, which: -residual(x, which.astype(np.intp)),
        tuple(bracket),
        args=(points,),
        tolerances={"xrtol": 1e-4},
    )
    return peak.x, -peak.f_x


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
