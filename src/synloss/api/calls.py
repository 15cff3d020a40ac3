"""What every Python function does: check its config and its point, and run its work."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from synloss.engines.choice import with_engine
from synloss.engines.isolation import in_own_process
from synloss.errors import SettingsError, SynlossError, point_name
from synloss.experiments.checks.cautions import study_warnings, warnings_about
from synloss.experiments.checks.common import survivor_complaints
from synloss.experiments.checks.study import checked_settings
from synloss.model.compensation import THRESHOLD, factor_range, scaled_parts
from synloss.settings import Settings
from synloss.settings.layers import dotted, in_turn, merge
from synloss.settings.names import Factors
from synloss.settings.parsing import parse_settings, refuse
from synloss.settings.schema import Arguments
from synloss.settings.spellings import with_nulls
from synloss.settings.sweep_parsing import meant
from synloss.settings.sweeps import NAME, combinations

Config = Mapping[str, Any] | None
Result = TypeVar("Result")


def settings_of(
    config: Config, whole_study: bool = True, simulates: bool = True, fixed: Config = None
) -> Settings:
    """Return the checked settings. `fixed` has those that the function itself sets."""
    values = _one_combination({} if config is None else config)
    values = merge([values, fixed]) if fixed and isinstance(values, Mapping) else values
    settings = checked_settings(values, whole_study, simulates)
    cautions = warnings_about(settings) if simulates else []
    for caution in cautions + (study_warnings(settings) if whole_study else []):
        warnings.warn(caution, stacklevel=3)
    return settings


def settings_with_any_sweep(config: Config) -> Settings:
    """Return the settings of one combination if the config names one, and else of its sweep."""
    values = {} if config is None else config
    if isinstance(values, Mapping):
        values = _one_combination(values) if NAME in values else in_turn(values.items())
    return parse_settings(values)


def _one_combination(config: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return a config without its sweep, if its other keys say which combination is meant.

    A later key wins, so that `study.settings | {"network.g": 5}` changes the nested value.
    """
    if not isinstance(config, Mapping):
        return config
    if not (values := in_turn(config.items())).get("sweep"):
        return values
    name, values = values.pop(NAME, None), with_nulls(values)
    # Text for a swept key may be the label of a mapping or a circuit, which cannot be parsed.
    swept = dotted(values["sweep"]) if isinstance(values["sweep"], Mapping) else {}
    labels = [key for key in swept if isinstance(values.get(key), str)]
    sweep = parse_settings({key: values[key] for key in values if key not in labels}).sweep
    if NAME in sweep:
        chosen = next((row for row in combinations(sweep) if row.pop(NAME) == name), {})
        unclear = [] if name in sweep[NAME] else [NAME]
    else:
        left = sweep | {key: meant(key, values[key], sweep[key]) for key in sweep if key in values}
        chosen = {key: options[0] for key, options in left.items()}
        unclear = [key for key, options in left.items() if len(options) > 1]
    if unclear:
        raise SettingsError(
            f"sweep has {', '.join(unclear)}. Allowed here: one value for each, as in "
            f"config | {{{unclear[0]!r}: {sweep[unclear[0]][0]!r}}}. Sweeps are for the workflow."
        )
    return values | chosen | {"sweep": {}}


def check_point(settings: Settings, point: Arguments) -> None:
    """Raise a SettingsError if the arguments do not fit the settings."""
    refuse(survivor_complaints(settings, "loss", point.loss))
    least, most = factor_range(settings)
    if THRESHOLD in scaled_parts(settings) and not least <= point.scale <= most:
        raise SettingsError(
            f"scale is {point.scale:g}. Allowed for the threshold: {least:g} to {most:g}."
        )


def run_at(
    work: Callable[..., Result], settings: Settings, point: Arguments, drug: Factors | None = None
) -> Result:
    """Return the result of `work`. NEST runs elsewhere, so the caller's own kernel stays as is."""
    check_point(settings := with_engine(settings, drug), point)
    try:
        if settings.engine == "nest":
            return in_own_process(work, settings, point)
        return work(settings, point)
    except SynlossError as error:
        place = point_name(point.weight, loss=point.loss, realization=point.realization)
        raise type(error)(f"At {place}: {error}") from None
