"""The Python interface. Its imports are late, as every job imports this package."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from synloss.errors import SettingsError, SynlossError, point_name

if TYPE_CHECKING:
    import pandas as pd

    from synloss.interface.study import Study
    from synloss.settings.schema import Point, Settings

Result = TypeVar("Result")
_PACKAGE = Path(__file__).parent
# A wheel carries the workflow; an editable install finds it in the checkout.
HOME = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = str(HOME / "Snakefile")


def simulate(
    weight: float,
    loss: float = 0.0,
    scale: float = 1.0,
    realization: int = 0,
    config: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Simulate one point of a study.

    Args:
        weight: J, the peak of an excitatory postsynaptic potential in mV.
        loss: fraction of the synapses in ``lesion`` that is removed, or of neurons; see ``damage``.
        scale: the homeostatic factor, by default on the EE weights; see ``homeostasis``.
        realization: number of the random network, from 0.
        config: settings that differ from the defaults, nested or with dotted keys.

    Returns:
        One row a spike, in order of time: ``time`` in ms, and ``neuron`` from 0, excitatory
        ones first. The workflow stores the same spikes, with times rounded to 1 ns.

    Raises:
        SettingsError: an argument or a setting is not allowed.
    """
    from synloss.interface.frames import spike_frame
    from synloss.interface.points import spikes_at
    from synloss.settings.parsing import parse_point

    point = parse_point(weight=weight, loss=loss, scale=scale, realization=realization)
    settings = _settings(config, whole_study=False)
    return spike_frame(_run(spikes_at, settings, point), settings, point.realization, point.loss)


def calibrate(
    weight: float, loss: float, realization: int = 0, config: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """Search for the homeostatic factor. The arguments are as for `simulate`.

    Returns:
        The trials, as in a calibration file. The row with ``chosen`` has the factor as ``scale``.
        With ``homeostasis.scope: neuron``, the epochs of the unlimited adaptation.
    """
    import pandas as pd

    from synloss.interface.points import trials_at
    from synloss.settings.parsing import parse_point

    point = parse_point(weight=weight, loss=loss, realization=realization, scenario="unlimited")
    return pd.DataFrame(_run(trials_at, _settings(config, whole_study=True), point))


def measure(
    weight: float,
    loss: float = 0.0,
    scenario: str = "none",
    realization: int = 0,
    config: Mapping[str, Any] | None = None,
) -> pd.Series:
    """Calibrate, simulate and analyse one point. ``scenario`` is none, unlimited or limited.

    Returns:
        The point's row of the runs table.
    """
    from synloss.interface.points import row_at
    from synloss.settings.parsing import parse_point

    point = parse_point(weight=weight, loss=loss, scenario=scenario, realization=realization)
    return _run(row_at, _settings(config, whole_study=True), point)


def mean_field(
    weights: float | Iterable[float],
    losses: float | Iterable[float],
    config: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Solve the theory for every weight, loss and scenario, as in theory.parquet."""
    from synloss.settings.parsing import parse_axes
    from synloss.theory.table import theory_table

    axes = parse_axes(weights=weights, losses=losses)
    settings = _settings(config, whole_study=False, simulates=False)
    return theory_table(settings, axes.weights, axes.losses)


def load(folder: str | os.PathLike[str]) -> Study:
    """Open a study such as "results/quick", of this release or an earlier one."""
    from synloss.interface.study import Study

    return Study(Path(folder).expanduser())


def to_neo(spikes: pd.DataFrame) -> list[Any]:
    """A ``neo.SpikeTrain`` for every living neuron, the silent ones included."""
    from synloss.interface.frames import neo_trains

    return neo_trains(spikes)


def _settings(
    config: Mapping[str, Any] | None, whole_study: bool, simulates: bool = True
) -> Settings:
    from synloss.settings.parsing import parse_settings, warnings_about

    settings = parse_settings({} if config is None else config, whole_study, simulates)
    if settings.sweep:
        raise SettingsError(
            f"sweep has {', '.join(settings.sweep)}. Allowed here: one value for each key, as "
            "sweeps are for the workflow."
        )
    for caution in warnings_about(settings) if simulates else ():
        warnings.warn(caution, stacklevel=3)
    return settings


def _check(settings: Settings, point: Point) -> None:
    """What depends on both the point and the settings."""
    from synloss.network.compensation import THRESHOLD, factor_range, handles
    from synloss.settings.consistency import survivor_complaints
    from synloss.settings.parsing import refuse

    refuse(survivor_complaints(settings, "loss", point.loss))
    least, most = factor_range(settings)
    if THRESHOLD in handles(settings) and not least <= point.scale <= most:
        raise SettingsError(
            f"scale is {point.scale:g}. Allowed for the threshold: {least:g} to {most:g}."
        )


def _run(work: Callable[[Settings, Point], Result], settings: Settings, point: Point) -> Result:
    """NEST runs elsewhere, so that the caller's own kernel stays as it is."""
    from synloss.engines.isolation import in_own_process

    _check(settings, point)
    try:
        if settings.engine == "nest":
            return in_own_process(work, settings, point)
        return work(settings, point)
    except SynlossError as error:
        place = point_name(point.weight, loss=point.loss, realization=point.realization)
        raise type(error)(f"At {place}: {error}") from None
