# The runs behind the raster and twin figures, whatever the grid.

# Run an example network.
job_rule(
    "simulate_example",
    f"examples/spikes/{RUN}",
    script_name="simulate",
    **TRIALS,
    settings=uses(*RUNS, simulates=True),
)

# Run its twin.
job_rule(
    "simulate_example_twin",
    f"examples/twins/{RUN}",
    script_name="simulate_twin",
    spikes=made_by(rules.simulate_example),
    settings=uses(*FIRST_TWIN, simulates=True, enabled=is_set("perturbation.enabled")),
)

# Follow S(t) through the whole run.
job_rule(
    "analyse_example",
    f"examples/sensitivity/{RUN}",
    spikes=made_by(rules.simulate_example),
    twins=made_by(rules.simulate_example_twin),
    settings=uses(*FILTER_KEYS),
)
