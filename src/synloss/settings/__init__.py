"""Typed settings, checked before any work starts."""

from synloss.settings.parsing import parse_point, parse_settings
from synloss.settings.schema import Settings

__all__ = ["Settings", "parse_point", "parse_settings"]
