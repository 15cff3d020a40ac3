"""Maps of the measures that the user adds with the setting `analysis.measures`."""

import pandas as pd
from matplotlib.figure import Figure

from synloss.figures.maps import Quantity, scenario_maps
from synloss.figures.style import with_legend
from synloss.measures.built_in import UNITS
from synloss.settings.schema import Settings


def own_measures(settings: Settings, summary: pd.DataFrame) -> Figure:
    """Map the mean of each of the user's measures."""
    figure, _, keys = scenario_maps(summary, own_quantities(summary), settings)
    return with_legend(figure, keys)


def own_quantities(summary: pd.DataFrame) -> list[Quantity]:
    """Return a quantity for each measure in the summary that is not built in."""
    names = [column.removesuffix("_mean") for column in summary if column.endswith("_mean")]
    return [Quantity(f"{name}_mean", name) for name in names if name not in UNITS]
