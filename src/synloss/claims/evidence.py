"""What a claim is, and what it is checked against."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from synloss.claims.coverage import other_model
from synloss.claims.verdicts import Bound, judge
from synloss.settings.scenarios import INTACT, NO_HOMEOSTASIS, UNLIMITED
from synloss.settings.schema import Settings


class NoTheoryError(Exception):
    """A claim has asked for the theory, which the study leaves out."""


@dataclass(frozen=True)
class Evidence:
    """A study's settings and the tables that its claims are checked against.

    `theory_unspecific` is the theory when all four projections lose synapses. `theory_at_runs` is
    the theory at the grid points that were simulated.
    """

    settings: Settings
    runs: pd.DataFrame
    theories: Mapping[str, pd.DataFrame]  # by the table's name; empty if `theory.enabled` is false

    def theory(self, name: str = "theory") -> pd.DataFrame:
        """Return one of the theory's tables."""
        if name not in self.theories:
            raise NoTheoryError
        return self.theories[name]


@dataclass(frozen=True)
class Claim:
    """A statement, with the quantity that tests it and the bound within which it holds."""

    name: str
    statement: str
    quantity: str  # what is measured, in words
    bound: Bound
    measure: Callable[[Evidence], pd.DataFrame]  # returns the groups that `judge` takes
    lesion: tuple[str, ...] | None = ("EE",)  # projections that lose synapses; None for any
    needs_scaling: bool = True  # whether homeostasis must scale those same projections
    # "paper": a claim of the paper, over its range and by its method. "finding": our own question.
    # "constant": a number of the paper's curve fit, which says nothing about a network.
    kind: str = "paper"
    context: Callable[[Evidence], str] | None = None  # a remark, if the verdict alone misleads

    def check(self, evidence: Evidence) -> dict[str, Any]:
        """Return this claim's row of the claims table. If untested, `where` gives the reason."""
        row = {
            "name": self.name,
            "claim": self.statement,
            "criterion": f"{self.quantity}: {self.bound}",
            "verdict": "not tested",
            "marginal": False,
            "cells": 0,
            "cells_failing": 0,
            "where": "no point of the grid decides it",
            "kind": self.kind,
            "context": "",
        }
        if reason := self._why_not_applicable(evidence.settings):
            return row | {"where": reason}
        try:
            groups = self.measure(evidence).dropna(subset="value")
        except NoTheoryError:
            return row | {"where": "needs the theory, and theory.enabled is false"}
        if groups.empty:
            return row
        context = self.context(evidence) if self.context else ""
        return row | judge(groups, self.bound) | {"context": context}

    def _why_not_applicable(self, settings: Settings) -> str:
        """Return why the claim is not about a study with these settings, or "" if it is."""
        scenario = UNLIMITED if self.needs_scaling else NO_HOMEOSTASIS
        if setting := other_model(settings, scenario if self.lesion else INTACT):
            return f"is not about {setting}"
        if self.lesion is None:
            return ""
        scaled = not self.needs_scaling or tuple(settings.homeostasis.scales) == self.lesion
        fits = tuple(settings.lesion) == self.lesion and scaled
        return "" if fits else f"needs {'+'.join(self.lesion)} as lesion and scaling"
