"""The Python functions. They run the workflow's own experiments, without Snakemake or files."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from synloss.engines.isolation import in_own_process
from synloss.errors import SettingsError, SynlossError, point_name
from synloss.imports import whole_import
from synloss.interface import frames, points
from synloss.interface.stimuli import stimulus_from
from synloss.interface.study import Study
from synloss.network.compensation import THRESHOLD, factor_range, scaled_parts
from synloss.plan.cautions import calibration_warnings, warnings_about
from synloss.plan.checks import check_course, check_tasks, checked_settings
from synloss.plan.engine_choice import with_engine
from synloss.settings.consistency import survivor_complaints
from synloss.settings.layers import dotted, merge
from synloss.settings.model import unspelled
from synloss.settings.parsing import parse_arguments, parse_settings, refuse
from synloss.settings.scenarios import INTACT, SCENARIOS, UNLIMITED
from synloss.settings.schema import Arguments, Settings
from synloss.settings.sections import changed
from synloss.settings.sweeps import NAME, combinations

Config = Mapping[str, Any] | None
Result = TypeVar("Result")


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

    Example:
        >>> spikes = synloss.simulate(1.4, loss=0.3, scale=1.4, config={"engine": "fast"})
        >>> rate = len(spikes) / 1250 / 10  # spikes/s, for 1250 neurons and 10 s
    """
    point = parse_arguments(weight=weight, loss=loss, scale=scale, realization=realization)
    settings = _settings(config, whole_study=False)
    given = None if stimulus is None else stimulus_from(stimulus, settings)
    spikes = _run(partial(points.spikes_at, stimulus=given), settings, point)
    return frames.frame_at(spikes, settings, point, {"scale": point.scale})


def calibrate(
    weight: float, loss: float, realization: int = 0, config: Config = None
) -> pd.DataFrame:
    """Return the trial runs of the search for the factor that restores the intact firing rate.

    `weight` is J in mV and `loss` a fraction from 0 to 1; all arguments are as for `simulate`.

    Returns:
        A row for each trial. The one with ``chosen`` has the factor as ``scale``. With
        ``homeostasis.scope: neuron``, a row for each epoch of the unlimited adaptation.

    Example:
        >>> trials = synloss.calibrate(1.4, 0.3, config={"engine": "fast"})
        >>> factor = trials.scale[trials.chosen].item()
    """
    point = parse_arguments(weight=weight, loss=loss, realization=realization, scenario=UNLIMITED)
    return pd.DataFrame(_run(points.trials_at, _settings(config), point))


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

    Example:
        >>> row = synloss.measure(1.4, 0.3, "unlimited", config={"engine": "fast"})
        >>> rate, sensitivity = row.rate, row.sensitivity
    """
    given = {"weight": weight, "loss": loss, "scenario": scenario, "realization": realization}
    point = parse_arguments(**given, scale=1.0 if scale is None else scale)
    return _run(partial(points.row_at, given_scale=scale is not None), _settings(config), point)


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

    Example:
        >>> late = {"course.treatments": {"late": {"start": 5, "limit": 2}}}
        >>> steps = synloss.course(1.4, config={"engine": "fast"} | late)
        >>> rates = steps.pivot(index="year", columns="treatment", values="relative_rate")
    """
    point = parse_arguments(weight=weight, scenario=scenario, realization=realization)
    if point.scenario == INTACT:
        raise SettingsError(f"scenario is {INTACT}. Allowed in a course: {', '.join(SCENARIOS)}.")
    settings = _settings(config, own={"course.enabled": True, "scenarios": [point.scenario]})
    check_course(changed(settings, {"realizations": 1}))
    return _run(points.course_at, settings, point)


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

    Example:
        >>> scores = synloss.task(1.0, config={"engine": "fast"})
        >>> summed = scores.groupby(["readout", "target"]).score.sum()
    """
    point = parse_arguments(weight=weight, loss=loss, scenario=scenario, realization=realization)
    settings = _settings(config, own={"task.enabled": True, "task.weights": [0, point.weight]})
    check_tasks(settings)
    return _run(points.tasks_at, settings, point)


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

    Example:
        >>> left = synloss.synapses(1.4, loss=0.3, config={"network.weight_cv": 0.5})
        >>> in_degrees = left.groupby("target").size()
    """
    point = parse_arguments(weight=weight, loss=loss, scale=scale, realization=realization)
    settings = _settings(config, whole_study=False, simulates=False)
    _check(settings, point)
    return points.synapses_at(settings, point)


def mean_field(
    weights: float | Iterable[float], losses: float | Iterable[float], config: Config = None
) -> pd.DataFrame:
    """Return the mean-field theory's rates and spectral radius, as in a study's table ``theory``.

    There is a row for each weight J in mV, each loss from 0 to 1, and each scenario.

    Example:
        >>> table = synloss.mean_field([1.4, 2], [0, 0.3])[["weight", "loss", "rate_exc"]]
    """
    theory = whole_import("synloss.theory.table")  # late, as SciPy takes a second to import
    axes = parse_arguments(weights=weights, losses=losses)
    settings = _settings(config, whole_study=False, simulates=False)
    return theory.theory_table(settings, axes.weights, axes.losses)


def load(folder: str | os.PathLike[str]) -> Study:
    """Return a stored study of this release or an earlier one, with its tables and spikes.

    Example:
        >>> study = synloss.load("results/quick")
        >>> rates = study.runs.groupby(["scenario", "loss"]).rate.mean()
    """
    return Study(Path(folder).expanduser())


def to_neo(spikes: pd.DataFrame, t_start: float = 0.0, t_stop: float | None = None) -> list[Any]:
    """Return a ``neo.SpikeTrain``, in ms, for every living neuron, the silent ones included.

    The trains span the whole run, unless `t_start` and `t_stop` give a window in ms. Give it if you
    have cut the frame in time: rates are computed over the span, and would come out too low.
    Their annotations give the neuron, its population, the run's point and the seed.

    Example:
        >>> spikes = synloss.simulate(1.4, config={"engine": "fast"})
        >>> trains = synloss.to_neo(spikes, t_start=1000)  # without the first second
    """
    return frames.neo_trains(spikes, t_start, t_stop)


def _settings(
    config: Config, whole_study: bool = True, simulates: bool = True, own: Config = None
) -> Settings:
    """Return the checked settings. `own` has those that the function itself sets."""
    values = _one_combination({} if config is None else config)
    values = merge([values, own]) if own and isinstance(values, Mapping) else values
    settings = checked_settings(values, whole_study, simulates)
    cautions = warnings_about(settings) if simulates else []
    for caution in cautions + (calibration_warnings(settings) if whole_study else []):
        warnings.warn(caution, stacklevel=3)
    return with_engine(settings) if simulates else settings


def _one_combination(config: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return a config without its sweep, if its other keys say which combination is meant."""
    if not (isinstance(config, Mapping) and (values := dotted(config)).get("sweep")):
        return config
    name, values = values.pop(NAME, None), {key: unspelled(one) for key, one in values.items()}
    sweep = parse_settings(values).sweep
    named = [one for one in combinations(sweep) if name is not None and one.get(NAME) == name]
    unclear = (
        [NAME] if NAME in sweep else [k for k in sweep if k not in values and len(sweep[k]) > 1]
    )
    if unclear and not named:
        raise SettingsError(
            f"sweep has {', '.join(unclear)}. Allowed here: one value for each, as in "
            f"config | {{{unclear[0]!r}: {sweep[unclear[0]][0]!r}}}. Sweeps are for the workflow."
        )
    chosen = named[0] if named else {key: values.get(key, sweep[key][0]) for key in sweep}
    return values | {key: chosen[key] for key in chosen if key != NAME} | {"sweep": {}}


def _check(settings: Settings, point: Arguments) -> None:
    """Raise a SettingsError if the arguments do not fit the settings."""
    refuse(survivor_complaints(settings, "loss", point.loss))
    least, most = factor_range(settings)
    if THRESHOLD in scaled_parts(settings) and not least <= point.scale <= most:
        raise SettingsError(
            f"scale is {point.scale:g}. Allowed for the threshold: {least:g} to {most:g}."
        )


def _run(
    work: Callable[[Settings, Arguments], Result], settings: Settings, point: Arguments
) -> Result:
    """Return the result of `work`. NEST runs elsewhere, so the caller's own kernel stays as is."""
    _check(settings, point)
    try:
        if settings.engine == "nest":
            return in_own_process(work, settings, point)
        return work(settings, point)
    except SynlossError as error:
        place = point_name(point.weight, loss=point.loss, realization=point.realization)
        raise type(error)(f"At {place}: {error}") from None
