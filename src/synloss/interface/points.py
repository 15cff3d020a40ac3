"""One point, through the functions that the workflow's scripts call."""

from typing import Any

import pandas as pd

from synloss import engines
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.experiments.homeostasis import calibration_rows
from synloss.experiments.perturbation import run_twin
from synloss.experiments.scenarios import CALIBRATED, applied_scale
from synloss.measures.lyapunov import lyapunov_exponent
from synloss.measures.run import Analyser
from synloss.network.circuit import Circuit
from synloss.network.spikes import Spikes
from synloss.settings.names import INTACT
from synloss.settings.schema import Point, Settings
from synloss.tables.runs import completed


def spikes_at(settings: Settings, point: Point) -> Spikes:
    circuit = Circuit(settings, point.realization, point.loss, settings.simulation.duration)
    return engines.run(settings.engine, circuit.network(point.weight, point.scale))


def trials_at(settings: Settings, point: Point) -> list[dict[str, Any]]:
    return calibration_rows(settings, point.realization, point.loss, [point.weight])


def row_at(settings: Settings, point: Point) -> pd.Series:
    intact = point.model_copy(update={"loss": 0.0, "scenario": INTACT})
    rows = pd.DataFrame(
        [_measures(settings, one) for one in [intact, point][: 1 + (point.loss > 0)]]
    )
    rows = rows.assign(scenario=rows.scenario.where(rows.loss > 0, point.scenario))
    rows = rows.astype({name: float for name in rows if rows[name].isna().all()})
    stability = rows[["realization", "weight", "loss", "scenario", "lyapunov"]]
    runs = completed(rows.drop(columns="lyapunov"), stability, settings.analysis.runaway_factor)
    return runs.iloc[-1].rename(None)


def _measures(settings: Settings, point: Point) -> dict[str, Any]:
    where = {"loss": point.loss, "realization": point.realization, "scenario": point.scenario}
    analyser = Analyser(settings, where)
    trials = trials_at(settings, point) if point.scenario in CALIBRATED else []
    scale, ending = applied_scale(settings, point.scenario, point.weight, trials)
    circuit = Circuit(settings, point.realization, point.loss, settings.simulation.duration)
    network = circuit.network(point.weight, scale)
    spikes = engines.run(settings.engine, network).stored()
    start = spikes.until(settings.perturbation.time)
    pair = run_twin(network, settings, point.realization, start, arithmetic_fingerprint())
    twin, partner = (None if one is None else one.stored() for one in pair)
    exponent = lyapunov_exponent(network, spikes) if settings.stability.enabled else None
    return analyser.row(point.weight, scale, ending, spikes, twin, partner) | {"lyapunov": exponent}
