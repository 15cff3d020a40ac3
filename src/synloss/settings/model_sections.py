"""The sections of settings that describe the model: network, input, damage and homeostasis."""

from typing import Annotated, Any

from pydantic import Field

from synloss.settings.circuit_file import Description
from synloss.settings.mapping_types import Changes
from synloss.settings.name_types import Flag, Group, Groups, Projections, function, one_of
from synloss.settings.number_types import (
    WIDTH,
    Count,
    Duration,
    Factor,
    Fraction,
    Instant,
    Milliseconds,
    Number,
    Potential,
    Rate,
    TimeConstant,
    TimeSpread,
    Variation,
    Weight,
    Whole,
    in_unit,
)
from synloss.settings.validation import Model


class Architecture(Model):
    size_exc: Annotated[Whole, Field(ge=2, le=200_000)] = 1000
    """Number of excitatory (E) neurons."""
    inh_ratio: Annotated[Number, Field(gt=0, le=100)] = 0.25
    """Number of inhibitory (I) neurons for each E neuron."""
    density: Fraction = 0.1
    """Share of each population that a neuron gets input from."""
    g: Annotated[Number, Field(ge=0, le=1000)] = 6
    """Strength of inhibition: its weights are −g·J."""
    delay: TimeConstant = 1
    """Synaptic delay; a multiple of `simulation.resolution`."""
    weight_cv: Variation = 0
    """Standard deviation of the weights over their mean. Above 0, they are lognormal."""
    delay_spread: TimeSpread = 0
    """Delays are uniform within this distance of `network.delay`; a multiple of the resolution."""
    wiring: Annotated[Any, function(or_table=True)] | None = None
    """[Your own synapses](../docs/networks.md#your-own-wiring), in place of the random ones."""
    circuit: Description = None
    """[A circuit with cell types](../docs/circuits.md), in place of the paper's network."""
    scale: Annotated[Number, Field(gt=0, le=100)] = 1
    """Factor on the sizes of that circuit's populations. Their in-degrees stay."""


class Drive(Model):
    sources: Count = 5
    """Number of Poisson spike trains that drive the network."""
    rate: Rate = 750
    """Rate of each of these trains."""
    weight: Weight = 0.2
    """Peak of the PSP that one of their spikes causes."""
    targets: Annotated[Whole, Field(ge=1)] = 300
    """Number of neurons that share each train."""


class BackgroundInput(Model):
    rate: Rate = 0
    """Rate of a Poisson spike train that each neuron gets for itself, besides the drive."""
    weight: Weight = 0.2
    """Peak of the PSP that one of its spikes causes."""


class StimulusInput(Model):
    frequency: Annotated[float, in_unit("Hz"), Field(ge=0, le=1000)] = 0
    """Frequency of [pulses](../docs/stimuli.md) in every run. At 0 there are none."""
    weight: Potential = 1
    """Peak of the PSP that a pulse causes. A negative one inhibits."""
    targets: Groups = ("E",)
    """Groups whose neurons all get the pulses."""
    spikes: Annotated[Any, function(or_table=True)] | None = None
    """[Your own input spikes](../docs/stimuli.md#your-own-spikes), besides any pulses."""


class Simulation(Model):
    duration: Duration = 10_000
    """Length of a run."""
    resolution: Annotated[Milliseconds, Field(ge=0.001, le=10)] = 0.1
    """The time step, a multiple of 0.001. The paper's neuron fires between the steps too."""


class DamageKeys(Model):
    kind: Annotated[str, one_of("synapses", "neurons", "changes")] = "synapses"
    """What a loss removes: synapses of the projections in `lesion`, or whole neurons. With
    `changes`, only `damage.changes` acts."""
    spread: Annotated[Number, WIDTH, Field(ge=0, lt=1)] = 0
    """How unevenly neurons lose their inputs. At 0, all lose the same share. Otherwise the shares
    have the variance spread·loss·(1 − loss)."""
    populations: Groups = ("E",)
    """Groups in which neurons die."""
    order: Annotated[Any, function("random", "weakest", "strongest")] = "random"
    """[Which synapses are lost first](../docs/networks.md#which-synapses-are-lost)."""
    changes: Changes = {}
    """[Factors on cells and synapses](../docs/damage.md#sick-cells), reached at a loss of 1."""


class Homeostasis(Model):
    mechanism: Annotated[str, one_of("synapses", "threshold")] = "synapses"
    """What the homeostatic factor does: it multiplies the weights of the projections in
    `homeostasis.scales`, or it divides the threshold of the E neurons."""
    scope: Annotated[str, one_of("network", "neuron", "population")] = "network"
    """With `network`, one factor restores the mean rate. With `neuron`, each E neuron has a factor
    that restores its own rate. With `population`, each excitatory population has one."""
    scales: Projections = ("EE",)
    """Projections that the factor multiplies."""
    duration: Duration = 1000
    """Length of each trial run in the search for the factor."""
    tolerance: Fraction = 0.005
    """Relative error of the spike count that ends a search."""
    limit: Factor = 1.2
    """Scenario `limited` keeps the factor from 1/limit to limit."""
    max_evaluations: Count = 12
    """Largest number of trial runs in one search."""
    max_scale: Factor = 128
    """Largest factor that a search tries."""
    epochs: Count = 30
    """Largest number of runs in which neurons adapt their own factors."""
    epoch_duration: Duration | None = None
    """Length of each such run; null takes `simulation.duration`."""
    neuron_tolerance: Fraction = 0.2
    """Relative error allowed in the median neuron's rate after adapting. The population's rate must
    be within half of this."""
    restores: Group = "all"
    """The group of neurons whose mean rate the one factor of scope `network` restores."""
    warmup: Instant = 0
    """Time for which each trial or epoch runs before its spikes count."""


class Perturbation(Model):
    enabled: Flag = True
    """Whether each run gets a twin. Without one, the sensitivity is null."""
    time: Instant = 400
    """When a twin is perturbed. With a drive, the next spike of its source 0 is delayed."""
    shift: Instant = 0.5
    """How much later that spike comes in the twin."""
    scope: Annotated[str, one_of("source", "neuron")] = "source"
    """Who gets that spike late: all targets of the source, or one neuron."""
    repeats: Count = 1
    """[Number of twins](../docs/model.md#several-twins) of each run, perturbed 200 ms apart."""
