"""What a claim is, and what it is checked against."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from synloss.settings import Settings
from synloss.settings.model import departure
from synloss.settings.scenarios import INTACT, NO_HOMEOSTASIS, UNLIMITED
from synloss.statistics.changes import ALL_OR_NOTHING
from synloss.statistics.claims.verdicts import Bound, judge, judge_for_some, realizations_needed

NO_POINT = "no point of the grid decides it"
_UNTESTED = {"verdict": "not tested", "marginal": False, "cells": 0, "cells_failing": 0}
# By table: what makes it, and its section of the settings. All other tables are the theory's.
_SOURCES = {"course_onset": ("course", "course"), "tasks": ("tasks", "task")}
# These settings may take any value, and the model is still the paper's.
_ANY_VALUE = """seed lesion
    network.size_exc network.inh_ratio network.density network.g network.delay
    neuron.tau_m neuron.tau_s neuron.tau_ref neuron.capacitance neuron.threshold neuron.reset
    drive.sources drive.rate drive.weight drive.targets simulation.duration simulation.resolution
    perturbation.enabled perturbation.time perturbation.shift perturbation.scope
    perturbation.repeats homeostasis.scales homeostasis.limit homeostasis.max_scale
    homeostasis.duration homeostasis.tolerance homeostasis.max_evaluations
    homeostasis.warmup""".split()


class NotTestedError(Exception):
    """A claim cannot be put to this study. The message says why."""


@dataclass
class Evidence:
    """A study's settings and the tables that its claims are checked against.

    `theory_unspecific` is the theory when all four projections lose synapses. `theory_at_runs` is
    the theory at the grid points that were simulated. Rows at J = 0 are dropped from all tables:
    that control has no synapses to lose, so no claim is about it.
    """

    settings: Settings
    runs: pd.DataFrame
    tables: Mapping[str, pd.DataFrame]  # the theory's and others by name, if the study has them
    by_weight: bool = False  # whether groups keep the weights apart, and do not pool them

    def __post_init__(self) -> None:
        def without_control(table: pd.DataFrame) -> pd.DataFrame:
            return table[table.weight > 0].reset_index(drop=True) if "weight" in table else table

        self.runs = without_control(self.runs)
        self.tables = {name: without_control(table) for name, table in self.tables.items()}

    def grouping(self, by: Sequence[str]) -> list[str]:
        """Return the columns that define groups, for a claim that names these."""
        return [*by, "weight"] if self.by_weight else [*by]

    def require(self, measure: str) -> None:
        """Leave a claim untested if it needs the sensitivity, and the study has no twins."""
        if measure in ALL_OR_NOTHING and not self.settings.perturbation.enabled:
            raise NotTestedError("needs the twins, and perturbation.enabled is false")

    def table(self, name: str) -> pd.DataFrame:
        """Return one of the further tables."""
        if name not in self.tables:
            what, section = _SOURCES.get(name, ("theory", "theory"))
            raise NotTestedError(f"needs the {what}, and {section}.enabled is false")
        return self.tables[name]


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
    # "conjecture": what the paper supposes, and does not simulate.
    kind: str = "paper"
    context: Callable[[Evidence], str] | None = None  # a remark, if the verdict alone misleads
    for_some: bool = False  # whether one group within the bound is enough; the bound has one end

    def check(self, evidence: Evidence) -> dict[str, Any]:
        """Return this claim's row of the claims table. If untested, `where` gives the reason."""
        row: dict[str, Any] = {"name": self.name, "claim": self.statement, "kind": self.kind}
        row |= {"criterion": f"{self.quantity}: {self.bound}", "context": ""}
        row |= {"least": self.bound.low, "most": self.bound.high}
        try:
            groups = self.groups(evidence)
        except NotTestedError as reason:
            return row | _UNTESTED | {"where": str(reason)}
        row |= (judge_for_some if self.for_some else judge)(groups, self.bound)
        if row["verdict"] == "inconclusive":
            bound = self.bound.opposite() if self.for_some else self.bound
            row["realizations_needed"] = realizations_needed(groups, bound)
        return row | {"context": self.context(evidence) if self.context else ""}

    def groups(self, evidence: Evidence) -> pd.DataFrame:
        """Return the groups that have a value. Raise NotTestedError if there are none."""
        settings, scenario = evidence.settings, UNLIMITED if self.needs_scaling else NO_HOMEOSTASIS
        if setting := other_model(settings, scenario if self.lesion else INTACT):
            raise NotTestedError(f"is not about {setting}")
        if self.lesion:  # otherwise these keys may be idle, and so not in the recipe
            scaled = settings.homeostasis.scales if self.needs_scaling else settings.lesion
            if not tuple(settings.lesion) == tuple(scaled) == self.lesion:
                raise NotTestedError(f"needs {'+'.join(self.lesion)} as lesion and scaling")
        if (groups := self.measure(evidence).dropna(subset="value")).empty:
            raise NotTestedError(NO_POINT)
        return groups


def other_model(settings: Settings, scenario: str) -> str:
    """Return the setting that makes this scenario another model than the paper's, or ""."""
    return departure(settings, scenario, _ANY_VALUE)
