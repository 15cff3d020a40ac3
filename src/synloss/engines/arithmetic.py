"""Tells apart machines that would not give the same spikes."""

import hashlib
import math
import platform
from functools import cache

import numpy as np


@cache
def arithmetic_fingerprint() -> str:
    """Differs between machines whose maths libraries round differently.

    Chaos amplifies one last bit, so runs are twins only if they share this.
    """
    arguments = np.linspace(1e-3, 3, 10_007).tolist()
    values = [(math.exp(-x), math.expm1(-x), math.log(x), math.log1p(x)) for x in arguments]
    machine = f"{platform.system()} {platform.machine()}"
    return hashlib.sha256(machine.encode() + np.array(values).tobytes()).hexdigest()[:16]
