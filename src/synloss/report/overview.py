"""The first page of the report: the main result, claims, agreement with NEST, methods, settings."""

import base64
import textwrap
from html import escape
from pathlib import Path
from typing import Any

from synloss.experiments.record import Rows
from synloss.report.findings import Tables, findings
from synloss.settings import Settings
from synloss.settings.model import spelled
from synloss.settings.sections import flatten
from synloss.settings.sweeps import NAME

_CHECK = "realization weight loss scenario spikes identical_until largest_error agrees".split()
_CLAIM = "kind claim verdict measured low high where realizations_needed context".split()


def overview(settings: Settings, tables: Tables, figure: str, methods: str) -> str:
    """Return the page as HTML, in short lines, as the report's parser refuses long ones.

    `figure` is the path of the main figure, if there is one, and `methods` is Markdown.
    """
    from markdown_it import MarkdownIt  # only the report needs it

    parts = [f"<p>{escape(found)}</p>" for found in findings(settings, tables)]
    if figure:
        parts.append(_picture(Path(figure)))
    if rows := [row for row in tables.get("claims", ()) if row["verdict"] != "not tested"]:
        swept = [NAME] if NAME in settings.sweep else settings.sweep
        parts.append(_table("Claims (claims.csv has the criteria)", [*swept, *_CLAIM], rows))
    if rows := tables.get("cross_check", []):
        parts.append(_table("Agreement with NEST (times in ms)", _CHECK, rows))
    parts.append(MarkdownIt("js-default").render(methods))  # with tables, and without raw HTML
    values = flatten(settings) | settings.sweep
    rows = [{"key": key, "value": value} for key, value in values.items() if key != "sweep"]
    html = " ".join([*parts, _table("Settings", ["key", "value"], rows)])
    return textwrap.fill(html, 1000, break_long_words=False, break_on_hyphens=False)


def _picture(path: Path) -> str:
    """Return an image as HTML that needs no other file."""
    data = base64.encodebytes(path.read_bytes()).decode()  # browsers skip the line breaks
    return f'<img alt="{path.stem}" style="max-width: 100%" src="data:image/png;base64,{data}">'


def _table(title: str, columns: list[str], rows: Rows) -> str:
    head = "".join(f"<th>{name.replace('_', ' ')}</th>" for name in columns)
    lines = ("".join(f"<td>{escape(_text(row[name]))}</td>" for name in columns) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<h2>{title}</h2><table><tr>{head}</tr>{body}</table>"


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}" if value == round(value, 4) else f"{value:.3g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(spelled, value))
    return "" if value is None else spelled(value)
