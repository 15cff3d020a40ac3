"""The cross-check: NEST repeats the start of some of the fast engine's runs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from synloss import engines
from synloss.engines.agreement import compare_with_nest
from synloss.engines.limits import TOLERANCE
from synloss.errors import SynlossError
from synloss.experiments.steady.run import Trials, scenario_networks
from synloss.model.builder import NetworkBuilder


def cross_check_rows(
    builder: NetworkBuilder, weights: Iterable[float], trials: Trials
) -> Iterator[dict[str, Any]]:
    """Yield for each weight how the start of the study's run compares with NEST."""
    settings = builder.settings
    duration = min(settings.cross_check.duration, settings.simulation.duration)
    for network, _ in scenario_networks(replace(builder, duration=duration), weights, trials):
        found = compare_with_nest(network, engines.run(settings.engine, network))
        yield {**builder.condition.columns(), "weight": network.weight, **found}


def require_agreement(comparison: dict[str, Any], path: str) -> None:
    """Raise an error that points to the table at `path` if the engines disagree in this row."""
    if not comparison["agrees"]:
        raise SynlossError(
            f"The fast engine and NEST disagree on {comparison['wrong_neurons']} neurons, by up to "
            f"{comparison['largest_error']:.3g} ms (allowed: {TOLERANCE:g}); see {path}. "
            "Do not use this study's results: run it with `engine: nest`, and report the fault."
        )
