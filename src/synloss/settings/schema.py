"""Every setting with its default, meaning and range. config/README.md follows from this."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo

from synloss.settings.kinds import (
    Choice,
    Choices,
    Flag,
    Functions,
    Grid,
    Name,
    Number,
    OrNothing,
    is_nothing,
)
from synloss.settings.names import ENGINE_PACKAGES, PROJECTIONS, SCENARIOS
from synloss.settings.sweeps import Sweep

WEIGHT = Number("mV", least=0, most=1000)
FRACTION = Number(least=0, most=1)
COUNT = Number(least=1, most=10_000, whole=True)
LONGEST_RUN = 1e7  # ms
TIME = Number("ms", least=0.001, most=LONGEST_RUN)
_FROM_REST = "Potentials count from rest: for −50 mV with rest at −65 mV, write 15."

Values = tuple[float, ...]
Weight = Annotated[float, WEIGHT]
Fraction = Annotated[float, FRACTION]
Weights = Annotated[Values, Grid(WEIGHT)]
Losses = Annotated[Values, Grid(FRACTION)]
Projections = Annotated[tuple[str, ...], Choices(PROJECTIONS)]
Time = Annotated[float, TIME]
Instant = Annotated[float, Number("ms", least=0, most=LONGEST_RUN)]
TimeConstant = Annotated[float, Number("ms", least=0.01, most=1000)]
Count = Annotated[int, COUNT]
Index = Annotated[int, Number(least=0, most=1_000_000, whole=True)]
Factor = Annotated[float, Number(least=1, most=1e6)]


def key(default: Any, meaning: str) -> Any:
    return Field(default, description=meaning)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_is_default(cls, value: Any) -> Any:
        return {} if is_nothing(value) else value


class Architecture(Section):
    size_exc: Annotated[int, Number(least=2, most=200_000, whole=True)] = key(
        1000, "Number of excitatory neurons."
    )
    inh_ratio: Annotated[float, Number(above=0, most=100)] = key(
        0.25, "Inhibitory neurons per excitatory one."
    )
    density: Fraction = key(0.1, "Share of each population that projects onto a given neuron.")
    g: Annotated[float, Number(least=0, most=1000)] = key(6, "Inhibitory weights are −g·J.")
    delay: TimeConstant = key(1, "Delay of every synapse; a multiple of the resolution.")


class Neuron(Section):
    tau_m: TimeConstant = key(20, "Membrane time constant.")
    tau_s: TimeConstant = key(2, "Time constant of the synaptic current.")
    tau_ref: TimeConstant = key(2, "Refractory time; a multiple of the resolution.")
    capacitance: Annotated[float, Number("pF", least=0.001, most=1e6)] = key(
        250, "Membrane capacitance. Weights are PSP peaks, so it only sets the scale of currents."
    )
    threshold: Annotated[float, Number("mV", above=0, most=1000, if_negative=_FROM_REST)] = key(
        15, "Spike threshold, relative to rest."
    )
    reset: Annotated[float, Number("mV", least=-1000)] = key(
        0, "Potential after a spike, relative to rest; below the threshold."
    )


class Drive(Section):
    sources: Count = key(5, "Number of Poisson trains.")
    rate: Annotated[float, Number("spikes/s", least=0, most=1e6)] = key(750, "Rate of each train.")
    weight: Weight = key(0.2, "PSP peak of a spike of the drive.")
    targets: Annotated[int, Number(least=1, whole=True)] = key(
        300, "Neurons that share each train; at most all."
    )


class Simulation(Section):
    duration: Time = key(10_000, "Length of a run.")
    resolution: Annotated[float, Number("ms", least=0.001, most=10)] = key(
        0.1, "NEST's step, a multiple of 0.001. Spike times are not bound to it."
    )


class Damage(Section):
    kind: Annotated[str, Choice(("synapses", "neurons"))] = key(
        "synapses", "Whether `loss` is a share of the synapses in `lesion`, or of neurons."
    )
    spread: Annotated[float, Number(least=0, below=1)] = key(
        0, "The shares of synapses that neurons lose have the variance spread·loss·(1 − loss)."
    )
    populations: Annotated[tuple[str, ...], Choices(("E", "I"))] = key(
        ["E"], "Those in which neurons die."
    )


class Homeostasis(Section):
    mechanism: Annotated[str, Choice(("synapses", "threshold"))] = key(
        "synapses", "The factor multiplies the weights in `scales`, or divides the E threshold."
    )
    scope: Annotated[str, Choice(("network", "neuron"))] = key(
        "network",
        "One factor restores the network's rate, or each E neuron's own restores its own.",
    )
    scales: Projections = key(["EE"], "Projections whose weights share the homeostatic factor.")
    duration: Time = key(1000, "Window over which spike counts are matched.")
    tolerance: Fraction = key(0.005, "Relative miss of the count at which the search ends.")
    limit: Factor = key(1.2, "Limited homeostasis keeps the factor between 1/limit and limit.")
    max_evaluations: Count = key(12, "Most trial runs in one search.")
    max_scale: Factor = key(128, "Largest factor that a search tries.")
    epochs: Count = key(30, "With `scope: neuron`: most runs in one adaptation.")
    epoch_duration: Annotated[float | None, OrNothing(TIME)] = key(
        None, "Length of each; null takes `simulation.duration`."
    )
    neuron_tolerance: Fraction = key(
        0.2, "Most that the median neuron may miss its rate by; the population gets half."
    )


class Perturbation(Section):
    time: Instant = key(400, "The first spike of source 0 from this time on is delayed.")
    shift: Instant = key(0.5, "By how much it is delayed.")
    scope: Annotated[str, Choice(("source", "neuron"))] = key(
        "source", "Whether all targets of the source get the delayed spike, or one."
    )


class Analysis(Section):
    fano_bin: Time = key(10, "Bin of the population count for the Fano factor.")
    burst_bin: Time = key(5, "Bin of the population count in which bursts are found.")
    filter_tau: Time = key(20, "Time constant of the filter on spike trains, for S(t).")
    filter_step: Time = key(1, "Interval between samples of S(t).")
    late_window: Time = key(1000, "`sensitivity_late` averages S(t) over this last stretch.")
    runaway_factor: Factor = key(3, "A scaled network above this many intact rates ran away.")
    measures: Annotated[tuple[str, ...], Functions()] = key(
        (), "[Your own measures](../docs/questions.md#your-own-measure), called on every run."
    )


class Stability(Section):
    enabled: Annotated[bool, Flag()] = key(True, "Whether the Lyapunov exponent is measured.")


class Theory(Section):
    weights: Weights = key({"start": 0.05, "stop": 4.95, "step": 0.05}, "J in the mean-field maps.")
    losses: Losses = key({"start": 0, "stop": 0.95, "step": 0.05}, "Loss in the mean-field maps.")
    unspecific_losses: Annotated[Values | None, OrNothing(Grid(FRACTION))] = key(
        None, "Loss in the map for all four projections; null takes `theory.losses`."
    )


class Examples(Section):
    realization: Index = key(0, "The network in the raster and twin figures.")
    weight: Weight = key(1.4, "J of the rasters.")
    loss: Annotated[float, Number(above=0, most=1)] = key(0.3, "Loss of the rasters.")
    stable_weight: Weight = key(0.45, "J of the left twin example.")
    chaotic_weight: Weight = key(1.75, "J of the right twin example.")


class CrossCheck(Section):
    points: Annotated[int, Number(least=0, most=10_000, whole=True)] = key(
        3, "Points of a study on the fast engine that NEST runs again."
    )
    duration: Time = key(2000, "How much of each run is compared, at most.")


class Capacity(Section):
    enabled: Annotated[bool, Flag()] = key(False, "Whether the default target measures memory.")
    weights: Annotated[Values | None, OrNothing(Grid(WEIGHT))] = key(
        None, "Its J; null takes the study's."
    )
    losses: Annotated[Values | None, OrNothing(Grid(FRACTION))] = key(
        None, "Its losses; null takes the study's."
    )
    realizations: Annotated[int | None, OrNothing(COUNT)] = key(
        None, "Its number of networks; null takes the study's."
    )
    duration: Time = key(200_000, "Length of a run.")
    warmup: Instant = key(1000, "Start of the run that is left out.")
    sample_step: Time = key(10, "Interval between samples, and bin of the input counts.")
    delays: Count = key(20, "Number of past bins to reconstruct.")
    filter_tau: Time = key(20, "Time constant of the filter on spike trains.")


class Figures(Section):
    dpi: Annotated[int, Number(least=50, most=1200, whole=True)] = key(200, "Resolution of PNGs.")
    colormap: Annotated[str, Choice(("viridis", "cividis", "magma", "mako", "rocket"))] = key(
        "viridis", "Colours of the maps."
    )
    raster_share: Annotated[float, Number(above=0, most=1)] = key(
        0.1, "Share of the neurons in the raster and twin figures."
    )
    raster_window: Time = key(2000, "Stretch of time in the raster figure.")
    predictor_max_loss: Fraction = key(0.5, "Largest loss in the figure of rate as a predictor.")


def fields(section: type[Section] | None = None) -> Iterator[tuple[str, FieldInfo]]:
    """Every setting, by its dotted key."""
    for name, field in (section or Settings).model_fields.items():
        if isinstance(field.default, Section):
            yield from ((f"{name}.{key}", inner) for key, inner in fields(type(field.default)))
        else:
            yield name, field


def _kinds() -> dict[str, Any]:
    return {name: field.metadata[0] for name, field in fields()}


class Settings(Section):
    study: Annotated[str, Name()] = key("quick", "Outputs go to `results/<study>/`.")
    engine: Annotated[str, Choice(tuple(ENGINE_PACKAGES))] = key("nest", "The simulator.")
    seed: Annotated[int, Number(least=0, most=1e14, whole=True)] = key(
        1, "With a realization's number, it fixes wiring, initial potentials and drive."
    )
    realizations: Count = key(2, "Number of random networks.")
    weights: Weights = key([0.45, 1.4, 3.0], "J, the peak of an excitatory PSP.")
    losses: Losses = key(
        [0, 0.3, 0.6], "Fractions of synapses or neurons removed. 0 is always run."
    )
    scenarios: Annotated[tuple[str, ...], Choices(SCENARIOS)] = key(
        SCENARIOS, "Kinds of homeostasis."
    )
    lesion: Projections = key(["EE"], "Projections that lose synapses; EI is I onto E.")
    batch_width: Weight = key(0, "A job takes all J in an interval this wide; 0 gives one J a job.")
    keep_spikes: Annotated[bool, Flag()] = key(True, "Whether spike files outlast their analysis.")
    sweep: Annotated[dict[str, tuple[Any, ...]], Sweep(_kinds)] = key(
        {}, "[The study runs for every combination](../docs/questions.md#sweeps) of these values."
    )
    network: Architecture = Architecture()
    neuron: Neuron = Neuron()
    drive: Drive = Drive()
    simulation: Simulation = Simulation()
    damage: Damage = Damage()
    homeostasis: Homeostasis = Homeostasis()
    perturbation: Perturbation = Perturbation()
    analysis: Analysis = Analysis()
    stability: Stability = Stability()
    theory: Theory = Theory()
    examples: Examples = Examples()
    cross_check: CrossCheck = CrossCheck()
    capacity: Capacity = Capacity()
    figures: Figures = Figures()


class Point(Section):
    """The arguments of the Python functions."""

    weight: Weight
    loss: Fraction
    scale: Annotated[float, Number(least=0, most=1e6)] = 1.0
    realization: Index
    scenario: Annotated[str, Choice(SCENARIOS)] = "none"


class Axes(Section):
    """The arguments of `synloss.mean_field`."""

    weights: Weights
    losses: Losses
