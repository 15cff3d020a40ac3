rule theory:
    """Solve the mean-field theory for the configured lesion."""
    input:
        inputs(FILES.table("theory")),
    output:
        FILES.table("theory"),
    log:
        FILES.log(FILES.table("theory")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("theory")),
    script:
        "../scripts/theory.py"


rule theory_unspecific:
    """The same for loss and scaling of all four projections."""
    input:
        inputs(FILES.table("theory_unspecific")),
    output:
        FILES.table("theory_unspecific"),
    log:
        FILES.log(FILES.table("theory_unspecific")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("theory_unspecific")),
    script:
        "../scripts/theory.py"


rule theory_at_runs:
    """The same at the simulated points."""
    input:
        inputs(FILES.table("theory_at_runs")),
    output:
        FILES.table("theory_at_runs"),
    log:
        FILES.log(FILES.table("theory_at_runs")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("theory_at_runs")),
    script:
        "../scripts/theory.py"


rule exponential_fit:
    """Fit an exponential to the integrand of the rate."""
    input:
        inputs(FILES.table("exponential_fit")),
    output:
        FILES.table("exponential_fit"),
    log:
        FILES.log(FILES.table("exponential_fit")),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recipe=recipe(FILES.table("exponential_fit")),
    script:
        "../scripts/exponential_fit.py"
