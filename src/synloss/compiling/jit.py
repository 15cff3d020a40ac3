"""Marks functions for Numba, whose import alone would take longer than many a job's work.

So it is imported only to compile. Later processes load the machine code, and call that.
"""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from synloss.compiling import machine_code
from synloss.compiling.arguments import Kind, packed
from synloss.compiling.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])

_INLINED_FUNCTIONS: list[Callable[..., Any]] = []
_COMPILE_LOCK = threading.Lock()


def inlined(function: Function) -> Function:
    """Let compiled functions call this one. For Python it stays as it is."""
    _INLINED_FUNCTIONS.append(function)
    return function


def compiled(function: Callable[..., None]) -> "Compiled":
    return Compiled(lambda: function, like=function)


def compiled_on_demand(importer: Callable[[], Callable[..., None]]) -> "Compiled":
    """For a function whose module imports Numba. `importer` returns it, from a file beside it."""
    return Compiled(importer, like=importer)


class Compiled:
    """Takes numbers, contiguous arrays and named tuples of these, and writes into the arrays."""

    def __init__(self, function: Callable[[], Callable[..., None]], like: Any) -> None:
        self._get_function, self._name = function, f"{like.__module__}.{like.__name__}"
        self._folder = Path(like.__code__.co_filename).parent
        self._entries: dict[Kind, Any] = {}

    def __call__(self, *arguments: Any) -> None:
        self.bound(*arguments)()

    def bound(self, *arguments: Any) -> Callable[[], None]:
        """For many calls with the same arguments, which are then packed only once."""
        kind, block = packed(arguments)
        with _COMPILE_LOCK:
            if kind not in self._entries:
                self._entries[kind] = self._load_or_compile(kind)
        entry = self._entries[kind]
        if not isinstance(entry, machine_code.ENTRY):
            return partial(entry, *arguments)
        # The default keeps the arrays alive.
        return lambda _=arguments: entry(block, block, block)  # type: ignore[misc]

    def _load_or_compile(self, kind: Kind) -> Any:
        def translate() -> bytes:
            return machine_code.translate(self._get_function(), _INLINED_FUNCTIONS, kind)

        if code := cached(self._folder, f"{self._name} {kind}", translate):
            return machine_code.load(code)
        return machine_code.within_numba(self._get_function(), _INLINED_FUNCTIONS)
