# Run one point of a study on the fast engine again on NEST.
job_rule(
    "cross_check",
    f"cross_check/{RUN}",
    priority=4,
    **TRIALS,
    settings=uses(*RUNS, "cross_check.duration", simulates=True, other_engines=["nest"]),
)

# Fail unless the engines agree at all these points.
table_rule(
    "agreement",
    stem="cross_check",
    csv=True,
    checks=made_by(rules.cross_check, at=inputs.checked_points),
    settings=uses(*NETWORK, enabled=lambda variant: is_cross_checked(variant.settings)),
)
