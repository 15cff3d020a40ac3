"""The words, units and limits that all of synloss shares."""

import re
from collections.abc import Mapping

ENGINES, AUTO = ("nest", "fast"), "auto"
GROUP_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,29}")
SPAN = re.compile(r"(0|[1-9][0-9]*)-(0|[1-9][0-9]*)")  # of an atlas's circuits or diseases, as 0-4
# Target first: EI is the projection from inhibitory onto excitatory neurons.
PROJECTIONS = ("EE", "EI", "IE", "II")
TARGETS, READOUTS = ("memory", "xor", "parity"), ("all", "unstimulated")  # of the tasks
SIGNALS = ("lfp", "correlation", "lv", "avalanches", "entrainment")  # measures on request
# The entry of a circuit's description that holds the name by which the user gave it.
CIRCUIT_FILE = "circuit file"
COMBINATION = "combination"  # the key of a sweep that holds the names of listed combinations
TREATMENT_FIELDS = ("start", "end", "limit", "tau", "target", "loss_rate", "changes")
MS_PER_S = 1000.0
REPEAT_INTERVAL = 200.0  # ms between the perturbations of a run's twins
FEWEST_WEIGHTS = 8  # that make a curve over J; fewer are too coarse to interpolate
FEWEST_DISEASES = 50  # that count in a diagnosis; with fewer, a likely cause is often false
LONGEST_RUN = 1e7  # ms
MOST_SYNAPSES = 200_000_000
Factors = Mapping[str, Mapping[str, float]]  # such as {"threshold": {"PV": 1.2}}
# By what can change: its name in a sentence.
KINDS = {
    "threshold": "threshold of",
    "tau_s": "decay time of excitation in",
    "tau_inh": "decay time of inhibition in",
    "background": "background of",
    "weight": "weight of",
    "synapses": "number of synapses of",
}
ON_PROJECTIONS = ("weight", "synapses")  # the others act on groups of neurons


def number_name(value: float) -> str:
    """Return the one spelling that a number, such as a weight or a loss, has in paths."""
    return f"{value:.9f}".rstrip("0").rstrip(".")


def ends_of(name: str) -> tuple[str, str]:
    """Return the groups that a projection's name joins: the source, and then the target."""
    source, _, target = (name[1], "", name[0]) if name in PROJECTIONS else name.partition(" to ")
    return source, target


def group_name(name: str) -> str:
    """Return the one spelling of a group's name. Only E, I and all may be typed in either case."""
    return {"e": "E", "i": "I", "all": "all"}.get(name.lower(), name)


def in_words(factors: Factors) -> str:
    """Return changes as in "threshold of PV × 1.2, weight of EE × 0.7"."""
    return ", ".join(
        f"{KINDS[what]} {where} × {factor:g}"
        for what, places in factors.items()
        for where, factor in places.items()
    )


def numbers_in(span: str) -> range:
    """Return the numbers of a span such as 0-4, which holds both of its ends."""
    first, last = map(int, span.split("-"))
    return range(first, last + 1)
