"""Every setting with its default, range and meaning. The table in config/README.md follows."""

from typing import Any

from synloss.settings import course_kinds, kinds
from synloss.settings.names import PROJECTIONS, READOUTS, RECORDINGS, TARGETS
from synloss.settings.neuron_models import MODELS
from synloss.settings.number_kinds import Grid, GridValue, Number, Parameters, Spread
from synloss.settings.scenarios import INTACT, SCENARIOS
from synloss.settings.sections import Section, key, keys_of, section, values_of

ENGINES = ("nest", "fast")  # the folders of synloss.engines
AUTO = "auto"

LONGEST_RUN = 1e7  # ms
WEIGHT = Number("mV", least=0, most=1000)
FRACTION = Number(least=0, most=1)
COUNT = Number(least=1, most=10_000, whole=True)
INDEX = Number(least=0, most=1_000_000, whole=True)
FACTOR = Number(least=1, most=1e6)
DURATION = Number("ms", least=0.001, most=LONGEST_RUN)
INSTANT = Number("ms", least=0, most=LONGEST_RUN)
TIME_CONSTANT = Number("ms", least=0.01, most=1000)
ONE_WEIGHT, ONE_LOSS = GridValue("mV", least=0, most=1000), GridValue(least=0, most=1)
WEIGHTS, LOSSES = Grid(WEIGHT), Grid(FRACTION)
_FROM_REST = "Potentials count from rest: for −50 mV with rest at −65 mV, write 15."
_THRESHOLD = Number("mV", above=0, most=1000, if_negative=_FROM_REST)
_CAPACITANCE, _RESET = Number("pF", least=0.001, most=1e6), Number("mV", least=-1000)
_MODEL = kinds.OrNothing(kinds.Choice(tuple(MODELS)))
_WIRING = kinds.Function("mine.py:clustered or synapses.csv", suffixes=(".csv", ".parquet"))

Numbers = tuple[float, ...]
Names = tuple[str, ...]


class Architecture(Section):
    size_exc: int = key(1000, Number(least=2, most=200_000, whole=True))
    """Number of excitatory (E) neurons."""
    inh_ratio: float = key(0.25, Number(above=0, most=100))
    """Number of inhibitory (I) neurons for each E neuron."""
    density: float = key(0.1, FRACTION)
    """Share of each population that a neuron gets input from."""
    g: float = key(6, Number(least=0, most=1000))
    """Strength of inhibition: its weights are −g·J."""
    delay: float = key(1, TIME_CONSTANT)
    """Synaptic delay; a multiple of `simulation.resolution`."""
    weight_cv: float = key(0, Spread(least=0, most=10))
    """Standard deviation of the weights over their mean. Above 0, they are lognormal."""
    delay_spread: float = key(0, Spread("ms", least=0, most=1000))
    """Delays are uniform within this distance of `network.delay`; a multiple of the resolution."""
    wiring: Any = key(None, kinds.OrNothing(_WIRING))
    """[Your own synapses](../docs/networks.md#your-own-wiring), in place of the random ones."""


class InhibitoryNeuron(Section):
    model: str | None = key(None, _MODEL)
    """Model of the I neurons; null takes `neuron.model`."""
    parameters: dict[str, Any] = key({}, Parameters())
    """Their further parameters, added to `neuron.parameters` if the model is the same."""
    tau_m: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Their membrane time constant; null takes that of `neuron`, here and below."""
    tau_s: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Time constant of their synaptic currents."""
    tau_ref: float | None = key(None, kinds.OrNothing(TIME_CONSTANT))
    """Their refractory time."""
    capacitance: float | None = key(None, kinds.OrNothing(_CAPACITANCE))
    """Their membrane capacitance."""
    threshold: float | None = key(None, kinds.OrNothing(_THRESHOLD))
    """Their spike threshold, from rest."""
    reset: float | None = key(None, kinds.OrNothing(_RESET))
    """Their potential after a spike, from rest."""


class Neuron(Section):
    tau_m: float = key(20, TIME_CONSTANT)
    """Membrane time constant."""
    tau_s: float = key(2, TIME_CONSTANT)
    """Time constant of the synaptic current."""
    tau_ref: float = key(2, TIME_CONSTANT)
    """Refractory time; a multiple of the resolution."""
    capacitance: float = key(250, _CAPACITANCE)
    """Membrane capacitance. Weights are in mV, so in the paper's neuron it changes no spike."""
    threshold: float = key(15, _THRESHOLD)
    """Spike threshold, from rest."""
    reset: float = key(0, _RESET)
    """Potential after a spike, from rest."""
    model: str | None = key(None, _MODEL)
    """[One of NEST's neuron models](../docs/networks.md#other-neurons); null is the paper's."""
    parameters: dict[str, Any] = key({}, Parameters())
    """Further parameters of that model, in NEST's names and units."""
    inhibitory: InhibitoryNeuron = section(InhibitoryNeuron)


class Drive(Section):
    sources: int = key(5, COUNT)
    """Number of Poisson spike trains that drive the network."""
    rate: float = key(750, Number("spikes/s", least=0, most=1e6))
    """Rate of each of these trains."""
    weight: float = key(0.2, WEIGHT)
    """Peak of the PSP that one of their spikes causes."""
    targets: int = key(300, Number(least=1, whole=True))
    """Number of neurons that share each train."""


class Background(Section):
    rate: float = key(0, Number("spikes/s", least=0, most=1e6))
    """Rate of a Poisson spike train that each neuron gets for itself, besides the drive."""
    weight: float = key(0.2, WEIGHT)
    """Peak of the PSP that one of its spikes causes."""


class Simulation(Section):
    duration: float = key(10_000, DURATION)
    """Length of a run."""
    resolution: float = key(0.1, Number("ms", least=0.001, most=10))
    """NEST's time step, a multiple of 0.001. Spike times are not rounded to it."""


class Damage(Section):
    kind: str = key("synapses", kinds.Choice(("synapses", "neurons")))
    """What a loss removes: synapses of the projections in `lesion`, or whole neurons."""
    spread: float = key(0, Spread(least=0, below=1))
    """How unevenly neurons lose their inputs. At 0, all lose the same share. Otherwise the shares
    have the variance spread·loss·(1 − loss)."""
    populations: Names = key(["E"], kinds.Choices(("E", "I")))
    """Populations in which neurons die."""
    order: Any = key(
        "random", kinds.Function("mine.py:plaques", ("random", "weakest", "strongest"))
    )
    """[Which synapses are lost first](../docs/networks.md#which-synapses-are-lost)."""


class Homeostasis(Section):
    mechanism: str = key("synapses", kinds.Choice(("synapses", "threshold")))
    """What the homeostatic factor does: it multiplies the weights of the projections in
    `homeostasis.scales`, or it divides the threshold of the E neurons."""
    scope: str = key("network", kinds.Choice(("network", "neuron")))
    """With `network`, one factor restores the mean rate. With `neuron`, each E neuron has a factor
    that restores its own rate."""
    scales: Names = key(["EE"], kinds.Choices(PROJECTIONS))
    """Projections that the factor multiplies."""
    duration: float = key(1000, DURATION)
    """Length of each trial run in the search for the factor."""
    tolerance: float = key(0.005, FRACTION)
    """Relative error of the spike count that ends a search."""
    limit: float = key(1.2, FACTOR)
    """Scenario `limited` keeps the factor from 1/limit to limit."""
    max_evaluations: int = key(12, COUNT)
    """Largest number of trial runs in one search."""
    max_scale: float = key(128, FACTOR)
    """Largest factor that a search tries."""
    epochs: int = key(30, COUNT)
    """Largest number of runs in which neurons adapt their own factors."""
    epoch_duration: float | None = key(None, kinds.OrNothing(DURATION))
    """Length of each such run; null takes `simulation.duration`."""
    neuron_tolerance: float = key(0.2, FRACTION)
    """Relative error allowed in the median neuron's rate after adapting. The population's rate must
    be within half of this."""


class Perturbation(Section):
    time: float = key(400, INSTANT)
    """A run's twin delays the first spike of drive source 0 from this time on."""
    shift: float = key(0.5, INSTANT)
    """How much later that spike comes in the twin."""
    scope: str = key("source", kinds.Choice(("source", "neuron")))
    """Who gets that spike late: all targets of the source, or one neuron."""
    repeats: int = key(1, COUNT)
    """[Number of twins](../docs/model.md#several-twins) of each run, perturbed 200 ms apart."""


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
    measures: Names = key((), kinds.Functions("[lfp, mine.py:burstiness]", RECORDINGS))
    """Further measures: [ours](../docs/recordings.md), and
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


class Capacity(Section):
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


class Course(Section):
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
    treatments: dict[str, dict[str, float]] = key({}, course_kinds.Treatments())
    """[Treatments](../docs/course.md#treatments), each of which gets a course of its own."""
    treated: Names = key(SCENARIOS, kinds.Choices(SCENARIOS))
    """Scenarios that get the treatments. The others run untreated only."""


class Task(Section):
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


class Settings(Section):
    study: str = key("quick", kinds.Name())
    """Name of the study. Its outputs go to `results/<study>/`."""
    engine: str = key("nest", kinds.Choice((*ENGINES, AUTO)))
    """[The simulator](../docs/engines.md). `auto` takes `fast` where that can run the network."""
    seed: int = key(1, Number(least=0, most=1e14, whole=True))
    """Seed of all random choices."""
    realizations: int = key(2, COUNT)
    """Number of random networks."""
    weights: Numbers = key([0.45, 1.4, 3.0], WEIGHTS)
    """Values of J, the peak of an excitatory PSP, to simulate."""
    losses: Numbers = key([0, 0.3, 0.6], LOSSES)
    """Fractions of synapses or neurons to remove. 0 is always run too."""
    scenarios: Names = key(SCENARIOS, kinds.Choices(SCENARIOS))
    """How much homeostasis follows a loss."""
    lesion: Names = key(["EE"], kinds.Choices(PROJECTIONS))
    """Projections that lose synapses. EI runs from I onto E."""
    batch_width: float = key(0, WEIGHT)
    """One job runs all J within an interval this wide. At 0, each J has its own job."""
    keep_spikes: bool = key(True, kinds.Flag())
    """Whether to keep the spike files after their analysis."""
    sweep: dict[str, Any] = key({}, kinds.Sweep())
    """[Runs the study for every combination](../docs/questions.md#sweeps) of these values."""
    network: Architecture = section(Architecture)
    neuron: Neuron = section(Neuron)
    drive: Drive = section(Drive)
    background: Background = section(Background)
    simulation: Simulation = section(Simulation)
    damage: Damage = section(Damage)
    homeostasis: Homeostasis = section(Homeostasis)
    perturbation: Perturbation = section(Perturbation)
    analysis: Analysis = section(Analysis)
    stability: Stability = section(Stability)
    theory: Theory = section(Theory)
    examples: Examples = section(Examples)
    cross_check: CrossCheck = section(CrossCheck)
    capacity: Capacity = section(Capacity)
    course: Course = section(Course)
    task: Task = section(Task)
    figures: Figures = section(Figures)


KEYS, DEFAULTS = keys_of(Settings), values_of(Settings())


class Arguments(Section):
    """The arguments of the Python functions, which are checked like settings."""

    weight: float = key(0, ONE_WEIGHT)
    loss: float = key(0, ONE_LOSS)
    scale: float = key(1, Number(least=0, most=1e6))
    realization: int = key(0, INDEX)
    scenario: str = key(SCENARIOS[0], kinds.Choice((*SCENARIOS, INTACT)))
    weights: Numbers = key(0, WEIGHTS)
    losses: Numbers = key(0, LOSSES)
