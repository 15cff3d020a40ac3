"""The sections of settings that say how steady runs are analysed, checked and shown."""

from typing import Annotated, Any

from pydantic import Field

from synloss.settings.name_types import Flag, functions, one_of
from synloss.settings.names import SIGNALS
from synloss.settings.number_types import (
    ROUNDED,
    Duration,
    Factor,
    Fraction,
    GridWeight,
    Index,
    Instant,
    Losses,
    Number,
    Share,
    Weights,
    Whole,
)
from synloss.settings.validation import Model

_THEORY_WEIGHTS: Any = {"start": 0.05, "stop": 4.95, "step": 0.05}
_THEORY_LOSSES: Any = {"start": 0, "stop": 0.95, "step": 0.05}


class Analysis(Model):
    fano_bin: Duration = 10
    """Width of the bins of spike counts for the Fano factor."""
    burst_bin: Duration = 5
    """Width of the bins of spike counts for finding bursts."""
    filter_tau: Duration = 20
    """Time constant of the filter that smooths spike trains for the sensitivity."""
    filter_step: Duration = 1
    """Interval between samples of the sensitivity S(t)."""
    late_window: Duration = 1000
    """Length of the run's end over which `sensitivity_late` averages S(t)."""
    runaway_factor: Factor = 3
    """A run with homeostasis is a runaway above this many times the intact rate."""
    measures: Annotated[tuple[Any, ...], functions(*SIGNALS)] = ()
    """Further measures: [ours](../docs/signals.md), and
    [your own](../docs/questions.md#your-own-measure)."""
    warmup: Instant = 0
    """Length of the run's start that the measures of activity leave out."""
    avalanche_bin: Duration = 4
    """Width of the bins of spike counts for the measure `avalanches`."""


class Stability(Model):
    enabled: Flag = True
    """Whether to measure the Lyapunov exponent of each run."""


class Theory(Model):
    enabled: Flag = True
    """Whether a study solves the mean-field theory too."""
    weights: Weights = _THEORY_WEIGHTS
    """Values of J in the theory's maps."""
    losses: Losses = _THEORY_LOSSES
    """Losses in the theory's maps."""
    unspecific_losses: Losses | None = None
    """Losses in the map in which all four projections lose synapses; null takes `theory.losses`."""


class Examples(Model):
    enabled: Flag = True
    """Whether a study makes the raster and twin figures, which need runs of their own."""
    realization: Index = 0
    """The network that the raster and twin figures show."""
    weight: GridWeight = 1.4
    """J in the raster figure."""
    loss: Annotated[Number, ROUNDED, Field(gt=0, le=1)] = 0.3
    """Loss in the raster figure."""
    stable_weight: GridWeight = 0.45
    """J in the left half of the twin figure."""
    chaotic_weight: GridWeight = 1.75
    """J in the right half of the twin figure."""


class CrossCheck(Model):
    points: Annotated[Whole, Field(ge=0, le=10_000)] = 3
    """Number of the fast engine's runs that NEST repeats, to check them."""
    duration: Duration = 2000
    """How much of each such run is compared, at most."""


class Figures(Model):
    dpi: Annotated[Whole, Field(ge=50, le=1200)] = 200
    """Dots per inch of the PNG files."""
    colormap: Annotated[str, one_of("viridis", "cividis", "magma", "mako", "rocket")] = "viridis"
    """Colours of the maps."""
    raster_share: Share = 0.1
    """Share of the neurons shown in the raster and twin figures."""
    raster_window: Duration = 2000
    """Length of time that the raster figure shows."""
    predictor_max_loss: Fraction = 0.5
    """Largest loss in the figure `rate_predictor`."""
