"""All settings, each with its type, default and meaning.

After a change to any, run `python docs/key_table.py`. It renews defaults.json and config/README.md.
"""

import numbers
import re
from typing import Annotated, Any, NamedTuple
from unicodedata import category

from pydantic import Field

from synloss.settings.experiments.atlas import AtlasKeys
from synloss.settings.experiments.capacity import Capacity
from synloss.settings.experiments.course import Course
from synloss.settings.experiments.recordings import Recordings
from synloss.settings.experiments.task import Task
from synloss.settings.model_sections import (
    Architecture,
    BackgroundInput,
    DamageKeys,
    Drive,
    Homeostasis,
    Perturbation,
    Simulation,
    StimulusInput,
)
from synloss.settings.name_types import Flag, Names, Projections, Scenarios, one_of
from synloss.settings.names import AUTO, ENGINES
from synloss.settings.neuron_sections import Neuron
from synloss.settings.number_types import (
    Count,
    GridLoss,
    GridWeight,
    Index,
    Instant,
    Losses,
    Number,
    Weight,
    Weights,
    Whole,
    in_unit,
)
from synloss.settings.scenarios import INTACT, SCENARIOS
from synloss.settings.study_sections import (
    Analysis,
    CrossCheck,
    Examples,
    Figures,
    Stability,
    Theory,
)
from synloss.settings.validation import Model, Spelling, noted


def _folder_name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise ValueError
    name = str(value).strip()
    if "/" in name or "\\" in name:
        raise ValueError("It names one folder in results/, so it cannot be a path.")
    # Accents and vowel signs may be characters of their own, and some scripts need joiners.
    bare = "".join("_" if category(c)[0] == "M" or c in "\u200c\u200d" else c for c in name)
    if not re.fullmatch(r"[^\W_][\w .+-]{0,59}", bare):
        raise ValueError
    return name


_A_NAME = "up to 60 letters, digits, spaces and . _ + -, starting with a letter or digit"
_A_SWEEP = "a list of values for each of some keys of the model, or a list of combinations"
StudyName = Annotated[str, Spelling(_folder_name, allowed=_A_NAME)]
Sweep = Annotated[dict[str, Any], Spelling(dict, allowed=_A_SWEEP)]  # sweep_parsing.py checks it
Seconds = Annotated[float, in_unit("s"), Field(ge=-4e9, le=4e9)]  # fits into 64 bits as ns


class Settings(Model):
    study: StudyName = "quick"
    """Name of the study. Its outputs go to `results/<study>/`."""
    engine: Annotated[str, one_of(*ENGINES, AUTO)] = "nest"
    """[The simulator](../docs/engines.md). `auto` takes `fast` where that suits the network."""
    seed: Annotated[Whole, Field(ge=0, le=1e14)] = 1
    """Seed of all random choices."""
    realizations: Count = 2
    """Number of random networks."""
    weights: Weights = (0.45, 1.4, 3.0)
    """Values of J, the peak of an excitatory PSP, to simulate."""
    losses: Losses = (0, 0.3, 0.6)
    """Fractions of synapses or neurons to remove. 0 is always run too."""
    scenarios: Scenarios = SCENARIOS
    """How much homeostasis follows a loss."""
    lesion: Projections = ("EE",)
    """Projections that lose synapses. EI runs from I onto E."""
    batch_width: Weight = 0
    """One job runs all J within an interval this wide. At 0, each J has its own job."""
    keep_spikes: Flag = True
    """Whether to keep the spike files after their analysis."""
    sweep: Sweep = {}
    """[Runs the study for every combination](../docs/questions.md#sweeps) of these values."""
    network: Architecture = Field(default_factory=Architecture)
    neuron: Neuron = Field(default_factory=Neuron)
    drive: Drive = Field(default_factory=Drive)
    background: BackgroundInput = Field(default_factory=BackgroundInput)
    stimulus: StimulusInput = Field(default_factory=StimulusInput)
    simulation: Simulation = Field(default_factory=Simulation)
    damage: DamageKeys = Field(default_factory=DamageKeys)
    homeostasis: Homeostasis = Field(default_factory=Homeostasis)
    perturbation: Perturbation = Field(default_factory=Perturbation)
    analysis: Analysis = Field(default_factory=Analysis)
    stability: Stability = Field(default_factory=Stability)
    theory: Theory = Field(default_factory=Theory)
    examples: Examples = Field(default_factory=Examples)
    cross_check: CrossCheck = Field(default_factory=CrossCheck)
    capacity: Capacity = Field(default_factory=Capacity)
    course: Course = Field(default_factory=Course)
    task: Task = Field(default_factory=Task)
    atlas: AtlasKeys = Field(default_factory=AtlasKeys)
    recordings: Recordings = Field(default_factory=Recordings)
    figures: Figures = Field(default_factory=Figures)


class Arguments(Model):
    """The arguments of the Python functions, which are checked like settings."""

    weight: GridWeight = 0
    loss: GridLoss = 0
    scale: Annotated[Number, Field(ge=0, le=1e6)] = 1
    realization: Index = 0
    scenario: Annotated[str, one_of(*SCENARIOS, INTACT)] = SCENARIOS[0]
    weights: Weights = (0,)
    losses: Losses = (0,)
    t_start: Instant = 0
    t_stop: Instant = 0
    start: Seconds | None = None
    stop: Seconds | None = None


class Key(NamedTuple):
    """One setting, as the schema declares it."""

    kind: Any  # its type, with the bounds and the spelling
    default: Any  # as a user would write it
    meaning: str
    unit: str
    options: Names  # the values of a choice, or none


def _keys_in(model: type[Model], prefix: str = "") -> dict[str, Key]:
    keys: dict[str, Key] = {}
    for name, field in model.model_fields.items():
        if isinstance(inner := field.default_factory, type) and issubclass(inner, Model):
            keys |= _keys_in(inner, f"{prefix}{name}.")
        else:
            kind, meaning = field.rebuild_annotation(), " ".join(str(field.description).split())
            unit, options = noted(kind, "unit") or "", noted(kind, "options") or ()
            keys[prefix + name] = Key(kind, field.default, meaning, unit, options)
    return keys


KEYS = _keys_in(Settings)
