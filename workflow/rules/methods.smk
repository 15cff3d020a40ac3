rule methods:
    """Write the study's methods, from the settings that its tables record."""
    input:
        runs=whole(rules.runs),
        claims=whole(rules.claims),
        transition=whole(rules.transition, at=inputs.if_several_weights),
        course=whole(rules.course, at=inputs.if_enabled("course")),
        tasks=whole(rules.tasks, at=inputs.if_enabled("task")),
        capacity=made_by(rules.capacity, at=inputs.combinations_with_capacity),
        cross_check=made_by(rules.agreement, at=inputs.checked_combinations),
        settings=uses(),
    output:
        parameters=f"{STUDY}/methods.parquet",
        text=report(f"{STUDY}/methods.md", "../report/methods.rst", "Methods"),
    log:
        f"{STUDY}/logs/methods.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe,
    script:
        "../scripts/methods.py"
