"""Every figure, with what it is drawn from. The planner reads this, so it imports no plotting."""

from typing import NamedTuple


class Entry(NamedTuple):
    category: str  # in the report
    module: str  # in synloss.figures; its function has the figure's name
    inputs: tuple[str, ...]
    uses: tuple[str, ...] = ()  # settings, besides those that made the inputs


_MAP = ("figures.colormap", "lesion")
_MARKED_MAP = (*_MAP, "examples.weight", "examples.loss")
_TWINS = ("example_spikes", "example_twins", "example_sensitivity")

FIGURES = {
    "rate": Entry("Simulation", "simulated_maps", ("summary",), _MARKED_MAP),
    "statistics": Entry("Simulation", "simulated_maps", ("summary",), _MARKED_MAP),
    "sensitivity": Entry("Simulation", "simulated_maps", ("summary", "theory"), _MARKED_MAP),
    "calibration": Entry("Simulation", "simulated_maps", ("summary",), _MAP),
    "rasters": Entry(
        "Simulation", "examples", ("rasters",), ("figures.raster_share", "figures.raster_window")
    ),
    "twins": Entry("Simulation", "examples", _TWINS, ("figures.raster_share",)),
    "rate_predictor": Entry(
        "Theory", "comparisons", ("summary", "theory"), ("figures.predictor_max_loss",)
    ),
    "theory_vs_simulation": Entry("Theory", "comparisons", ("summary", "theory_at_runs")),
    "theory": Entry("Theory", "theory_maps", ("theory",), _MAP),
    "exponential_fit": Entry("Theory", "theory_maps", ("theory", "exponential_fit"), _MAP),
    "variance": Entry("Theory", "theory_maps", ("theory",), _MAP),
    "theory_unspecific": Entry(
        "Theory", "theory_maps", ("theory_unspecific",), ("figures.colormap",)
    ),
    "capacity": Entry("Memory capacity", "memory", ("capacity",), _MAP),
    "capacity_sensitivity": Entry("Memory capacity", "memory", ("capacity", "capacity_runs")),
}
