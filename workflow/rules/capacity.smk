from synloss.experiments.catalog import CAPACITY

LONG_RUNS = {"simulates": True, "grid": CAPACITY}
ON_ITS_GRID = {"grid": CAPACITY, "enabled": SETTINGS.capacity.enabled}
ITS_POINTS = inputs.grid_of(CAPACITY)
READOUT = [f"capacity.{key}" for key in "duration warmup sample_step delays filter_tau".split()]

# Run the network for long, and fit a readout of its past input.
job_rule(
    "measure_capacity",
    f"capacity/{RUN}",
    **TRIALS,
    settings=uses(*NETWORK, damage_and_limit, *READOUT, **LONG_RUNS),
)

# Join the memory capacities.
table_rule(
    "capacity",
    points=made_by(rules.measure_capacity, at=ITS_POINTS),
    settings=uses(*RATE_ERROR, **ON_ITS_GRID),
)

# Join the other measures at the same points.
table_rule(
    "capacity_runs",
    script_name="runs",
    measures=made_by(rules.analyse, at=ITS_POINTS),
    stability=made_by(rules.stability, at=ITS_POINTS, optional=True),
    repeats=made_by(rules.repeat_twin, at=ITS_POINTS, optional=True),
    settings=uses(*RATE_ERROR, "perturbation.repeats", **ON_ITS_GRID),
)
