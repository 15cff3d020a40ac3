"""Late imports that survive an interrupt."""

import signal
import threading
from importlib import import_module
from typing import Any


def whole_import(name: str) -> Any:
    """Return a module. A Ctrl-C during its import takes effect only afterwards.

    NumPy, pandas and their like cannot be imported again after an import that was cut short, so
    every later call in a notebook would fail.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        return import_module(name)
    pending: list[Any] = []
    signal.signal(signal.SIGINT, lambda *arguments: pending.append(arguments))
    try:
        return import_module(name)
    finally:
        signal.signal(signal.SIGINT, handler)
        for arguments in pending[:1]:
            handler(*arguments)
