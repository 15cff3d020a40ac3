"""How well the network solves the tasks, against the weight J."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synloss.report.figures import style
from synloss.report.figures.cases import case_panels
from synloss.report.figures.lines import draw_lines
from synloss.settings import Settings
from synloss.settings.rounding import nearest_loss
from synloss.settings.scenarios import INTACT

_TARGETS = {"memory": "Memory", "xor": "XOR", "parity": "Parity"}


def tasks(
    settings: Settings, task_means: pd.DataFrame, transition_if_any: pd.DataFrame | None = None
) -> Figure:
    """Plot the summed score with its 95 % interval: a row for each readout, a column by target.

    The loss is the one nearest to `examples.loss`. `study.plot` draws any other.
    """
    loss = nearest_loss(task_means.loss, settings.examples.loss)
    means = style.intact_and_at(task_means, loss)
    means = means.drop_duplicates(["readout", "target", "scenario", "weight"])
    readouts, targets = (list(dict.fromkeys(means[name])) for name in ("readout", "target"))
    titles = [_TARGETS.get(target, style.as_text(target)) for target in targets]
    labels = [f"Summed score,\n{readout} neurons" for readout in readouts]
    figure, axes = case_panels(titles, labels, sharex=True, sharey=False)
    transitions = {}  # by scenario: the J in mV at which it turns sensitive, where that is known
    if transition_if_any is not None:
        found = style.intact_and_at(transition_if_any, loss)
        transitions = dict(found.groupby("scenario").weight.first().dropna())
    for (row, column), ax in np.ndenumerate(axes):
        shown = means[(means.readout == readouts[row]) & (means.target == targets[column])]
        _draw(ax, shown, transitions)
        axes[-1, column].set_xlabel(style.WEIGHT_LABEL)
    after = f", and after {100 * loss:g} % {style.loss_word(settings)}" if loss else ""
    style.add_title(figure, f"Intact{after}")
    return style.with_legend(figure)


def _draw(ax: Axes, means: pd.DataFrame, transitions: dict[str, float]) -> None:
    """Draw each scenario's curve and transition, and the control."""
    draw_lines(ax, means, "weight")
    for name, weight in transitions.items():
        if means.weight.min() <= weight <= means.weight.max():
            ax.axvline(weight, color=style.COLOURS[name], lw=0.9, ls=":")
            ax.plot([], [], color="0.3", lw=0.9, ls=":", label="Turns sensitive")
    for control in means.value[(means.weight == 0) & (means.scenario == INTACT)]:
        ax.axhline(control, **style.CONTROL_LINE)
    top = max(ax.get_ylim()[1], 0.1)  # or scores that are only noise would fill the panel
    ax.set_ylim(-0.03 * top, top)
