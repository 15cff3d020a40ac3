"""One point, through the functions that the workflow's scripts call."""

from typing import Any

import numpy as np
import pandas as pd

from synloss import engines
from synloss.experiments.adaptation import adaptation_rows
from synloss.experiments.homeostasis import calibration_rows
from synloss.experiments.perturbation import run_main, run_twin
from synloss.experiments.scenarios import CALIBRATED, applied_scale
from synloss.measures.columns import KEYS
from synloss.measures.lyapunov import lyapunov_exponent
from synloss.measures.run import Analyser
from synloss.network.circuit import Circuit
from synloss.network.compensation import as_notes
from synloss.network.spikes import Spikes
from synloss.settings.names import INTACT
from synloss.settings.schema import Point, Settings
from synloss.tables.runs import completed


def spikes_at(settings: Settings, point: Point) -> Spikes:
    circuit = Circuit(settings, point.realization, point.loss, settings.simulation.duration)
    return engines.run(settings.engine, circuit.network(point.weight, point.scale))


def trials_at(settings: Settings, point: Point) -> list[dict[str, Any]]:
    where = point.realization, point.loss, [point.weight]
    if settings.homeostasis.scope == "neuron":
        return adaptation_rows(settings, point.scenario, *where)
    return calibration_rows(settings, *where)


def row_at(settings: Settings, point: Point) -> pd.Series:
    scenario, weight = point.scenario if point.loss else INTACT, point.weight
    where = {"loss": point.loss, "realization": point.realization, "scenario": scenario}
    analyser = Analyser(settings, where)
    trials = trials_at(settings, point) if scenario in CALIBRATED else []
    scale, ending = applied_scale(settings, scenario, weight, trials)
    circuit = Circuit(settings, point.realization, point.loss, settings.simulation.duration)
    network = circuit.network(weight, scale)
    exact, notes = run_main(settings.engine, network)
    spikes = exact.stored()
    pair = run_twin(network, settings, point.realization, spikes.until, notes)
    twin, partner = (None if one is None else one.stored() for one in pair)
    intact = spikes_at(settings, point.model_copy(update={"loss": 0})) if point.loss else spikes
    notes = as_notes(scale, circuit.alive) | {"calibration": ending}
    row = analyser.row(weight, notes, intact.counts(network.size), spikes, twin, partner)
    measures = pd.DataFrame([{key: np.nan if one is None else one for key, one in row.items()}])
    exponent = lyapunov_exponent(network, spikes) if settings.stability.enabled else None
    stability = measures[KEYS].assign(lyapunov=np.nan if exponent is None else exponent)
    runs = completed(measures, stability, settings.analysis.runaway_factor)
    return runs.assign(scenario=point.scenario).iloc[0].rename(None)
