"""The model in the tabular form of Nordlie, Gewaltig and Plesser (2009).

The text names parameters by their keys. Their values are in a table of their own.
"""

from synloss.markdown import as_text, listed, marked
from synloss.model.circuit import Circuit, NeuronModel, Pathway
from synloss.model.circuits import circuit_of
from synloss.settings import Settings
from synloss.settings.names import PROJECTIONS, in_words
from synloss.settings.neuron_models import MODELS, PAPERS_MODEL, has_precise_times
from synloss.settings.scenarios import LIMITED, NO_HOMEOSTASIS, is_compensated

Rows = dict[str, str]
_PSP = "Peaks of the postsynaptic potential (PSP) at rest"
_ONE_CURRENT = "τ_s·dI/dt = −I between inputs"
_RULES = {
    "probability": "With p, each pair of distinct neurons is connected with that probability.",
    "in_degree": "With K, each target has that many distinct sources, and is never its own.",
    "count": "With n, that many pairs are drawn with replacement, self-connections included.",
}
_AMPLITUDE = "A current whose decay time changes keeps its amplitude, so its PSP changes."
_CHANGES = {
    "tau_s": _AMPLITUDE,
    "tau_inh": _AMPLITUDE,
    "synapses": "Under a factor on the number of synapses, each neuron keeps that share of its "
    "inputs in the projection, rounded to a whole number. The others are removed.",
}
_ORDERS = {"weakest": "the weakest first", "strongest": "the strongest first"}


def model_tables(settings: Settings, stages: set[str], scenarios: set[str]) -> dict[str, Rows]:
    """Return the rows of each table, by its title.

    `stages` are those that the study has run, and `scenarios` those that it has run after a loss.
    """
    circuit = circuit_of(settings)
    models, inputs = [*dict.fromkeys(n.model for n in circuit.neurons())], _input(settings, circuit)
    damage = f"{_removal(settings)} {_changes(settings)}".strip()
    kinds = "Two: excitatory (E) and inhibitory (I)"
    if circuit.cell_types:
        kinds = marked(f"{len(circuit.populations)}, of the circuit {as_text(circuit.name)}")
        sizes = {"Circuit": marked(f"{circuit.size:,} neurons; see the circuit's table")}
        text = f"NEST's {listed(models)}, with the parameters in the circuit's table"
        neurons = {"All neurons": _nest_model(text, models)}
    else:
        differ = (circuit.size_exc, circuit.size) != (1000, 1250)
        sizes = {k: marked(f"{p.size:,} neurons", differ) for k, p in circuit.populations.items()}
        first, neurons = circuit.neurons()[0], {}
        for name, (neuron, *_) in circuit.populations.items():
            neurons[f"{name} neurons"] = _neuron(neuron, is_replaced=neuron != first)
    synapses = _from_tables(circuit) if circuit.g is None else _from_keys(settings, circuit)
    return {
        "A. Model summary": {
            "Populations": kinds,
            "Topology": marked("As the wiring gives it") if settings.network.wiring else "None",
            "Neuron model": marked(listed(models), models != [PAPERS_MODEL]),
            "Input": listed(inputs) or "None",
            "Plasticity": "None during a run. Damage and homeostasis change the network between "
            "runs.",
        },
        "B. Populations": sizes,
        "C. Connectivity": synapses,
        "D. Neuron and synapse model": neurons,
        "E. Damage and plasticity": {
            "Damage": damage if scenarios and damage else "None",
            **_meaning_of_changes(settings, stages, scenarios),
            "Homeostasis": _homeostasis(settings, stages, scenarios),
        },
        "F. Input": {
            **inputs,
            "Initial state": "Potentials are uniform between rest and threshold, or at rest in a "
            "model without one.",
        },
    }


def _from_tables(circuit: Circuit) -> Rows:
    """Return the connectivity of a circuit that states each of its projections."""
    rules = circuit.rules.values()
    own = f"J/({circuit.weight:g} mV)"
    weights = f"{_PSP}. A run at J multiplies those in the circuit's table by {own}."
    if any(rule.weight_cv for rule in rules):
        weights += " Those with a spread are lognormal."
    delays = "As in the circuit's table, rounded to `resolution`."
    if any(rule.delay_sd for rule in rules):
        delays += " A draw below half a step is repeated."
    pattern = " ".join(_RULES[kind] for kind in _RULES if kind in {rule.kind for rule in rules})
    return {"Pattern": marked(pattern), "Weights": marked(weights), "Delays": marked(delays)}


def _from_keys(settings: Settings, circuit: Circuit) -> Rows:
    """Return the connectivity of a circuit in which J and `g` give all weights."""
    network = settings.network
    exc, inh = (round(circuit.in_degree(Pathway(source, "E"))) for source in "EI")
    pattern = marked(
        f"Random, with {exc} E and {inh} I inputs for each neuron, without self-connections or "
        "double connections",
        (exc, inh) != (100, 25),
    )
    if network.wiring:
        wiring = as_text(network.wiring)
        pattern = marked(f"Given by {wiring}, with any factors and delays that it states")
    weights, delays = f"{_PSP}: J from E, −`g`·J from I neurons.", "`delay`"
    conducting = [k for k, p in circuit.populations.items() if MODELS[p.neuron.model].conductances]
    if conducting:
        weights = marked(
            f"{_PSP}: J from E neurons. From I onto {listed(conducting)} neurons, the conductance "
            "is `g` times that from E neurons."
        )
    if len(conducting) == 1:
        weights += " Onto the others, the peak is −`g`·J."
    if network.weight_cv:
        weights += marked(
            " Each has a lognormal factor of mean 1 and coefficient of variation `weight_cv`."
        )
    if network.delay_spread:
        delays += marked(", spread uniformly by ±`delay_spread` on the time grid")
    return {"Pattern": pattern, "Weights": weights, "Delays": delays}


def _neuron(neuron: NeuronModel, is_replaced: bool) -> str:
    names, further = MODELS[neuron.model].names, dict(neuron.parameters)
    tau_inh = neuron.tau_inh if "tau_s" in names else None
    decays = further.get("tau_syn_ex"), further.get("tau_syn_in", tau_inh)
    if neuron.model == PAPERS_MODEL:
        currents = "I is the sum of two currents" if any(decays) else _ONE_CURRENT
        text = (
            "Leaky integrate-and-fire neurons with exponential currents: τ_m·dV/dt = −V + "
            f"(τ_m/C_m)·I, and {currents}. At `threshold` a neuron fires, and V is held at `reset` "
            "for `tau_ref`. Spike times are continuous."
        )
    else:
        used = listed(f"neuron.{name}" for name in names) or "no shared parameter"
        text = _nest_model(f"NEST's model {neuron.model}, which takes {used}", [neuron.model])
    if any(decays):
        exc, inh = (f"{decay:g} ms" if decay else "`tau_s`" for decay in decays)
        text += marked(f" Excitatory input has the time constant {exc}, and inhibitory {inh}.")
    if further:
        text += marked(f" Further parameters, in NEST's units: {as_text(further)}.")
    if is_replaced:
        text += marked(" The keys of `neuron.inhibitory` replace those of the E neurons.")
    return text


def _nest_model(start: str, models: list[str]) -> str:
    timing = {"continuous" if has_precise_times(m) else "rounded to `resolution`" for m in models}
    return marked(
        f"{start}, and otherwise NEST's defaults. Spike times are {' or '.join(sorted(timing))}."
    )


def _changes(settings: Settings) -> str:
    if not (factors := settings.damage.changes):
        return ""
    meaning = "also" if settings.damage.kind != "changes" else "only"
    return marked(
        f"The loss x {meaning} measures how far these changes have gone: "
        f"{as_text(in_words(factors))}. Each factor f is reached at x = 1, and is 1 + x·(f − 1) "
        "on the way."
    )


def _meaning_of_changes(settings: Settings, stages: set[str], scenarios: set[str]) -> Rows:
    """Return a row on those changes of the damage or a treatment that need explaining, if any."""
    kinds = set(settings.damage.changes if scenarios else ())
    if "follow_course" in stages:
        kinds.update(*(given.get("changes", ()) for given in settings.course.treatments.values()))
    text = " ".join(dict.fromkeys(_CHANGES[kind] for kind in _CHANGES if kind in kinds))
    return {"Changes": marked(text)} if text else {}


def _removal(settings: Settings) -> str:
    damage = settings.damage
    if damage.kind == "changes":
        return ""
    if damage.kind == "neurons":
        return marked(
            f"A share of the {listed(damage.populations)} neurons, the loss, dies in a fixed "
            "random order. The dead count in no measure."
        )
    is_short = any(name in PROJECTIONS for name in settings.lesion)
    note = " (two letters name the target first)" if is_short else ""
    where = marked(listed(settings.lesion) + note, settings.lesion != ("EE",))
    text = f"A share of the synapses, the loss, is removed from the projections {where}. "
    if damage.order != "random":
        order = _ORDERS.get(damage.order) or f"in the order of {as_text(damage.order)}"
        text += marked(f"They go {order}, over the whole projection.")
    elif damage.spread:
        text += marked(
            "Neurons lose unequal shares, with a beta distribution of variance `spread`·loss·(1 − "
            "loss)."
        )
    else:
        text += "Each neuron loses the same share, at random."
    return f"{text} What is gone at one loss is gone at every higher one."


def _homeostasis(settings: Settings, stages: set[str], scenarios: set[str]) -> str:
    if not any(map(is_compensated, scenarios)):
        return "None"
    homeostasis = settings.homeostasis
    scales = homeostasis.scales
    acts = marked(f"multiplies the weights of {listed(scales)}", scales != ("EE",))
    if homeostasis.mechanism == "threshold":
        acts = marked("divides the threshold of the E neurons")
    group = "" if homeostasis.restores == "all" else f"{as_text(homeostasis.restores)} "
    found = marked(
        f"It is the first factor on the way from 1 at which the surviving {group}neurons fire as "
        "many spikes as when intact, over `homeostasis.duration` and within `tolerance`. If "
        "`max_evaluations` trials find none, the best is kept.",
        group,
    )
    adapted = marked(
        f"Each E {homeostasis.scope} has its own, which adapts over up to `epochs` runs to restore "
        f"that {homeostasis.scope}'s intact rate. The best run is kept."
    )
    sentences = [f"A factor {acts}."]
    if any(stage.startswith(("calibrate", "adapt")) for stage in stages):  # a course needs neither
        sentences += [found if homeostasis.scope == "network" else adapted]
        if homeostasis.warmup:
            sentences += [marked("Each such run begins with `homeostasis.warmup`, uncounted.")]
    if NO_HOMEOSTASIS in scenarios:
        sentences += ["It is 1 in the scenario none."]
    if LIMITED in scenarios:
        sentences += ["In the scenario limited, it is kept between 1/`limit` and `limit`."]
    return " ".join(sentences)


def _input(settings: Settings, circuit: Circuit) -> Rows:
    rows, stimulus, parts = {}, settings.stimulus, []
    if circuit.drive and circuit.drive.rate:
        rows["Drive"] = (
            "`drive.sources` Poisson spike trains at `drive.rate`. Each is shared by "
            "`drive.targets` random neurons, with PSPs of `drive.weight` and the delay `delay`."
        )
    if circuit.background_rate:
        size = "at `background.rate` and with PSPs of `background.weight`"
        size = "as in the circuit's table" if circuit.cell_types else size
        rows["Background"] = marked(f"An independent Poisson spike train for each neuron, {size}.")
    if any(neuron.steady for neuron in circuit.neurons()):
        rows["Constant input"] = marked(
            "A current, stated as the potential at which it holds the neuron."
        )
    if stimulus.frequency:
        parts.append(
            f"At `stimulus.frequency`, all {listed(stimulus.targets)} neurons are sent a spike of "
            "`stimulus.weight` at once."
        )
    if stimulus.spikes:
        parts.append(f"The authors' input spikes {as_text(stimulus.spikes)} are sent.")
    if parts:
        arrival = f"They arrive {circuit.input_delay:g} ms later, in every run and calibration."
        rows["Stimulus"] = marked(" ".join([*parts, arrival]))
    return rows
