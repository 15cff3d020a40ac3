"""Refuses studies with more jobs than Snakemake can plan, before trying to."""

from synloss.errors import SettingsError
from synloss.plan.grid import Grid
from synloss.plan.layout import batch_name
from synloss.settings import Settings

MOST_JOBS = 250_000
MOST_ROWS = 10_000_000


def capacity_job_count(settings: Settings) -> int:
    grid = Grid.of_capacity(settings)
    width = settings.batch_width if grid == Grid.of_study(settings) else 0
    return _job_count(grid, width, stages=4)


def refuse_too_many_jobs(settings: Settings) -> None:
    grid = Grid.of_study(settings)
    jobs = _job_count(grid, settings.batch_width, stages=3)
    rows = grid.realizations * len(grid.weights) * len(grid.losses) * len(grid.scenarios)
    if jobs > MOST_JOBS or rows > MOST_ROWS:
        raise SettingsError(
            f"{_describe(grid)} at batch_width {settings.batch_width:g} give {jobs:,} jobs and "
            f"{rows:,} rows. Allowed: at most {MOST_JOBS:,} jobs and {MOST_ROWS:,} rows. "
            "Raise batch_width, or thin the grid."
        )
    if settings.capacity.enabled and capacity_job_count(settings) > MOST_JOBS:
        raise SettingsError(
            f"capacity: {_describe(Grid.of_capacity(settings))} give up to "
            f"{capacity_job_count(settings):,} jobs. Allowed: at most {MOST_JOBS:,}. Thin its grid."
        )


def _job_count(grid: Grid, batch_width: float, stages: int) -> int:
    batches = len({batch_name(weight, batch_width) for weight in grid.weights})
    calibrations = 0 if grid.scenarios == ("none",) else len(grid.losses) - 1
    return grid.realizations * batches * (stages * len(grid.treatments()) + calibrations)


def _describe(grid: Grid) -> str:
    sizes = f"{len(grid.weights)} weights and {len(grid.losses)} losses"
    return f"{grid.realizations} realizations, {sizes}"
