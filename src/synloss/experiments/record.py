"""What the record of an experiment holds, and the phrases that the records share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from synloss.markdown import listed
from synloss.settings import Settings
from synloss.settings.grid import Grid
from synloss.settings.scenarios import LIMITED, NO_HOMEOSTASIS, UNLIMITED

Row = dict[str, Any]
Rows = list[Row]
Frame = Any  # of pandas, which planning does not import
WORDS = {
    NO_HOMEOSTASIS: "without homeostasis",
    LIMITED: "with limited homeostasis",
    UNLIMITED: "with unlimited homeostasis",
}
SPLIT = (
    "The first 60 % of the samples fit it, the next 20 % choose its penalty, and the rest give R²."
)


class Cost(NamedTuple):
    """What a job of one stage takes for each of its weights."""

    duration: float  # ms of one run
    runs: int = 1  # at most
    memory: float = 0  # bytes beside the network; 0 stands for the spikes of one busy run
    engine: str = ""  # if not the study's


@dataclass(frozen=True, eq=False)
class Experiment:
    """One thing that a study does with the model."""

    section: str  # of the settings, with `enabled` and its grid; "" for the steady runs
    table: str  # that joins its jobs. The rule and the script that make it have this name too.
    rows: str  # what that table's rows are, in words
    keys: tuple[str, ...]  # the columns that tell those apart, besides the realization
    # By the name of each stage whose jobs take more than one run of `simulation.duration`.
    costs: Callable[[Settings], Mapping[str, Cost]]
    # Its paragraph of the methods, from its table and the settings of each combination of a sweep.
    methods: Callable[[Frame, Sequence[Settings]], str]
    axis: str = "weight"  # the key that plots run along by default
    derived: tuple[str, ...] = ()  # the tables that follow from its table. A sweep joins these too.
    complaints: Callable[[Settings], Iterable[str]] = lambda _: ()  # settings that rule it out
    cautions: Callable[[Settings], Iterable[str]] = lambda _: ()  # for the opening message
    try_user_code: Callable[[Settings], Any] = lambda _: None  # raises an error if that is unfit
    # Returns the rows of its table that count in means. It also gets the swept keys.
    counted: Callable[[Settings, Frame, list[str]], Frame] = lambda _, rows, __: rows

    def is_enabled(self, settings: Settings) -> bool:
        return not self.section or getattr(settings, self.section).enabled

    def grid(self, settings: Settings) -> Grid:
        return Grid.of(settings, self.section)


def grid_sentence(rows: Frame) -> str:
    """Return the sentence on the realizations, weights, losses and scenarios in a frame."""
    count = rows.realization.nunique()
    losses = f", losses of {listed(sorted(set(rows.loss)))}" if "loss" in rows else ""
    return (
        f"We ran {count} {'realizations' if count > 1 else 'realization'} at J = "
        f"{listed(sorted(set(rows.weight)))} mV{losses}, and the scenarios "
        f"{listed(dict.fromkeys(rows.scenario))}."
    )
