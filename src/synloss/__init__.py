"""Synapse loss and firing rate homeostasis in a spiking network."""

import gc
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from synloss.errors import SettingsError

if TYPE_CHECKING:
    from synloss.api.diagnosis import diagnose
    from synloss.api.frames import to_neo
    from synloss.api.functions import (
        calibrate,
        course,
        load,
        mean_field,
        measure,
        measure_recording,
        simulate,
        synapses,
        task,
    )

__version__ = "1.4.0"
__all__ = ["SNAKEFILE", "SettingsError", "__version__", "calibrate", "course", "diagnose", "load"]
__all__ += ["mean_field", "measure", "measure_recording", "simulate", "synapses", "task", "to_neo"]

_IMPORTED_AT = time.time()  # a file that has changed since may differ from its module in memory
_PACKAGE = Path(__file__).parent
# A wheel carries the workflow; an editable install finds it in the checkout.
_HOME = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = str(_HOME / "Snakefile")
# In a job's script, the imports to come make many objects, and none of them is garbage.
if hasattr(sys.modules.get("__main__"), "snakemake"):
    gc.set_threshold(100_000)


def __getattr__(name: str) -> Any:
    """Import the functions on first use: every job imports this package, and few need pandas."""
    if name not in __all__:
        raise AttributeError(f"module 'synloss' has no attribute {name!r}")
    module = {"diagnose": "diagnosis", "to_neo": "frames"}.get(name, "functions")
    return getattr(import_module(f"synloss.api.{module}"), name)


def __dir__() -> list[str]:
    return __all__
