"""How a job's row holds what a measure returns besides plain numbers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# These start the names of columns. With their spaces, no measure's own column can be mistaken.
CURVE = "curve "
X, Y, AXIS = (f"{CURVE}{part} " for part in ("x", "y", "axis"))
# Notes that a name stands for a dict or a curve. A None under that name, from another run, then
# needs no column of its own, and the runs table drops both.
NO_NUMBER = "no number in "


def curve(name: str, axis: str, x: ArrayLike, y: ArrayLike) -> dict[str, Any]:
    """Return the entries of a row for the curve `name`. `axis` says what x is, with its unit."""
    points = {X + name: np.asarray(x, float).tolist(), Y + name: np.asarray(y, float).tolist()}
    return points | {AXIS + name: axis, NO_NUMBER + name: True}
