"""Reads config files and --config arguments.

Values stay text until their setting parses them, because YAML's guesses about types can change
them: it would read the study name 1.10 as 1.1. An alias is YAML's `*name`, which repeats a value.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import yaml

from synloss.errors import SettingsError

_MAX_DEPTH = 10  # levels of nesting; this also stops an alias that contains itself
_MOST_VALUES = 50_000  # aliases can multiply a short file beyond any memory
# Text pasted from a document or a web page brings these along.
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")


def read_text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except OSError as error:
        raise SettingsError(f"Cannot read the file {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise SettingsError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None


def read_config(path: Path) -> dict[str, Any]:
    """Return the settings in a YAML or JSON file as nested dictionaries, not yet checked."""
    values = parse_yaml(read_text(path), str(path))
    if values and not isinstance(values, dict):
        raise SettingsError(f"{path} must hold settings as `key: value` lines.")
    return values or {}


def parse_yaml(text: str, origin: str) -> Any:
    """Return the content of YAML or JSON text. `origin` names its source in error messages.

    JSON is tried first, because it may have tabs and its commas are never decimal commas.
    """

    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(values := dict(pairs)) < len(pairs):
            ((repeated, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise SettingsError(f"{origin}: {repeated} is repeated. Give each key once.")
        return values

    text = _ODD_SPACES.sub(" ", text)
    try:
        with suppress(json.JSONDecodeError):
            return json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=unique_keys)
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.reader.ReaderError:
        raise SettingsError(f"{origin} has control characters. Save it as UTF-8.") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise SettingsError(f"{origin} is not valid YAML: {error}") from None
    return None if root is None else _content(root, origin, (), count(1))


def parse_assignment(argument: str) -> dict[str, Any]:
    """Return one `key=value` argument of --config as a dictionary."""
    key, equals, text = argument.partition("=")
    if not (key and equals):
        raise SettingsError(f"--config has {argument}. Allowed: key=value, after any targets.")
    if text.lstrip().startswith(("[", "{")):
        return parse_yaml(f"{json.dumps(key)}: {text}", "--config")
    return {key: text}


def as_typed(overrides: Mapping[str, Any], arguments: Iterable[str]) -> dict[str, Any]:
    """Return Snakemake's --config values, with numbers restored to the text that was typed.

    Snakemake reads study=1.10 as 1.1. `arguments` is the command line, which still has the text.
    """
    values = dict(overrides)
    for key, _, text in (argument.partition("=") for argument in arguments):
        if key in values and isinstance(values[key], int | float):
            values[key] = text or values[key]
        elif key in values and isinstance(values[key], list | dict):
            parse_assignment(f"{key}={text}")  # refuses decimal commas and repeated keys
    return values


def refuse_guessed_names(values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return `values`, unless another YAML reader has made a decimal number of the study name."""
    if isinstance(study := values.get("study"), float):
        raise SettingsError(
            f"study is the number {study!r}, which may have lost a zero. Allowed: text, in quotes."
        )
    return values


def _content(node: yaml.Node, origin: str, keys: tuple[str, ...], counter: Iterator[int]) -> Any:
    """Return a node as dictionaries, lists and text. `keys` lead to it from the top of the file."""

    def inner(child: yaml.Node, key: object) -> Any:
        return _content(child, origin, (*keys, str(key)), counter)

    def place(at: yaml.Node, *more: str) -> str:
        return f"{origin}, line {at.start_mark.line + 1}: {'.'.join([*keys, *more])}"

    if len(keys) > _MAX_DEPTH:
        raise SettingsError(f"{place(node)} is nested deeper than any setting.")
    if next(counter) > _MOST_VALUES:
        allowed = f"at most {_MOST_VALUES:,} values, counting what aliases (*name) repeat"
        raise SettingsError(f"{origin} is too large. Allowed: {allowed}.")
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        _refuse_decimal_commas(node.value, place(node))
        return [inner(item, at) for at, item in enumerate(node.value)]
    values: dict[str, Any] = {}
    for name, item in node.value:
        if (key := str(inner(name, "?"))) in values:
            raise SettingsError(f"{place(name, key)} is repeated. Give each key once.")
        if key.isdigit() and item.value == "":  # as in {weight: 0,2}
            raise SettingsError(f"{place(name, key)} looks like a decimal comma. Write a point.")
        values[key] = inner(item, key)
    inherited = values.pop("<<", [])  # YAML's way to take over the pairs of other mappings
    for source in inherited if isinstance(inherited, list) else [inherited]:
        if not isinstance(source, dict):
            raise SettingsError(f"{place(node)}: << must name `key: value` pairs.")
        values = source | values
    return values


def _refuse_decimal_commas(items: list[yaml.Node], place: str) -> None:
    """Raise SettingsError if a list seems to have decimal commas, as in [0,45, 1,4].

    Digits on both sides of a comma are suspect if the list has only two items, has spaces after
    other commas, has a leading zero, or is not in order. So [1,2,3] and [0,0.3] pass.
    """
    unspaced = [
        (left.value, right.value)
        for left, right in pairwise(items)
        if right.start_mark.index == left.end_mark.index + 1
        and isinstance(left, yaml.ScalarNode)
        and isinstance(right, yaml.ScalarNode)
    ]
    suspects = [pair for pair in unspaced if re.fullmatch(r"\d+,\d+", "{},{}".format(*pair))]
    directions = {(float(a) > float(b)) - (float(a) < float(b)) for a, b in suspects}
    padded = [right for _, right in suspects if re.match(r"0\d", right)]  # as in 1,05
    unordered = len(suspects) == len(items) - 1 and (padded or directions not in ({1}, {-1}))
    if suspects and (len(items) == 2 or len(unspaced) < len(items) - 1 or unordered):
        left, right = suspects[0]
        raise SettingsError(
            f"{place} has {left},{right}, which looks like a decimal comma. "
            f"Write {left}.{right} for one number, or {left}, {right} with a space for two."
        )
