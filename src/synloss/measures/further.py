"""Makes measures of the user's functions."""

import ast
import inspect
import math
import numbers
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from synloss.errors import SynlossError
from synloss.inputs.code.functions import UserFunction, is_function, load_functions, refusal
from synloss.measures.built_in import UNITS
from synloss.measures.measure import NO_NUMBER, Measure, Observation, curve, units_of
from synloss.measures.signals import SIGNALS
from synloss.model.frames import spike_frame
from synloss.settings.model import MODEL_KEYS
from synloss.settings.view import SettingsView, view_of

_MOST_POINTS = 100_000  # of a curve
_SEEN_KEYS = (*MODEL_KEYS, "analysis")


@dataclass(frozen=True)
class Run:
    """The second argument of a user's measure."""

    weight: float  # mV
    loss: float
    scenario: str  # "intact" at loss 0
    realization: int
    scale: float
    duration: float  # ms, without the warm-up
    size_exc: int
    size_inh: int
    settings: SettingsView  # of the model and the analysis, nested as in a config file
    populations: Mapping[str, np.ndarray]  # the neuron numbers of each group, such as E or PV

    @property
    def size(self) -> int:
        return self.size_exc + self.size_inh


_PLAIN = {*Run.__annotations__, "size"} - {"settings"}


def further_measures(names: Sequence[Any], taken: Mapping[str, str] | None = None) -> list[Measure]:
    """Return the measures that `analysis.measures` names: ours, and each "file.py:function".

    `taken` has the owners of further columns, which the user's measures must leave alone.
    """
    measures = [SIGNALS[name] for name in names if not is_function(name)]
    ours = [*UNITS, "missed", "rate_miss", *units_of(measures)]
    owners = dict.fromkeys(ours, "synloss") | dict(taken or {})
    for function in load_functions("analysis.measures", filter(is_function, names)):
        columns = _stated_columns(function)
        _claim(columns, function, owners)
        function.digests()  # refuses a data file that is missing
        keys = _SEEN_KEYS if _may_read_settings(function) else ()
        compute = partial(_compute, function, columns, owners, keys)
        measures.append(Measure(columns, keys, compute))
    return measures


def _stated_columns(function: UserFunction) -> Mapping[str, str]:
    """Return a function's columns with their units, from its attribute `columns` if it has one."""
    guessed = dict.fromkeys(_literal_keys(function.function) or [function.bare_name], "")
    columns = getattr(function.function, "columns", guessed)
    if not (isinstance(columns, Mapping) and all(isinstance(u, str) for u in columns.values())):
        example = 'a unit for each name, as in {"delay": "ms", "share": ""}'
        raise refusal(function.key, function.name, f"whose columns are {columns!r}", example)
    return columns


def _definition(function: Any) -> ast.FunctionDef | None:
    """Return the syntax tree of the very code that a call runs, or None if there is none."""
    with suppress(OSError, TypeError, SyntaxError, ValueError):
        if inspect.isfunction(function):
            (tree,) = ast.parse(textwrap.dedent(inspect.getsource(function.__code__))).body
            return tree if isinstance(tree, ast.FunctionDef) else None
    return None


def _may_read_settings(function: UserFunction) -> bool:
    """Return True, unless the function does nothing with `run` but read its plain numbers.

    Only then does its result not depend on all settings, and it does not get them.
    """
    definition = _definition(function.function)
    arguments = [*definition.args.posonlyargs, *definition.args.args] if definition else []
    if not definition or len(arguments) < 2:
        return True
    nodes, run = list(ast.walk(definition)), arguments[1].arg
    plain = {n.value for n in nodes if isinstance(n, ast.Attribute) and n.attr in _PLAIN}
    return any(isinstance(n, ast.Name) and n.id == run and n not in plain for n in nodes)


def _literal_keys(function: Any) -> list[Any]:
    """Return the keys in a function's statements `return {...}`.

    They never decide a value. They let a clash of names be refused before the simulations, and
    they keep a function such as `cv` that returns {"cv_exc": ...} from being refused for its name.
    """
    keys: list[Any] = []
    definition = _definition(inspect.unwrap(function))
    waiting = list(ast.iter_child_nodes(definition)) if definition else []
    for node in waiting:
        if isinstance(node, ast.Return) and isinstance(node.value, ast.Dict):
            keys += [key.value for key in node.value.keys if isinstance(key, ast.Constant)]
        elif not isinstance(node, ast.FunctionDef):
            waiting += ast.iter_child_nodes(node)
    return keys


def _claim(columns: Iterable[Any], function: UserFunction, owners: dict[str, str]) -> None:
    """Note the function as the owner of these columns, unless one has another owner."""
    for column in columns:
        if not (isinstance(column, str) and column.isidentifier()):
            cause = f"whose column {column!r} is no name"
            raise refusal(function.key, function.name, cause, "letters, digits and _")
        if (owner := owners.setdefault(column, function.name)) != function.name:
            cause = f"but {owner} has the column {column} already"
            raise refusal(function.key, function.name, cause, "another name")


def _compute(
    function: UserFunction,
    columns: Mapping[str, str],
    owners: dict[str, str],
    keys: Sequence[str],
    seen: Observation,
) -> dict[str, Any]:
    """Return the entries of a row, from what the user's function makes of one run."""
    import pandas as pd  # late, as only the users' measures need it

    scenario, realization, loss = seen.networks.condition
    sizes, name = (seen.size("E"), seen.size("I")), function.bare_name
    point = seen.run.weight, loss, scenario, realization, seen.run.notes["scale"]
    populations = {group: seen.neurons(group) for group in seen.networks.damaged.circuit.groups()}
    run = Run(*point, seen.duration, *sizes, view_of(seen.settings, keys), populations)
    result = function(spike_frame(seen.spikes, seen.duration, *sizes), run)
    if not isinstance(result, Mapping):
        if not isinstance(result, pd.Series) and _number(result, function.name) is None:
            return dict.fromkeys(columns)
        is_stated = hasattr(function.function, "columns") and len(columns) == 1
        result = {next(iter(columns)) if is_stated else name: result}
    _claim(result, function, owners)
    row: dict[str, Any] = {NO_NUMBER + name: True} if name in columns and name not in result else {}
    for column, value in result.items():
        if isinstance(value, pd.Series):
            row |= _curve(column, value, function.name)
        else:
            row[column] = _number(value, function.name)
    return row


def _curve(column: str, series: Any, name: str) -> dict[str, Any]:
    """Return a Series as a curve over its index. Bins, as from `pd.cut`, count by their middle."""
    try:
        x = np.array([getattr(at, "mid", at) for at in series.index], float).reshape(len(series))
        y = series.to_numpy(float, na_value=np.nan)
        is_curve = np.isfinite(x).all() and len(set(x)) == len(x) <= _MOST_POINTS
    except (TypeError, ValueError):
        is_curve = False
    if not is_curve:
        raise SynlossError(
            f"{name} returned a Series that is no curve. Allowed: up to {_MOST_POINTS:,} numbers, "
            "with distinct finite numbers as their index. For named values, return a dict."
        )
    y, order = np.where(np.isfinite(y), y, np.nan), np.argsort(x)
    return curve(column, str(series.index.name or "x"), x[order], y[order])


def _number(value: Any, name: str) -> float | None:
    """Return a result as a float, or None if it is undefined. A quantity loses its unit."""
    import pandas as pd  # the user's function has been given a frame, so this costs nothing

    if value is None or value is pd.NA or value is np.ma.masked:
        return None
    value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    if not isinstance(value, numbers.Real | np.bool_):
        raise SynlossError(
            f"{name} returned a {type(value).__name__}. "
            "Allowed: a number, a Series, None, or a dict of them."
        )
    return float(value) if math.isfinite(value) else None
