"""The keys of the tasks."""

from typing import Annotated, Any

from pydantic import Field

from synloss.settings.name_types import Flag, Names, functions, some_of
from synloss.settings.names import READOUTS, TARGETS
from synloss.settings.number_types import (
    Count,
    Duration,
    Losses,
    Rate,
    Share,
    Weight,
    Weights,
    Whole,
)
from synloss.settings.validation import Model


class Task(Model):
    enabled: Flag = False
    """Whether a study gives the network [tasks](../docs/tasks.md) too."""
    weights: Weights | None = None
    """J for them; null takes `weights`."""
    losses: Losses | None = None
    """Losses for them; null takes `losses`."""
    realizations: Count | None = None
    """Number of networks for them; null takes `realizations`."""
    targets: Annotated[tuple[Any, ...], functions(*TARGETS)] = TARGETS
    """What a readout has to compute from the stream of bits."""
    readout: Annotated[Names, some_of(*READOUTS)] = READOUTS
    """Which neurons it reads: all, or only those that the stimulus does not reach."""
    step: Duration = 20
    """How long each bit is shown."""
    steps: Annotated[Whole, Field(ge=100, le=10_000_000)] = 5000
    """Number of bits."""
    delays: Count = 8
    """Number of delays, from 0 steps on, after which the readout has to give the target."""
    rate: Rate = 1000
    """Rate of the source that stands for the bit being shown. The other source is silent."""
    weight: Weight = 0.5
    """Peak of the PSP that one of its spikes causes."""
    share: Share = 0.2
    """Share of all neurons that each of the two sources reaches."""
