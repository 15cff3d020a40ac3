"""Maps of the mean-field theory's fixed points.

K is an in-degree, Ĵ a synaptic amplitude in mV, ν a rate, and μ and σ are the mean and the standard
deviation of a neuron's input. docs/theory.md describes the theory.
"""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from synloss.report.figures.contours import stability_borders
from synloss.report.figures.maps import Quantity, maps
from synloss.settings import Settings
from synloss.settings.scenarios import UNLIMITED

_J_EE, _K_EE = r"\hat{J}_\mathrm{EE}", r"K_\mathrm{EE}\ "
_SQUARES = rf"{_K_EE}{_J_EE}^2 + K_\mathrm{{EI}}\ \hat{{J}}_\mathrm{{EI}}^2"
_VARIANCE_RATIO = rf"$\nu_\mathrm{{E}}\tau_\mathrm{{m}}({_SQUARES})/\sigma_\mathrm{{E}}^2$"
_where_active = partial(Quantity, only_if_active=True)


def theory(settings: Settings, theory: pd.DataFrame) -> Figure:
    """Map the EE amplitude, E rate, effective EE weight (also rescaled) and spectral radius."""
    quantities = [
        Quantity("amplitude_ee", f"${_J_EE}$ (mV)", log=True),
        _where_active("rate_exc", r"Rate $\nu_\mathrm{E}$ (spikes/s)", log=True),
        _where_active("w_ee", r"Effective weight $w_\mathrm{EE}$", log=True),
        _where_active("eta_exc", rf"$w_\mathrm{{EE}}\,\sigma_\mathrm{{E}}/{_J_EE}$"),
        _where_active("spectral_radius", r"Spectral radius $\rho$"),
    ]
    return maps(settings, theory, quantities, stability_borders(None, theory))


def theory_unspecific(settings: Settings, theory_unspecific: pd.DataFrame) -> Figure:
    """Draw the maps of `theory` for a loss that hits all four projections."""
    return theory(settings, theory_unspecific)


def variance(settings: Settings, theory: pd.DataFrame) -> Figure:
    """Map the summed weights and the input's mean and variance under unlimited homeostasis."""
    quantities = [
        Quantity("summed_ee", f"${_K_EE}{_J_EE}$ (mV)"),
        Quantity("summed_square_ee", f"${_K_EE}{_J_EE}^2$ (mV²)", log=True),
        Quantity("summed_square", f"${_SQUARES}$ (mV²)", log=True),
        _where_active("mu_exc", r"Input mean $\mu_\mathrm{E}$ (mV)"),
        _where_active("variance_exc", r"Input variance $\sigma_\mathrm{E}^2$ (mV²)", log=True),
        _where_active("variance_ratio", _VARIANCE_RATIO),
    ]
    return maps(settings, theory[theory.scenario == UNLIMITED], quantities)


def exponential_fit(
    settings: Settings, theory: pd.DataFrame, exponential_fit: pd.DataFrame
) -> Figure:
    """Map the limits of the rate's integral, and plot its integrand with an exponential fit."""
    quantities = [
        _where_active("y_reset", r"$y_\mathrm{r}$ of E neurons"),
        _where_active("y_threshold", r"$y_\theta$ of E neurons"),
    ]
    figure = maps(settings, theory[theory.scenario == UNLIMITED], quantities, spare=1)
    ax, fit = figure.axes[2], exponential_fit
    ax.axvspan(fit.y[fit.fitted].min(), fit.y[fit.fitted].max(), color="#dcebf5", label="Fit range")
    formula = rf"${fit.a[0]:.3f}\,e^{{{fit.b[0]:.3f}\,y}}$"
    ax.plot(fit.y, fit.fit, color="0.6", lw=2.2, label=formula)
    ax.plot(fit.y, fit.f, color="black", lw=1, label="$f(y)$")
    ax.set(yscale="log", xlabel="$y$", ylabel=r"$f(y) = e^{y^2}(1 + \mathrm{erf}\,y)$")
    ax.legend(handlelength=1, fontsize=6.5, loc="upper left")
    return figure
