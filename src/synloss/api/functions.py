"""The Python functions. They run the workflow's own experiments, without Snakemake or files."""

import os
import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from synloss.api import points
from synloss.api.calls import Config, check_point, run_at, settings_of, settings_with_any_sweep
from synloss.api.frames import frame_at
from synloss.api.study import Study
from synloss.errors import SettingsError
from synloss.experiments.catalog import COURSE, TASKS
from synloss.experiments.checks.study import check_experiment
from synloss.inputs.stimuli import checked_columns
from synloss.model.circuits import circuit_of
from synloss.model.stimulus import single_spikes
from synloss.report.homeostasis import homeostasis_warnings
from synloss.settings.parsing import parse_arguments
from synloss.settings.scenarios import INTACT, SCENARIOS, UNLIMITED
from synloss.settings.schema import Arguments


def simulate(
    weight: float,
    loss: float = 0.0,
    scale: float = 1.0,
    realization: int = 0,
    config: Config = None,
    stimulus: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Return the spikes of one run of the network.

    Args:
        weight: J, the peak of an excitatory postsynaptic potential, in mV.
        loss: the fraction, from 0 to 1, of the synapses that is removed. By default these are the
            synapses between excitatory neurons; see the settings ``lesion`` and ``damage``.
        scale: the homeostatic factor. By default it multiplies the weights of those synapses.
        realization: which random network, counted from 0.
        config: settings that differ from the defaults, nested or with dotted keys.
        stimulus: further input spikes, one in each row: the ``time`` in ms at which it is sent, the
            ``neuron`` that gets it one ``network.delay`` later, and its ``weight``, the peak of its
            PSP in mV. A negative weight inhibits.

    Returns:
        A row for each spike, in order of time: ``time`` in ms, and ``neuron`` from 0, excitatory
        ones first. The workflow stores the same spikes, with times rounded to 1 ns.

    Raises:
        SettingsError: an argument or a setting is not allowed.

    Examples:
        >>> spikes = synloss.simulate(1.4, loss=0.3, scale=1.4, config={"engine": "fast"})
        >>> rate = len(spikes) / 1250 / 10  # spikes/s, for 1250 neurons and 10 s
    """
    point = parse_arguments(weight=weight, loss=loss, scale=scale, realization=realization)
    settings = settings_of(config, whole_study=False)
    size, given = circuit_of(settings).size, None
    if stimulus is not None:
        columns = checked_columns(stimulus, "stimulus", size, settings.simulation.duration)
        given = single_spikes(*columns)
    spikes = run_at(partial(points.spikes_at, stimulus=given), settings, point)
    return frame_at(spikes, settings, point.model_dump(exclude_unset=True))


def calibrate(
    weight: float, loss: float, realization: int = 0, config: Config = None
) -> pd.DataFrame:
    """Return the trial runs of the search for the factor that restores the intact firing rate.

    `weight` is J in mV and `loss` a fraction from 0 to 1; all arguments are as for `simulate`.

    Returns:
        A row for each trial. The one with ``chosen`` has the factor as ``scale``. With
        another ``homeostasis.scope``, a row for each epoch of the unlimited adaptation.

    Examples:
        >>> trials = synloss.calibrate(1.4, 0.3, config={"engine": "fast"})
        >>> factor = trials.scale[trials.chosen].item()
    """
    point = parse_arguments(weight=weight, loss=loss, realization=realization, scenario=UNLIMITED)
    trials = pd.DataFrame(run_at(points.trials_at, settings_of(config), point))
    _warn_of_a_miss(point, {"calibration": trials.ending[0]})
    return trials


def measure(
    weight: float,
    loss: float = 0.0,
    scenario: str = "none",
    realization: int = 0,
    config: Config = None,
    scale: float | None = None,
) -> pd.Series:
    """Return all measures of one point, as in its row of a study's table ``runs``.

    `weight` is J in mV and `loss` a fraction from 0 to 1, as for `simulate`. `scenario` says how
    much homeostasis follows the loss: "none", "unlimited" or "limited". If `scale` is given, that
    factor is applied in place of the scenario's, and the row's `calibration` reads "given".

    Examples:
        >>> row = synloss.measure(1.4, 0.3, "unlimited", config={"engine": "fast"})
        >>> rate, sensitivity = row.rate, row.sensitivity
    """
    given = {"weight": weight, "loss": loss, "scenario": scenario, "realization": realization}
    point = parse_arguments(**given, scale=1.0 if scale is None else scale)
    row = run_at(partial(points.row_at, given_scale=scale is not None), settings_of(config), point)
    if scale is None:
        _warn_of_a_miss(point, row)
    return row


def measure_recording(
    path_or_frame: Any,
    start: float | None = None,
    stop: float | None = None,
    config: Config = None,
    epoch: str | None = None,
) -> pd.Series:
    """Return the measures of recorded spikes, as in a row of a study's table ``recordings``.

    The recording is cut into windows as long as a run after its warm-up, and each measure is the
    mean over these. A warning tells what had to be guessed, and what was left out.

    Args:
        path_or_frame: an NWB file; a folder of Phy or Kilosort; or a CSV file, Parquet file or
            DataFrame with a row for each spike: its ``unit``, its ``time`` in s, and optionally the
            unit's ``type``.
        start: the time in s from which to measure. By default, the recording's own start.
        stop: the time in s at which to end.
        config: settings, such as a study's ``settings``. ``recordings.types`` maps your labels to
            groups, and each of ``recordings.measures`` must be possible.
        epoch: the tag of the NWB epochs to measure, such as ``"rest"``. By default, all the time.

    Returns:
        The number of ``units``, the observed ``duration`` in s, ``rate`` in spikes/s, ``cv``,
        ``lv`` and the rate of each type. If there are E units, also their ``correlation``.

    Examples:
        >>> row = synloss.measure_recording("mouse1.nwb", config={"recordings.types": {"RS": "E"}})
    """
    from synloss.api.animals import measure_one  # late, as simulations need no readers

    span = parse_arguments(start=start, stop=stop)
    return measure_one(path_or_frame, span, epoch, settings_with_any_sweep(config))


def course(
    weight: float, scenario: str = "limited", realization: int = 0, config: Config = None
) -> pd.DataFrame:
    """Return the course of the disease in one network, as in a study's table ``course``.

    `weight` is J in mV, and `scenario` is "none", "unlimited" or "limited". The section ``course``
    of `config` gives the years, the rate of loss and the treatments.

    Returns:
        A row for each ``treatment`` and ``year``, with the ``loss``, the homeostatic factor
        ``scale``, the ``rate`` in spikes/s, the ``relative_rate`` and the other measures. The
        untreated course comes first, as the treatment "none".

    Examples:
        >>> late = {"course.treatments": {"late": {"start": 5, "limit": 2}}}
        >>> steps = synloss.course(1.4, config={"engine": "fast"} | late)
        >>> rates = steps.pivot(index="year", columns="treatment", values="relative_rate")
    """
    point = parse_arguments(weight=weight, scenario=scenario, realization=realization)
    if point.scenario == INTACT:
        raise SettingsError(f"scenario is {INTACT}. Allowed in a course: {', '.join(SCENARIOS)}.")
    settings = settings_of(config, fixed={"course.enabled": True, "scenarios": [point.scenario]})
    check_experiment(settings, COURSE)
    return points.course_at(settings, point)


def task(
    weight: float,
    loss: float = 0.0,
    scenario: str = "none",
    realization: int = 0,
    config: Config = None,
) -> pd.DataFrame:
    """Return how well readouts solve the tasks at one point, as in a study's table ``tasks``.

    `weight` is J in mV; all arguments are as for `measure`. The section ``task`` of `config` gives
    the stimulus, the targets and the readouts.

    Returns:
        A row for each ``readout``, ``target`` and ``delay`` in steps. ``score`` is the explained
        variance on held-out steps, from 0 to 1, and ``accuracy`` the share of right answers.

    Examples:
        >>> scores = synloss.task(1.0, config={"engine": "fast"})
        >>> summed = scores.groupby(["readout", "target"]).score.sum()
    """
    point = parse_arguments(weight=weight, loss=loss, scenario=scenario, realization=realization)
    settings = settings_of(config, fixed={"task.enabled": True, "task.weights": [0, point.weight]})
    check_experiment(settings, TASKS)
    scores = run_at(points.tasks_at, settings, point)
    _warn_of_a_miss(point, {"calibration": scores.calibration[0]})
    return scores


def synapses(
    weight: float,
    loss: float = 0.0,
    scale: float = 1.0,
    realization: int = 0,
    config: Config = None,
) -> pd.DataFrame:
    """Return the synapses between the neurons, as `simulate` has them with the same arguments.

    `weight` is J in mV, `loss` a fraction from 0 to 1, and `scale` the homeostatic factor.

    Returns:
        A row for each synapse: ``source`` and ``target`` from 0, excitatory neurons first;
        ``weight``, the peak of its PSP in mV, negative for inhibition; and ``delay`` in ms.
        With a circuit file, also the ``source_population`` and the ``target_population``.

    Examples:
        >>> left = synloss.synapses(1.4, loss=0.3, config={"network.weight_cv": 0.5})
        >>> in_degrees = left.groupby("target").size()
    """
    point = parse_arguments(weight=weight, loss=loss, scale=scale, realization=realization)
    settings = settings_of(config, whole_study=False, simulates=False)
    check_point(settings, point)
    return points.synapses_at(settings, point)


def mean_field(
    weights: float | Iterable[float], losses: float | Iterable[float], config: Config = None
) -> pd.DataFrame:
    """Return the mean-field theory's rates and spectral radius, as in a study's table ``theory``.

    There is a row for each weight J in mV, each loss from 0 to 1, and each scenario.

    Examples:
        >>> table = synloss.mean_field([1.4, 2], [0, 0.3])[["weight", "loss", "rate_exc"]]
    """
    from synloss.theory.table import theory_table  # late, as SciPy takes a second to import

    axes = parse_arguments(weights=weights, losses=losses)
    settings = settings_of(config, whole_study=False, simulates=False)
    return theory_table(settings, axes.weights, axes.losses)


def load(folder: str | os.PathLike[str]) -> Study:
    """Return a stored study of this release or an earlier one, with its tables and spikes.

    Examples:
        >>> study = synloss.load("results/quick")
        >>> rates = study.runs.groupby(["scenario", "loss"]).rate.mean()
    """
    return Study(Path(folder).expanduser())


def _warn_of_a_miss(point: Arguments, row: Any) -> None:
    """Give the workflow's warnings about homeostasis, for what is known of a run's row."""
    known = {"loss": point.loss, "scenario": point.scenario, "rate_error": None, "runaway": False}
    for sentence in homeostasis_warnings([known | dict(row)]):
        warnings.warn(sentence, stacklevel=3)
