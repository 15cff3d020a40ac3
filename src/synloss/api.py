"""The Python entry point."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from synloss.errors import SynlossError, point_name

if TYPE_CHECKING:
    import pandas as pd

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
        loss: fraction of the synapses removed from the projections in ``lesion``.
        scale: factor on the weights of the projections in ``homeostasis.scales``.
        realization: number of the random network, from 0.
        config: settings that differ from the defaults, nested or with dotted keys.

    Returns:
        One row a spike, in order of time: ``time`` in ms, and ``neuron`` from 0, excitatory
        ones first. The workflow stores the same spikes, with times rounded to 1 ns.

    Raises:
        SettingsError: an argument or a setting is not allowed.
    """
    # Every job imports this package, and few of them need all of these.
    from synloss.experiments.points import spike_frame, spikes_at
    from synloss.settings.parsing import parse_point

    point = parse_point(weight=weight, loss=loss, scale=scale, realization=realization)
    return spike_frame(_run(spikes_at, _settings(config, whole_study=False), point))


def _settings(config: Mapping[str, Any] | None, whole_study: bool) -> Settings:
    from synloss.settings.engine_limits import cautions
    from synloss.settings.parsing import parse_settings

    settings = parse_settings({} if config is None else config, whole_study)
    for caution in cautions(settings):
        warnings.warn(caution, stacklevel=3)
    return settings


def _run(work: Callable[[Settings, Point], Result], settings: Settings, point: Point) -> Result:
    """NEST runs elsewhere, so that the caller's own kernel stays as it is."""
    from synloss.engines.isolation import in_own_process

    try:
        if settings.engine == "nest":
            return in_own_process(work, settings, point)
        return work(settings, point)
    except SynlossError as error:
        place = point_name(point.weight, loss=point.loss, realization=point.realization)
        raise type(error)(f"At {place}: {error}") from None
