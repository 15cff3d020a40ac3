"""The course of the disease year by year, and what treatments gain or lose."""

from textwrap import fill

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synloss.experiments.course.tables import FAILING, IGNITED, LASTED, SILENT
from synloss.report.figures import style
from synloss.report.figures.cases import by_case, case_panels, cases_in
from synloss.report.figures.lines import draw_lines, draw_mean
from synloss.settings import Settings
from synloss.settings.treatments import UNTREATED

# By column: the axis label, and the factor on its values.
_ROWS = {
    "years_gained": ("Good years gained", 1),
    "synapses_gained": ("Change of the synapses\nleft at the end (%)", 100),
}
_COLOURS = "#0173b2 #de8f05 #029e73 #d55e00 #cc78bc #ca9161 #fbafe4 #949494 #56b4e9".split()


def course(
    settings: Settings, all_course_means: pd.DataFrame, all_course_summary: pd.DataFrame
) -> Figure:
    """Plot the mean loss, factor and rate of each scenario, and mark its mean onset."""
    untreated = all_course_means[all_course_means.treatment == UNTREATED].copy()
    untreated.loc[untreated.measure == "loss", ["value", "low", "high"]] *= 100
    means = by_case(settings, untreated)
    summaries = by_case(settings, all_course_summary[all_course_summary.treatment == UNTREATED])
    loss = f"{style.loss_word(settings).capitalize()} (%)"
    labels = [loss, "Homeostatic factor", "E rate over\nthe healthy one"]
    figure, axes = case_panels([*summaries], labels, sharex=True)
    for column, (title, summary) in zip(axes.T, summaries.items(), strict=False):
        rows = means.get(title, untreated[:0])  # none if all its courses ignited
        for ax, name in zip(column, ("loss", "scale", "relative_rate"), strict=True):
            draw_lines(ax, rows[rows.measure == name], "year")
        _mark_onsets(column[-1], summary)
        column[-1].set_xlabel("Year")
    axes[-1, 0].set_ylim(0, 1.2 * axes[-1, 0].get_ylim()[1])
    return style.with_legend(figure)


def treatments(settings: Settings, all_course_summary: pd.DataFrame) -> Figure:
    """Plot the gains with their 95 % intervals, with a line for each kind of treatment."""
    table = all_course_summary[all_course_summary.treatment != UNTREATED]
    if table.empty:
        return style.empty_figure("No scenario has a treatment")
    cases = list(cases_in(settings, table, ["weight", "scenario"]))
    kinds = sorted(set(table.change))
    titles = [case.title + _ignited(case.rows) for case in cases]
    figure, axes = case_panels(titles, [label for label, _ in _ROWS.values()], sharex=True)
    for column, case in zip(axes.T, cases, strict=False):
        for ax, name in zip(column, _ROWS, strict=True):
            ax.axhline(0, **style.CRITICAL_LINE)
            _draw_gains(ax, case.rows, name, kinds)
        column[1].set_xlabel("Year in which it starts")
    for ax in axes[:, 0]:
        least, most = ax.get_ylim()  # without any gain, rounding errors would fill the axis
        ax.set_ylim(min(least, -0.1), max(most, 0.5))
    if table.lasted.any():
        axes[-1, -1].plot([], [], "ko", mfc="white", ms=4, label="Some lasted: a lower bound")
    return style.with_legend(figure)


def _mark_onsets(ax: Axes, summary: pd.DataFrame) -> None:
    """Mark each scenario's mean onset, and write how many of its courses had none."""
    ax.axhline(FAILING, **style.CRITICAL_LINE)
    top = 0.97
    for row in summary.to_dict("records"):
        colour, count = style.COLOURS[row["scenario"]], row["realizations"]
        if row["declined"]:
            ax.plot(row["onset_year"], FAILING, "v", color=colour, mec="0.2", mew=0.5, ms=6)
            ax.plot([], [], "v", color="0.3", ms=5, label="Mean onset")
        for outcome in (outcome for outcome in (LASTED, IGNITED, SILENT) if row[outcome]):
            text = f"{row[outcome] * count:.0f} of {count} {outcome}"
            ax.text(0.97, top, text, transform=ax.transAxes, ha="right", va="top", c=colour, size=7)
            top -= 0.09


def _draw_gains(ax: Axes, rows: pd.DataFrame, name: str, kinds: list[str]) -> None:
    """Draw the column `name` against the year of the start, for each kind of treatment."""
    gains = _ROWS[name][1] * rows[[name, f"{name}_low", f"{name}_high"]]
    rows = rows.assign(**gains.set_axis(["value", "low", "high"], axis=1))
    for kind, own in rows.groupby("change"):
        number, label = kinds.index(kind), fill(style.as_text(kind), 60)
        place, colour = number - (len(kinds) - 1) / 2, _COLOURS[number % len(_COLOURS)]
        line = draw_mean(ax, own, "start", place, color=colour, marker="o", label=label)
        if name == "years_gained" and len(lasted := own[own.lasted > 0]):
            moved = line.get_transform()
            ax.plot(lasted.start, lasted.value, "o", c=colour, mfc="white", ms=4, transform=moved)


def _ignited(rows: pd.DataFrame) -> str:
    """Return a line for a case's title, if some of its courses ignited and are left out."""
    most = f"up to {100 * rows.ignited.max():.0f} % of a treatment's"
    return f"\nLeft out: ignited courses,\n{most}" if rows.ignited.any() else ""
