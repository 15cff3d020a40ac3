"""Tabulates the mean-field theory over a grid of weights and losses, for the three scenarios."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from synloss.settings import Settings
from synloss.settings.names import MS_PER_S
from synloss.settings.scenarios import CAPPED, INTACT, LIMITED, NO_HOMEOSTASIS, UNLIMITED
from synloss.theory import fixed_points
from synloss.theory.coverage import not_covered
from synloss.theory.populations import Populations, amplitude_per_psp, radius_from_rate
from synloss.theory.siegert import Floats, bounds, eta, integrand

FIT_INTERVAL = (0.5, 1.5)  # of y, over which an exponential is fitted to Siegert's integrand


def theory_table(
    settings: Settings, weights: Sequence[float], losses: Sequence[float]
) -> pd.DataFrame:
    """Return the theory's predictions, with a row for each weight (J in mV), loss and scenario.

    Where the theory does not cover a setting, the numbers are NaN and `not_covered` names it.
    """
    weight, loss = np.repeat(weights, len(losses)), np.tile(losses, len(weights))
    intact = Populations.at(settings, np.array(weights), np.zeros(len(weights)))
    intact_rates = fixed_points.highest_fixed_point(intact)
    target = np.repeat(intact_rates[0], len(losses))
    radius = np.repeat(intact.spectral_radius(*intact_rates), len(losses))
    lost = np.zeros(len(loss)) if not_covered(settings, NO_HOMEOSTASIS) else loss
    lesioned = Populations.at(settings, weight, lost)
    frames = []
    for scenario, (scale, ending) in _scales(lesioned, target, loss).items():
        populations = lesioned.scaled(scale)
        rates = _rates(populations, target, at_target=ending == "converged")
        point = {"weight": weight, "loss": loss, "scenario": scenario}
        point |= {"intact_rate": target, "intact_radius": radius}
        found = {"scale": scale, "calibration": ending, **_working_point(populations, *rates)}
        reason = np.where(loss > 0, not_covered(settings, scenario), not_covered(settings, INTACT))
        rows = pd.DataFrame(point | found).assign(not_covered=reason)
        # Where the theory lacks a setting, its numbers would be those of another model.
        rows.loc[reason != "", rows[list(found)].select_dtypes("number").columns] = np.nan
        rows.loc[reason != "", ["calibration", "active", "solved"]] = "not covered", False, False
        frames.append(rows)
    table = pd.concat(frames).sort_index(kind="stable", ignore_index=True)
    if not_covered(settings, INTACT):
        table[["intact_rate", "intact_radius"]] = np.nan
    return table.assign(solved=table.solved & table.intact_rate.notna())


def exponential_fit_table() -> pd.DataFrame:
    """Return Siegert's integrand f(y), and its least-squares fit a·exp(b·y) on FIT_INTERVAL."""
    inside = np.linspace(*FIT_INTERVAL, 1001)
    (a, b), _ = curve_fit(lambda y, a, b: a * np.exp(b * y), inside, integrand(inside), p0=(1, 1))
    y = np.arange(-50, 201) / 100
    fitted = (y >= FIT_INTERVAL[0]) & (y <= FIT_INTERVAL[1])
    columns = {"y": y, "f": integrand(y), "fit": a * np.exp(b * y), "fitted": fitted}
    return pd.DataFrame(columns).assign(a=a, b=b)


def _scales(lesioned: Populations, target: Floats, loss: Floats) -> dict[str, tuple[Floats, Any]]:
    """Return for each scenario the homeostatic factors, and how each search for one ended."""
    ones = np.ones(len(lesioned))
    scale, ending = ones.copy(), np.where(loss == 0, "intact", "silent").astype(object)
    if not not_covered(lesioned.settings, UNLIMITED):
        sought = np.flatnonzero((loss > 0) & (target > fixed_points.SILENT))
        scale[sought], reached = fixed_points.restoring_scale(lesioned[sought], target[sought])
        ending[sought] = np.where(reached, "converged", "unreachable")
    limit = lesioned.settings.homeostasis.limit
    limited = np.clip(scale, 1 / limit, limit)
    return {
        NO_HOMEOSTASIS: (ones, np.where(loss == 0, "intact", "not calibrated")),
        UNLIMITED: (scale, ending),
        LIMITED: (limited, np.where(limited == scale, ending, CAPPED)),
    }


def _rates(populations: Populations, target: Floats, at_target: Any) -> tuple[Floats, Floats]:
    """Return ν_E and ν_I in spikes/s, or NaN where the solver did not end on a fixed point.

    ν_E is `target` where `at_target` is true, and otherwise that of the highest fixed point.
    """
    rate_exc, rate_inh = target.copy(), np.empty(len(target))
    rate_inh[at_target] = fixed_points.inhibitory_rate(populations[at_target], target[at_target])
    free = ~at_target
    rate_exc[free], rate_inh[free] = fixed_points.highest_fixed_point(populations[free])
    responses = [populations.response(name, rate_exc, rate_inh) for name in "EI"]
    solved = np.isclose(responses, [rate_exc, rate_inh], rtol=1e-7, atol=1e-10).all(axis=0)
    return np.where(solved, rate_exc, np.nan), np.where(solved, rate_inh, np.nan)


def _working_point(populations: Populations, rate_exc: Floats, rate_inh: Floats) -> dict[str, Any]:
    """Return the columns that describe the network at these rates: input, gain and stability."""
    neuron, k, j = populations.settings.neuron, populations.in_degrees, populations.amplitudes
    mu, sigma = populations.input("E", rate_exc, rate_inh)
    y_reset, y_threshold = bounds(neuron, mu, sigma)
    gain = eta(neuron, mu, sigma)
    exc, inh = (populations.mean_square * k[name] * j[name] ** 2 for name in ("EE", "EI"))
    recurrent_variance = rate_exc * neuron.tau_m / MS_PER_S * (exc + inh)
    return {
        "j_ee": j["EE"] / amplitude_per_psp(neuron),
        "rate_exc": rate_exc,
        "rate_inh": rate_inh,
        "mu_exc": mu,
        "sigma_exc": sigma,
        "w_ee": populations.effective_weight("EE", rate_exc, rate_inh),
        "spectral_radius": populations.spectral_radius(rate_exc, rate_inh),
        "radius_from_rate": radius_from_rate(neuron, gain, rate_exc),
        "eta_exc": gain,
        "y_reset": y_reset,
        "y_threshold": y_threshold,
        "amplitude_ee": j["EE"],
        "summed_ee": k["EE"] * j["EE"],
        "summed_square_ee": exc,
        "summed_square": exc + inh,
        "variance_exc": sigma**2,
        "variance_ratio": recurrent_variance / np.where(sigma > 0, sigma**2, np.nan),
        "active": rate_exc > fixed_points.SILENT,
        "solved": ~np.isnan(rate_exc),
        "block_radius": populations.block_radius(rate_exc, rate_inh),
    }
