"""The sections of settings that say what a study does with the model: experiments and figures."""

from typing import Any

from synloss.settings import course_kinds, kinds, recording_kinds
from synloss.settings.names import READOUTS, SIGNALS, TARGETS
from synloss.settings.number_kinds import GridValue, Number
from synloss.settings.quantities import (
    COUNT,
    DURATION,
    FACTOR,
    FRACTION,
    INDEX,
    INSTANT,
    LOSSES,
    ONE_WEIGHT,
    WEIGHT,
    WEIGHTS,
    Names,
    Numbers,
)
from synloss.settings.scenarios import SCENARIOS
from synloss.settings.sections import Section, key


class Analysis(Section):
    fano_bin: float = key(10, DURATION)
    """Width of the bins of spike counts for the Fano factor."""
    burst_bin: float = key(5, DURATION)
    """Width of the bins of spike counts for finding bursts."""
    filter_tau: float = key(20, DURATION)
    """Time constant of the filter that smooths spike trains for the sensitivity."""
    filter_step: float = key(1, DURATION)
    """Interval between samples of the sensitivity S(t)."""
    late_window: float = key(1000, DURATION)
    """Length of the run's end over which `sensitivity_late` averages S(t)."""
    runaway_factor: float = key(3, FACTOR)
    """A run with homeostasis is a runaway above this many times the intact rate."""
    measures: Names = key((), kinds.Functions("[lfp, mine.py:burstiness]", SIGNALS))
    """Further measures: [ours](../docs/signals.md), and
    [your own](../docs/questions.md#your-own-measure)."""
    warmup: float = key(0, INSTANT)
    """Length of the run's start that the measures of activity leave out."""
    avalanche_bin: float = key(4, DURATION)
    """Width of the bins of spike counts for the measure `avalanches`."""


class Stability(Section):
    enabled: bool = key(True, kinds.Flag())
    """Whether to measure the Lyapunov exponent of each run."""


class Theory(Section):
    enabled: bool = key(True, kinds.Flag())
    """Whether a study solves the mean-field theory too."""
    weights: Numbers = key({"start": 0.05, "stop": 4.95, "step": 0.05}, WEIGHTS)
    """Values of J in the theory's maps."""
    losses: Numbers = key({"start": 0, "stop": 0.95, "step": 0.05}, LOSSES)
    """Losses in the theory's maps."""
    unspecific_losses: Numbers | None = key(None, kinds.OrNothing(LOSSES))
    """Losses in the map in which all four projections lose synapses; null takes `theory.losses`."""


class Examples(Section):
    enabled: bool = key(True, kinds.Flag())
    """Whether a study makes the raster and twin figures, which need runs of their own."""
    realization: int = key(0, INDEX)
    """The network that the raster and twin figures show."""
    weight: float = key(1.4, ONE_WEIGHT)
    """J in the raster figure."""
    loss: float = key(0.3, GridValue(above=0, most=1))
    """Loss in the raster figure."""
    stable_weight: float = key(0.45, ONE_WEIGHT)
    """J in the left half of the twin figure."""
    chaotic_weight: float = key(1.75, ONE_WEIGHT)
    """J in the right half of the twin figure."""


class CrossCheck(Section):
    points: int = key(3, Number(least=0, most=10_000, whole=True))
    """Number of the fast engine's runs that NEST repeats, to check them."""
    duration: float = key(2000, DURATION)
    """How much of each such run is compared, at most."""


class ExperimentSection(Section):
    """The keys of a further experiment. They have an effect only if its key `enabled` is set."""


class Capacity(ExperimentSection):
    enabled: bool = key(False, kinds.Flag())
    """Whether a study measures the memory capacity too."""
    weights: Numbers | None = key(None, kinds.OrNothing(WEIGHTS))
    """J for it; null takes `weights`."""
    losses: Numbers | None = key(None, kinds.OrNothing(LOSSES))
    """Losses for it; null takes `losses`."""
    realizations: int | None = key(None, kinds.OrNothing(COUNT))
    """Number of networks for it; null takes `realizations`."""
    duration: float = key(200_000, DURATION)
    """Length of a run for the memory capacity."""
    warmup: float = key(1000, INSTANT)
    """Length of the run's start that is left out."""
    sample_step: float = key(10, DURATION)
    """Interval between samples of the activity, and width of the input's bins."""
    delays: int = key(20, COUNT)
    """Number of past bins of the input that the readout reconstructs."""
    filter_tau: float = key(20, DURATION)
    """Time constant of the filter that smooths spike trains."""


class Course(ExperimentSection):
    enabled: bool = key(False, kinds.Flag())
    """Whether a study follows [the disease in time](../docs/course.md) too."""
    weights: Numbers = key([1.4], WEIGHTS)
    """Values of J for it."""
    years: float = key(20, course_kinds.SPAN)
    """Length of a course; a multiple of `course.step`."""
    step: float = key(0.1, course_kinds.SPAN)
    """Time between two runs of a course; at most a fifth of `course.tau`."""
    window: float = key(2000, DURATION)
    """Length of each of these runs."""
    loss_rate: float = key(0.05, course_kinds.LOSS_RATE)
    """Rate of loss: about this share of the remaining synapses is lost each year."""
    tau: float = key(1, course_kinds.SPAN)
    """Time constant of homeostasis."""
    excitability: dict[float, float] = key(
        {0: 1}, course_kinds.Schedule(Number(least=0.01, most=100))
    )
    """Divisor of the E neurons' threshold, by year. It is linear between, and constant after."""
    toxicity: float = key(0, Number(least=0, most=1000))
    """How much hyperactivity speeds up the loss: at twice the healthy rate, by 1 + toxicity."""
    treatments: dict[str, dict[str, Any]] = key({}, course_kinds.Treatments())
    """[Treatments](../docs/course.md#treatments), each of which gets a course of its own."""
    treated: Names = key(SCENARIOS, kinds.Choices(SCENARIOS))
    """Scenarios that get the treatments. The others run untreated only."""


class Task(ExperimentSection):
    enabled: bool = key(False, kinds.Flag())
    """Whether a study gives the network [tasks](../docs/tasks.md) too."""
    weights: Numbers | None = key(None, kinds.OrNothing(WEIGHTS))
    """J for them; null takes `weights`."""
    losses: Numbers | None = key(None, kinds.OrNothing(LOSSES))
    """Losses for them; null takes `losses`."""
    realizations: int | None = key(None, kinds.OrNothing(COUNT))
    """Number of networks for them; null takes `realizations`."""
    targets: Names = key(TARGETS, kinds.Functions("[xor, mine.py:majority]", TARGETS))
    """What a readout has to compute from the stream of bits."""
    readout: Names = key(READOUTS, kinds.Choices(READOUTS))
    """Which neurons it reads: all, or only those that the stimulus does not reach."""
    step: float = key(20, DURATION)
    """How long each bit is shown."""
    steps: int = key(5000, Number(least=100, most=10_000_000, whole=True))
    """Number of bits."""
    delays: int = key(8, COUNT)
    """Number of delays, from 0 steps on, after which the readout has to give the target."""
    rate: float = key(1000, Number("spikes/s", least=0, most=1e6))
    """Rate of the source that stands for the bit being shown. The other source is silent."""
    weight: float = key(0.5, WEIGHT)
    """Peak of the PSP that one of its spikes causes."""
    share: float = key(0.2, Number(above=0, most=1))
    """Share of all neurons that each of the two sources reaches."""


class Recordings(Section):
    table: str | None = key(None, kinds.OrNothing(recording_kinds.TableFile()))
    """[Your recordings](../docs/recordings.md), with a row for each, to compare the study with."""
    control: str = key("control", recording_kinds.Text())
    """The value in its column `condition` that stands for the intact network."""
    measures: Names = key(["rate", "cv"], recording_kinds.Comparable())
    """What is compared."""
    types: dict[str, str] = key({}, recording_kinds.UnitTypes())
    """The groups that the labels of your units stand for, as in `{RS: E, FS: PV}`."""


class Figures(Section):
    dpi: int = key(200, Number(least=50, most=1200, whole=True))
    """Dots per inch of the PNG files."""
    colormap: str = key("viridis", kinds.Choice(("viridis", "cividis", "magma", "mako", "rocket")))
    """Colours of the maps."""
    raster_share: float = key(0.1, Number(above=0, most=1))
    """Share of the neurons shown in the raster and twin figures."""
    raster_window: float = key(2000, DURATION)
    """Length of time that the raster figure shows."""
    predictor_max_loss: float = key(0.5, FRACTION)
    """Largest loss in the figure `rate_predictor`."""
