"""How this package uses Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from synloss.compiling.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: sums keep their order, so results repeat bit for bit. Kernels allocate nothing,
# so they run without reference counting (_nrt), which would cost more than the arithmetic.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def inlined(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    options: dict[str, Any] = {
        "forceinline": True,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
    }
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, once for all processes."""
    return cast(Function, cached(numba.njit(**_OPTIONS)(function)))
