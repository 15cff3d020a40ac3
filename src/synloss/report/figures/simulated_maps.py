"""Maps of the simulated measures, as means over realizations."""

import pandas as pd
from matplotlib.figure import Figure

from synloss.measures.built_in import UNITS, group_columns
from synloss.measures.further import further_measures
from synloss.measures.measure import units_of
from synloss.model.circuits import circuit_of
from synloss.model.compensation import restored_group
from synloss.report.figures import style
from synloss.report.figures.contours import Contour, stability_borders
from synloss.report.figures.maps import Quantity, maps
from synloss.settings import Settings
from synloss.settings.scenarios import COMPENSATED

SENSITIVITY = Quantity("sensitivity_mean", "Sensitivity $S$", least=0, most=1)


def rate(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Map the firing rate, the EE weight and the synaptic contact area."""
    weight = Quantity("j_ee_mean", r"$J_\mathrm{EE}$ (mV)", log=True)
    contact_area = Quantity("tsca_mean", "Relative contact area", least=0)
    return maps(settings, summary, [*rates_in([settings]), weight, contact_area])


def statistics(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Map the irregularity (CV of the intervals) and the synchrony (Fano factor)."""
    fano = Quantity("fano_mean", "Fano factor", log=True)
    return maps(settings, summary, [Quantity("cv_mean", "CV of intervals"), fano])


def cells(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Map the shares of silent and of hyperactive E neurons."""
    silent = Quantity("silent_share_mean", "Share of silent E neurons", least=0, most=1)
    hyperactive = Quantity("hyperactive_share_mean", "Share of hyperactive ones", least=0)
    return maps(settings, summary, [silent, hyperactive])


def bursts(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Map the rate and duration of population bursts, and the spectrum's peak frequency."""
    burst_rate = Quantity("burst_rate_mean", "Bursts (1/s)", least=0)
    duration = Quantity("burst_duration_mean", "Burst duration (ms)", log=True)
    frequency = Quantity("peak_frequency_mean", "Peak frequency (Hz)", log=True)
    return maps(settings, summary, [burst_rate, duration, frequency])


def sensitivity(
    settings: Settings, summary: pd.DataFrame, theory_if_any: pd.DataFrame | None = None
) -> Figure:
    """Map the sensitivity to a perturbation, with contours of the theory's spectral radius."""
    contours = stability_borders(None, theory_if_any)
    if theory_if_any is not None:
        active = theory_if_any.assign(radius=theory_if_any.spectral_radius[theory_if_any.active])
        levels = [step / 5 for step in range(1, 25) if step != 5]
        contours.append(Contour(active, "radius", levels, r"$\rho$ in steps of 0.2", "0.45", 0.6))
    return maps(settings, summary, [SENSITIVITY], contours)


def lyapunov(
    settings: Settings, summary: pd.DataFrame, theory_if_any: pd.DataFrame | None = None
) -> Figure:
    """Map λ and the sensitivity S, with the contours λ = 0, S = 0.5 and spectral radius 1."""
    quantities = [Quantity("lyapunov_mean", style.LYAPUNOV_LABEL, signed=True)]
    if summary.sensitivity_mean.notna().any():
        quantities.append(SENSITIVITY)
    half = Contour(summary, "sensitivity_mean", [0.5], "$S = 0.5$", "#029e73")
    return maps(settings, summary, quantities, [half, *stability_borders(summary, theory_if_any)])


def calibration(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Map how far homeostasis misses the intact rate, and how often its search misses.

    One scenario is shown, the unlimited one if the study has it. Limited homeostasis uses the same
    searches, and its cap would hide their misses.
    """
    searched = summary[(summary.scenario.isin(COMPENSATED)) & (summary.loss > 0)]
    table, *_ = style.by_scenario(searched if len(searched) else summary).values()
    table = table.assign(
        miss=100 * table.rate_miss_median, share=100 * table.missed / table.realizations
    )
    miss = Quantity("miss", "Median miss of the rate (%)", log=True, least=0.1, most=100)
    share = Quantity("share", "Searches that missed (%)", least=0, most=100)
    return maps(settings, table, [miss, share])


def capacity(settings: Settings, capacity: pd.DataFrame) -> Figure:
    """Map the mean memory capacity, and its gain over unconnected neurons if the grid has J = 0."""
    groups = capacity.groupby(["weight", "loss", "scenario"])
    means = groups.memory_capacity.agg(["mean", "sem", "count"]).add_prefix("memory_capacity_")
    means = means.assign(runaways=groups.runaway.sum()).reset_index()
    quantities = [Quantity("memory_capacity_mean", "Memory capacity", least=0)]
    if capacity.weight.min() == 0:
        control = capacity.memory_capacity[capacity.weight == 0].mean()
        means["gain"] = means.memory_capacity_mean - control
        quantities.append(Quantity("gain", f"Minus that at $J = 0$ ({control:.2f})", signed=True))
    return maps(settings, means, quantities)


def own_measures(settings: Settings, summary: pd.DataFrame) -> Figure:
    if not (quantities := further_quantities([settings], summary)):
        return style.empty_figure("No measure returns a number; see the figure of curves")
    return maps(settings, summary, quantities)


def rates_in(variants: list[Settings]) -> list[Quantity]:
    """Return the rate. If neurons die, its change comes too: the survivors may have been slower."""
    rate = Quantity("rate_mean", style.RATE_LABEL, log=True)
    if all(variant.damage.kind != "neurons" for variant in variants):
        return [rate]
    group = " or ".join(dict.fromkeys(map(restored_group, variants)))
    label = f"Rate of {group} survivors,\nrelative change from intact"
    return [rate, Quantity("rate_error_mean", label, signed=True)]


def further_quantities(variants: list[Settings], summary: pd.DataFrame) -> list[Quantity]:
    """Return a quantity for each of the user's measures, of the combinations in `variants`."""
    units = units_of(further_measures(variants[0].analysis.measures))
    rates = {rate for variant in variants for rate in group_columns(circuit_of(variant)).values()}
    names = [column.removesuffix("_mean") for column in summary if column.endswith("_mean")]
    return [
        Quantity(f"{name}_mean", style.measure_label(name, units.get(name)))
        for name in names
        if name not in UNITS and name not in rates
    ]
