"""What was measured and tested. The experiments' records say what was simulated."""

from collections.abc import Mapping

import pandas as pd

from synloss.inputs.code.functions import is_function
from synloss.markdown import as_text, listed, marked
from synloss.model.circuits import circuit_of
from synloss.settings import Settings

_SIGNALS = {
    "lfp": (
        "The proxy of Mazzoni et al. (2015) from the currents into the E neurons: the excitatory "
        "one 6 ms before, plus 1.65 times the inhibitory one. Its spectrum, by Welch's method "
        "with Hann windows of 1 s, gives the shares of the power at 1–4, 4–8, 8–13, 13–30 and "
        "30–100 Hz, and the exponent of a power law fitted from 2 to 100 Hz together with up to "
        "four Gaussian peaks in log power (the model of Donoghue et al. 2020, without a knee). "
        "The median frequency halves the power from 1 to 100 Hz. A background that the simulator "
        "draws as it runs enters by its mean."
    ),
    "entrainment": (
        "With z the sum of exp(2πi·f·t) over the n spikes of the N living E neurons, in a whole "
        "number of periods of the stimulus that last T in all: the response is 2\\|z\\|/(N·T), and "
        "the entrainment \\|z\\|/n."
    ),
    "correlation": (
        "The mean Pearson correlation of spike counts in bins of `fano_bin`, over all pairs of E "
        "neurons whose counts vary."
    ),
    "lv": (
        "The local variation (Shinomoto et al. 2003): 3 times the mean of ((a − b)/(a + b))² over "
        "successive intervals a and b, averaged over the neurons with at least three spikes."
    ),
    "avalanches": (
        "Stretches in which the population count, in bins of `avalanche_bin`, exceeds its median. "
        "The branching ratio is from multistep regression over 50 bins (Wilting and Priesemann "
        "2018). It is undefined where an exponential does not describe the slopes, or where a "
        "changing rate could explain them: if they level off, if the run is shorter than ten decay "
        "times, or if detrended parts of the run are uncorrelated."
    ),
}


def measurements(settings: Settings, runs: pd.DataFrame | None) -> dict[str, str]:
    """Return the rows of the table of measurements. A study of only a course has no `runs`."""
    analysis = settings.analysis
    rows = {
        "Rate": "Spikes per living neuron and second.",
        "Irregularity": (
            "The coefficient of variation (CV) of the interspike intervals, averaged over the "
            "neurons with three spikes or more."
        ),
        "Synchrony": "The Fano factor of the population's spike count in bins of `fano_bin`.",
        "Neurons and bursts": marked(
            "The share of E neurons that never fire or lie below the 5th percentile of the intact "
            "rates, and the share above the 95th; the rate and duration of population bursts in "
            "bins of `burst_bin`; and the peak frequency of the population count."
        ),
    }
    if settings.perturbation.enabled:
        rows["Sensitivity"] = _sensitivity(settings)
    if analysis.warmup:
        rows["Warm-up"] = marked("Measures of activity leave out the first `analysis.warmup`.")
    if runs is not None and "lyapunov" in runs and runs.lyapunov.notna().any():
        rows["Lyapunov exponent"] = marked(
            "The largest one, from the linearised dynamics along the run's spikes."
        )
    for name in analysis.measures:
        text = f"The authors' function {as_text(name)}." if is_function(name) else _SIGNALS[name]
        rows[as_text(name.rpartition(":")[2])] = marked(text)
    if runs is not None:
        # Not those that are switched off, the rates of a sweep's other circuits, or swept keys.
        off = "lyapunov$" if settings.perturbation.enabled else "lyapunov$|sensitiv"
        described = runs.filter(regex=rf"^(?!{off}|(intact_)?rate_)\w+$")
        if null := [*described.columns[described.isna().all()]]:
            rows["Undefined in every run"] = listed(null)
    return rows


def _sensitivity(settings: Settings) -> str:
    circuit, twins = circuit_of(settings), settings.perturbation
    targets = "all its targets" if twins.scope == "source" else "one of its targets"
    how = f"a source's first spike from `perturbation.time` on reaches {targets} late by `shift`"
    if circuit.drive is None:
        how = marked(
            "one E neuron is sent an input as large as its threshold at `perturbation.time`"
        )
    elif circuit.background_rate and not circuit.drive.rate:
        how = marked(f"one source sends an extra spike to {targets} at `perturbation.time`")
    text = (
        "S = 1 − \\|R\\| at the end of a run. R is the correlation across neurons between the "
        "spike trains of the run and of a twin, both filtered with the time constant "
        f"`filter_tau`. In the twin, {how}."
    )
    if twins.repeats > 1:
        text += marked(" S is the mean over `repeats` twins, perturbed 200 ms apart.")
    return text


def statistics(tables: Mapping[str, pd.DataFrame], has_twins: bool, has_theory: bool) -> str:
    """Return the paragraph on errors and tests."""
    text = (
        "Realizations are the independent samples. Means over them have 95 % intervals from "
        "Student's t distribution, cut off at what the quantity can be. A change is taken within "
        "each realization, against its intact network. For a rate, only the neurons that survive "
        "count in that network."
    )
    if has_twins:
        text += (
            " As one twin is either sensitive or not, S, shares of twins or runs, and their "
            "changes have Clopper-Pearson intervals instead. Each end is that of the most skewed "
            "two-valued sample with the observed mean and variance."
        )
    has_control = "runs" in tables and (tables["runs"].weight == 0).any()
    control = " The control J = 0 is left out of this." if has_control else ""
    if "transition" in tables and tables["transition"].weight.notna().any():
        text += (
            " The transition is the J at which an isotonic fit to the share of twins with S > 0.25 "
            "passes one half."
        )
        if tables["transition"].filter(like="weight_").notna().any(axis=None):
            text += " Its intervals are from 2,000 resamples of whole realizations."
        text += control
    if "claims" in tables and (tables["claims"].verdict != "not tested").any():
        text += (
            " A claim is judged on groups of runs, usually bands of 1 mV at one loss. It holds if "
            "every group's interval is within its bound, and fails if one is wholly outside after "
            f"Bonferroni's correction. Otherwise it is inconclusive.{control}"
        )
    if has_theory:
        text += (
            " The mean-field theory is the paper's: the highest fixed point of the rates in the "
            "diffusion approximation, and the spectral radius of the effective weights there."
        )
    return text
