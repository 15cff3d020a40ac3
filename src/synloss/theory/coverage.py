"""The settings that the mean-field theory covers. Any other key must be at its default."""

from synloss.settings import Settings
from synloss.settings.model import MODEL_KEYS, departure
from synloss.settings.sections import is_within

# The equations hold for any value of these.
_IN_THE_EQUATIONS = """network.size_exc network.inh_ratio network.density network.g
    network.weight_cv background.rate background.weight
    neuron.tau_m neuron.tau_s neuron.tau_ref neuron.capacitance neuron.threshold neuron.reset
    drive.sources drive.rate drive.weight drive.targets
    lesion homeostasis.scales homeostasis.limit homeostasis.max_scale""".split()
# These have no bearing on the stationary state, so the theory does not even get them.
_WITHOUT_BEARING = """seed network.delay network.delay_spread simulation perturbation
    homeostasis.duration homeostasis.tolerance homeostasis.max_evaluations homeostasis.warmup
    homeostasis.epochs homeostasis.epoch_duration homeostasis.neuron_tolerance""".split()
THEORY_KEYS = tuple(key for key in MODEL_KEYS if not is_within(key, *_WITHOUT_BEARING))


def not_covered(settings: Settings, scenario: str) -> str:
    """Return the setting for which the theory has no equations in this scenario, or ""."""
    return departure(settings, scenario, [*_IN_THE_EQUATIONS, *_WITHOUT_BEARING])
