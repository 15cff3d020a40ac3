"""A coloured table that shows which compensation restores which property after which damage."""

from textwrap import fill
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from synloss.markdown import listed
from synloss.report.figures import style
from synloss.report.figures.cases import Case, cases_in, note_cases_left_out
from synloss.settings import Settings
from synloss.settings.model import spelled
from synloss.settings.rounding import nearest_loss
from synloss.settings.scenarios import NO_HOMEOSTASIS
from synloss.settings.sweeps import NAME

Row = tuple[str, str, pd.DataFrame]  # the damage and the compensation in words, and the properties
_COLUMN_TITLES = {
    "rate": "Rate\n(%)",
    "silent_share": "Silent\n(points)",
    "hyperactive_share": "Hyperactive\n(points)",
    "cv": "CV\n(%)",
    "fano": "Fano\n(%)",
    "burst_rate": "Burst rate\n(%)",
    "burst_duration": "Burst length\n(%)",
    "peak_frequency": "Peak freq.\n(%)",
    "sensitivity": "$S$\n(points)",
    "lyapunov": "$\\lambda$\n(1/s)",
}
_COLOURS = {
    "Restored": "#7fcdb0",
    "Inconclusive": "#ececec",
    "Too low": "#9fc5e8",
    "Too high": "#f4b183",
    "Undefined": "white",
}
_MOST_ROWS = 60
_ROW_HEIGHT = 0.27  # inches


def restoration(settings: Settings, sweep_restoration: pd.DataFrame) -> Figure:
    """Draw the table at the least, the middle and the greatest weight of each combination.

    The loss is the one nearest to `examples.loss`.
    """
    if sweep_restoration.empty:
        return style.empty_figure("The grid has no loss above 0")
    loss = nearest_loss(sweep_restoration.loss, settings.examples.loss)
    table = sweep_restoration[sweep_restoration.loss == loss]
    cases = list(cases_in(settings, table, ["scenario"]))
    grids = [sorted(set(case.rows.weight)) for case in cases]
    chosen = (tuple(grid[round(at * (len(grid) - 1))] for grid in grids) for at in (0, 0.5, 1))
    blocks = {weights: _rows(cases, weights) for weights in chosen}
    measured = set(table.dropna(subset="change").property)
    columns = [name for name in _COLUMN_TITLES if name in measured or name == "rate"]
    count = max(map(len, blocks.values()))
    height = len(blocks) * (_ROW_HEIGHT * min(count, _MOST_ROWS) + 0.75) + 0.6
    figure, axes = style.panels(len(blocks), 1, height, 4.5 + 0.6 * len(columns))
    for ax, (weights, rows) in zip(axes[:, 0], blocks.items(), strict=True):
        _draw_table(ax, rows[:_MOST_ROWS], columns)
        ax.set_title(f"$J$ = {listed(sorted(set(weights)))} mV", pad=26)
    for verdict, colour in _COLOURS.items():
        ax.fill([], [], fc=colour, ec="0.6", label=verdict)
    at_loss = f"at {100 * loss:g} % {style.loss_word(settings)}"
    style.add_title(figure, f"Change from intact {at_loss}, and its 95 % interval")
    note_cases_left_out(figure, count, _MOST_ROWS)
    return style.with_legend(figure)


def combinations(
    settings: Settings, sweep_restoration: pd.DataFrame, sweep_summary: pd.DataFrame
) -> Figure:
    """Draw that table for a list of combinations, with each one's intact rate and sensitivity."""
    intact = sweep_summary[sweep_summary.loss == 0].drop_duplicates([NAME, "weight"])
    words = [
        f"intact: {rate:.3g} spikes/s" + ("" if pd.isna(share) else f", $S$ = {share:.2f}")
        for rate, share in zip(intact.rate_mean, intact.sensitivity_mean, strict=True)
    ]
    labels = intact[[NAME, "weight"]].assign(intact=words)
    return restoration(settings, sweep_restoration.merge(labels))


def _rows(cases: list[Case], weights: tuple[float, ...]) -> list[Row]:
    """Return a row for each case at its weight, with those of one damage together.

    Without homeostasis its settings do not matter, so each damage has that row once.
    """
    rows: dict[str, dict[str, pd.DataFrame]] = {}
    for case, weight in zip(cases, weights, strict=True):
        values, part = dict(case.values), case.rows[case.rows.weight == weight]
        scenario = values.pop("scenario")
        homeostasis = {key: values.pop(key) for key in [*values] if key.startswith("homeostasis.")}
        how = "none" if scenario == NO_HOMEOSTASIS else ", ".join([scenario, *_words(homeostasis)])
        own_weight = [f"J = {weight:g} mV"] if len(set(weights)) > 1 else []
        name = fill(", ".join(_words(values) + own_weight), 50)
        damage = f"{name}\n{part.intact.iloc[0]}" if "intact" in part else name
        rows.setdefault(damage, {}).setdefault(fill(how, 32), part.set_index("property"))
    return [(damage, how, part) for damage, parts in rows.items() for how, part in parts.items()]


def _words(values: dict[str, Any]) -> list[str]:
    """Return a label such as "damage.spread 0.2" or "scope neuron" for each setting."""
    labels = (value if key == NAME else f"{key} {spelled(value)}" for key, value in values.items())
    return [style.as_text(label.removeprefix("homeostasis.")) for label in labels]


def _draw_table(ax: Axes, rows: list[Row], columns: list[str]) -> None:
    for y, (damage, _, properties) in enumerate(rows):
        for x, name in enumerate(columns):
            entry = properties.loc[name]
            side = "Too high" if entry.change > 0 else "Too low"
            colour = _COLOURS.get(entry.verdict.capitalize(), _COLOURS[side])
            ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=colour, ec="white", lw=0.8))
            ax.text(x, y, _entry_text(entry, name), ha="center", va="center", fontsize=6.5)
        if y == 0 or damage != rows[y - 1][0]:
            ax.axhline(y - 0.5, color="0.2", lw=0.8)
            ax.text(len(columns) - 0.4, y - 0.4, damage, va="top", fontsize=7)
    ax.set_xticks(range(len(columns)), [_COLUMN_TITLES[name] for name in columns], fontsize=6.5)
    ax.set_yticks(range(len(rows)), [compensation for _, compensation, _ in rows])
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5), ylabel="Homeostasis")


def _entry_text(entry: pd.Series, name: str) -> str:
    """Return the change above its interval: in 1/s for the Lyapunov exponent, else times 100."""
    change, low, high = entry[["change", "low", "high"]] * (1 if name == "lyapunov" else 100)
    interval = "" if pd.isna(low) else f"\n{low:z.0f} to {high:z.0f}"
    return "" if pd.isna(change) else f"{change:+z.0f}{interval}".replace("-", "−")
