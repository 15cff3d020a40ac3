"""Tells apart machines that would not give the same spikes."""

import hashlib
import math
import platform
from functools import cache

import numpy as np


@cache
def arithmetic_fingerprint() -> str:
    """Return a hash that differs between machines whose maths libraries round differently.

    A sensitive network amplifies a difference in the last bit. So a perturbed run can be compared
    with an unperturbed one only if both were made with the same fingerprint.
    """
    x = np.linspace(1e-3, 3, 10_007)
    calls = (math.exp, -x), (math.expm1, -x), (math.log, x), (math.log1p, x)
    values = np.transpose([np.fromiter(map(call, at.tolist()), float) for call, at in calls])
    machine = f"{platform.system()} {platform.machine()}"
    return hashlib.sha256(machine.encode() + values.tobytes()).hexdigest()[:16]
