"""Figures of a whole sweep. A case is one combination at one weight, and gets its own panels."""

import re
from collections.abc import Iterator, Mapping, Sequence
from textwrap import fill
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from synloss.experiments.sweep_tables import rows_of, swept_values
from synloss.report.figures import style
from synloss.report.figures.lines import draw_over_loss
from synloss.settings import Settings
from synloss.settings.model import spelled
from synloss.settings.sections import changed
from synloss.settings.sweeps import NAME, combinations

_MOST_CASES = 8
_WIDTH = 26  # letters in a line of a title


class Case(NamedTuple):
    values: dict[str, Any]  # that tell it from the other cases, by key or column
    rows: pd.DataFrame
    settings: Settings  # of its combination

    @property
    def title(self) -> str:
        return style.as_text("\n".join(_words(*pair) for pair in self.values.items()))


def cases_in(
    settings: Settings, table: pd.DataFrame, by: Sequence[str] = ("weight",)
) -> Iterator[Case]:
    """Yield the rows of each combination, split further by these columns.

    Combinations that differ only in idle keys have the same results, and come once.
    """
    seen = []
    sweep = settings.sweep
    for combination, values in zip(combinations(sweep), swept_values(sweep), strict=True):
        if values not in seen and len(rows := rows_of(table, combination)):
            seen.append(values)
            named = {NAME: values[NAME]} if NAME in values else values
            for point, part in rows.groupby([*by], sort=False) if by else [((), rows)]:
                further = dict(zip(by, point, strict=True))
                yield Case(named | further, part, changed(settings, combination))


def by_case(settings: Settings, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the rows of each case, by its title."""
    return {case.title: case.rows for case in cases_in(settings, table)}


def case_panels(titles: Sequence[str], labels: Sequence[str], **options: Any) -> tuple[Figure, Any]:
    """Return a figure with a column of panels for each title, and a row for each axis label."""
    shown = titles[:_MOST_CASES]
    height = 1.9 * len(labels) + 1 + 0.12 * max(title.count("\n") for title in shown)
    width = max(4.5, 2.1 * len(shown) + 0.8)
    options.setdefault("sharey", "row")
    figure, axes = style.panels(len(labels), len(shown), height, width, **options)
    for ax, title in zip(axes[0], shown, strict=True):
        ax.set_title(title, fontsize=7.5)
    for ax, label in zip(axes[:, 0], labels, strict=True):
        ax.set_ylabel(label)
    note_cases_left_out(figure, len(titles), _MOST_CASES)
    return figure, axes


def against_loss(
    settings: Settings, means: pd.DataFrame, labels: Mapping[str, str], *above: str, **options: Any
) -> tuple[Figure, Any]:
    """Plot the means of each measure in `labels` against the loss, with a column for each case.

    For each label in `above`, the figure starts with an empty row of panels.
    """
    cases = list(cases_in(settings, means))
    titles = [case.title for case in cases]
    figure, axes = case_panels(titles, [*above, *labels.values()], lettered=False, **options)
    for column, case in zip(axes.T, cases, strict=False):
        for ax, name in zip(column[len(above) :], labels, strict=True):
            draw_over_loss(ax, case.rows[case.rows.measure == name])
        column[-1].set_xlabel(style.loss_label(case.settings), fontsize=7)
    return figure, axes


def note_cases_left_out(figure: Figure, count: int, most: int) -> None:
    """Say so in the figure's title if it shows only the first `most` of `count` cases."""
    if count > most:
        style.add_title(figure, f"The first {most} of {count} cases; the tables have all")


def _words(key: str, value: Any) -> str:
    if key == "weight":
        return f"J = {value:g} mV"
    if key == "scenario":
        return style.TITLES[value]
    if key == NAME:
        return fill(value, _WIDTH)
    # A long key breaks after a dot, but not before a short last part or before its value.
    words = re.sub(r"\.(?=[^.]{4})", ". ", key) + "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
    return fill(words + spelled(value), _WIDTH).replace(". ", ".")
