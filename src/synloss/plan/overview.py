"""The first page of the report: claims, agreement with NEST, and settings."""

import textwrap
from html import escape
from pathlib import Path
from typing import Any

from synloss.settings.parsing import flatten
from synloss.settings.schema import Settings
from synloss.storage.table_files import read_rows

_CELL = "padding: 2px 12px 2px 0; border-bottom: 1px solid #ddd; text-align: left"
_TABLES = {
    "claims": ("Claims", "kind claim criterion measured low high verdict where context"),
    "cross_check": (
        "Agreement with NEST (times in ms)",
        "realization weight loss scenario spikes identical_until largest_error agrees",
    ),
}


def overview(settings: Settings, targets: list[str]) -> str:
    """HTML in short lines, as the report's parser refuses long ones."""
    parts = []
    for name, (title, columns) in _TABLES.items():
        paths = [one for one in targets if Path(one).name == f"{name}.parquet"]
        if rows := read_rows(path for path in paths if Path(path).exists()):
            parts.append(_table(title, columns.split(), rows))
    values = [{"key": key, "value": value} for key, value in flatten(settings).items()]
    html = "".join([*parts, _table("Settings", ["key", "value"], values)])
    return textwrap.fill(html, 1000, break_long_words=False, break_on_hyphens=False)


def _table(title: str, columns: list[str], rows: list[dict[str, Any]]) -> str:
    head = "".join(f'<th style="{_CELL}">{name.replace("_", " ")}</th>' for name in columns)
    body = "".join(
        "<tr>"
        + "".join(f'<td style="{_CELL}">{_text(row[name])}</td>' for name in columns)
        + "</tr>"
        for row in rows
    )
    return f'<h2>{title}</h2><table style="font-size: 0.85em"><tr>{head}</tr>{body}</table>'


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.10g}" if value == round(value, 4) else f"{value:.3g}"
    return "" if value is None else escape(str(value))
