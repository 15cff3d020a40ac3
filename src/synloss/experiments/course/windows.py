"""The short runs of a course, each with fresh input, and what is measured in them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from synloss import engines
from synloss.engines import Ceiling
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.experiments.steady.analysis import chosen_measures, measured
from synloss.experiments.steady.run import counts_after_warmup
from synloss.experiments.steady.twins import run_twin
from synloss.measures.lyapunov import lyapunov_exponent
from synloss.measures.measure import CURVE
from synloss.measures.statistics import rate
from synloss.model.builder import NetworkBuilder
from synloss.model.compensation import THRESHOLD, compensate
from synloss.model.network import Network
from synloss.model.spikes import RecordedRun, Spikes, Twins
from synloss.settings import Settings
from synloss.settings.names import Factors
from synloss.settings.scenarios import Condition
from synloss.settings.sections import changed

# The columns that a course has besides those of a run.
COURSE_COLUMNS = dict.fromkeys(
    ["treatment", "year", "relative_rate", "excitability", "stopped_early"], "the course"
)
HEALTHY_WINDOWS = 10
_HEALTHY, _STEP = range(2)  # the two series of windows, whose input spikes differ


class Windows:
    """Runs the windows of one network. The input of a step depends on its number alone."""

    def __init__(self, settings: Settings, scenario: str, realization: int, weight: float) -> None:
        self._settings = changed(settings, {"simulation.duration": settings.course.window})
        self._builder = NetworkBuilder.at(self._settings, Condition(scenario, realization, 0.0))
        self._weight, self._measures = weight, chosen_measures(self._settings, COURSE_COLUMNS)
        runs, size = self._healthy_runs(1.0), self._builder.intact.size
        self._healthy = np.array([spikes.counts(size) for spikes in runs])  # by window and neuron
        # Shares of silent and hyperactive neurons need counts that are as noisy as a step's.
        self._reference = counts_after_warmup(self._settings, runs[0])

    def healthy_count(self, scale: float) -> int:
        """Return the intact E neurons' spike count in ten windows, with this homeostatic factor."""
        spikes = np.concatenate([run.neuron for run in self._healthy_runs(scale)])
        return int(np.count_nonzero(spikes < self._builder.intact.size_exc))

    def _healthy_runs(self, scale: float) -> list[Spikes]:
        builders = (replace(self._builder, window=(_HEALTHY, n)) for n in range(HEALTHY_WINDOWS))
        variants = (builder.build(self._weight, scale) for builder in builders)
        return [run.spikes for run in engines.run_all(self._settings.engine, variants, Ceiling())]

    def run(
        self,
        step: int,
        loss: float,
        scale: float,
        excitability: float,
        drug: Factors,
        ceiling: float,
    ) -> dict[str, Any]:
        """Return the row of one step. Its window is stopped above the relative rate `ceiling`.

        A stopped window has only its rates up to the stop. `relative_rate` compares the living E
        neurons with their healthy selves, and is None if these never fired.
        """
        condition = self._builder.condition._replace(loss=loss)
        builder = replace(self._builder, condition=condition, window=(_STEP, step), drug=drug)
        network = compensate(builder.build(self._weight, scale), [THRESHOLD], excitability)
        living = np.flatnonzero(network.alive[: network.size_exc])
        healthy = float(self._healthy[:, living].sum() / HEALTHY_WINDOWS)
        most = math.floor(ceiling * (healthy or len(living))) + 1
        spikes, stopped_at = engines.run_up_to(self._settings.engine, network, Ceiling(most, ["E"]))
        count = int(np.count_nonzero(spikes.neuron < network.size_exc))
        duration = stopped_at or network.duration
        row = {
            "loss": loss,
            "scale": scale,
            "rate": rate(len(spikes), int(network.alive.sum()), duration),
            "relative_rate": count / healthy * network.duration / duration if healthy else None,
            "excitability": excitability,
            "stopped_early": stopped_at is not None,
            "rate_exc": rate(count, len(living), duration),
            "engine": self._settings.engine,
        }
        return row if stopped_at else row | self._measured(builder, network, spikes, scale, most)

    def _measured(
        self, builder: NetworkBuilder, network: Network, spikes: Spikes, scale: float, most: int
    ) -> dict[str, Any]:
        """Return the measures of a whole window, without their curves."""
        notes = {"scale": scale, "calibration": None, "arithmetic": arithmetic_fingerprint()}
        run = RecordedRun(self._weight, notes, spikes.until)
        perturbation = self._settings.perturbation
        arrival = perturbation.time + perturbation.shift + network.drive.delay
        twins = Twins()
        if perturbation.enabled and arrival < network.duration:
            twins = run_twin(self._settings, network, run, most=most)
        row = measured(self._measures, builder, run, twins, self._reference)
        row = {name: value for name, value in row.items() if not name.startswith(CURVE)}
        wanted = self._settings.stability.enabled
        return row | {"lyapunov": lyapunov_exponent(network, spikes) if wanted else None}
