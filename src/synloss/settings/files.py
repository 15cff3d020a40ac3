"""Reads config files. Values stay text, so that YAML's guesses about types change nothing."""

import codecs
import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from synloss.errors import SettingsError

_DEEPEST = 6  # also ends aliases that contain themselves


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise SettingsError(f"Cannot read the config file {path}: {error.strerror}.") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise SettingsError(f"{path} is neither UTF-8 nor UTF-16. Save it as UTF-8.") from None


def read_config(path: Path) -> dict[str, Any]:
    values = parse_yaml(read_text(path), str(path))
    if values and not isinstance(values, dict):
        raise SettingsError(f"{path} must hold settings as `key: value` lines.")
    return values or {}


def parse_yaml(text: str, origin: str) -> Any:
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise SettingsError(f"{origin} is not valid YAML: {error}") from None
    return None if root is None else _convert(root, origin, ())


def as_typed(overrides: Mapping[str, Any], arguments: Iterable[str]) -> dict[str, Any]:
    """Read --config again from its text, where Snakemake took study=1.10 for 1.1."""
    values = dict(overrides)
    for key, _, text in (argument.partition("=") for argument in arguments):
        if key in values and isinstance(values[key], int | float):
            values[key] = text or values[key]
        elif key in values and text.startswith(("[", "{")):
            parse_yaml(f"{key}: {text}", "--config")  # refuses decimal commas and repeated keys
    return values


def refuse_guessed_names(values: Mapping[str, Any]) -> Mapping[str, Any]:
    """For settings that another YAML reader has had first."""
    if isinstance(study := values.get("study"), float):
        raise SettingsError(
            f"study is the number {study!r}, which may have lost a zero. Allowed: text, in quotes."
        )
    return values


def merge(layers: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Later layers win. Mappings merge; anything else replaces, so a range can replace a list."""
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            earlier = merged.get(key)
            if isinstance(earlier, Mapping) and isinstance(value, Mapping):
                value = merge([earlier, value])
            elif isinstance(earlier, Mapping) and value == "" and "start" not in earlier:
                continue  # a section whose lines are all commented out
            merged[key] = value
    return merged


def _convert(node: yaml.Node, origin: str, keys: tuple[str, ...]) -> Any:
    place = f"{origin}, line {node.start_mark.line + 1}: {'.'.join(keys)}"
    if len(keys) > _DEEPEST:
        raise SettingsError(f"{place} is nested deeper than any setting.")
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        _check_commas(node.value, place)
        return [_convert(item, origin, (*keys, str(at))) for at, item in enumerate(node.value)]
    values: dict[str, Any] = {}
    for key_node, value_node in node.value:
        key = str(_convert(key_node, origin, (*keys, "?")))
        place = f"{origin}, line {key_node.start_mark.line + 1}: {'.'.join((*keys, key))}"
        if key in values:
            raise SettingsError(f"{place} is repeated. Give each key once.")
        if key.isdigit() and value_node.value == "":
            raise SettingsError(f"{place} looks like a decimal comma. Write a decimal point.")
        values[key] = _convert(value_node, origin, (*keys, key))
    return values


def _check_commas(items: list[yaml.Node], place: str) -> None:
    """YAML reads [0,45, 1,4] as four numbers. [1,2,3] and [0,0.3] are taken as they stand."""
    tight = [
        (left.value, right.value)
        for left, right in pairwise(items)
        if right.start_mark.index == left.end_mark.index + 1
    ]
    suspects = [pair for pair in tight if re.fullmatch(r"\d+,\d+", "{},{}".format(*pair))]
    if suspects and (len(items) == 2 or len(tight) < len(items) - 1):
        left, right = suspects[0]
        raise SettingsError(
            f"{place} has {left},{right}, which looks like a decimal comma. "
            f"Write {left}.{right} for one number, or {left}, {right} with a space for two."
        )
