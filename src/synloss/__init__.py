"""Synapse loss and firing rate homeostasis in a spiking network."""

from synloss.api import SNAKEFILE, calibrate, load, mean_field, measure, simulate, to_neo
from synloss.errors import SettingsError

__version__ = "1.2.0.dev0"
__all__ = [
    "SNAKEFILE",
    "SettingsError",
    "__version__",
    "calibrate",
    "load",
    "mean_field",
    "measure",
    "simulate",
    "to_neo",
]
