MAP = ("figures.colormap", "lesion", "damage")
MARKED_MAP = (*MAP, "examples.weight", "examples.loss")
EXAMPLES = {
    "rasters": made_by(rules.simulate_example, at=inputs.raster_examples),
    "example_spikes": made_by(rules.simulate_example, at=inputs.twin_examples),
    "example_twins": made_by(rules.simulate_example_twin, at=inputs.twin_examples),
    "example_sensitivity": made_by(rules.analyse_example, at=inputs.twin_examples),
}
# By name: the module of synloss.figures with a function of that name, its inputs (rules or
# EXAMPLES), and the settings that it uses besides theirs.
FIGURES = {
    "rate": ("simulated_maps", "summary", MARKED_MAP),
    "statistics": ("simulated_maps", "summary", MARKED_MAP),
    "cells": ("simulated_maps", "summary", MARKED_MAP),
    "bursts": ("simulated_maps", "summary", MARKED_MAP),
    "sensitivity": ("simulated_maps", "summary theory", MARKED_MAP),
    "lyapunov": ("stability", "summary theory", MAP),
    "lyapunov_rate": ("stability", "summary", MAP),
    "calibration": ("simulated_maps", "summary", MAP),
    "own_measures": ("own", "summary", MAP),
    "rasters": ("examples", "rasters", ["figures.raster_share", "figures.raster_window"]),
    "twins": (
        "examples",
        "example_spikes example_twins example_sensitivity",
        ["figures.raster_share"],
    ),
    "rate_predictor": ("comparisons", "summary theory", ["figures.predictor_max_loss"]),
    "theory_vs_simulation": ("comparisons", "summary theory_at_runs", []),
    "theory": ("theory_maps", "theory", MAP),
    "exponential_fit": ("theory_maps", "theory exponential_fit", MAP),
    "variance": ("theory_maps", "theory", MAP),
    "theory_unspecific": ("theory_maps", "theory_unspecific", ["figures.colormap"]),
    "capacity": ("memory", "capacity", MAP),
    "capacity_sensitivity": ("memory", "capacity capacity_runs", []),
}
WANTED = {"stability": SETTINGS.stability.enabled, "own": bool(SETTINGS.analysis.measures)}
CATEGORIES = {"comparisons": "Theory", "theory_maps": "Theory", "memory": "Memory capacity"}

if SETTINGS.sweep:
    FIGURES["sweep"] = ("sweeps", "sweep_summary", ["figures.colormap"])
if COMPARES_MECHANISMS:
    FIGURES["restoration"] = ("restoration", "sweep_restoration", ["examples.loss"])

for figure, (drawer, sources, keys) in FIGURES.items():
    home = STUDY if sources.startswith("sweep_") else ROOT

    rule:
        name:
            f"figure_{figure}"
        input:
            **{one: EXAMPLES.get(one) or made_by(getattr(rules, one)) for one in sources.split()},
            settings=uses(
                "figures.dpi",
                *keys,
                modules=[f"synloss.figures.{drawer}"],
                point={"name": figure, "module": drawer},
                enabled=WANTED.get(drawer, True),
            ),
        output:
            png=reported(f"{home}/figures/{figure}.png", CATEGORIES.get(drawer, "Simulation")),
            pdf=f"{home}/figures/{figure}.pdf",
        log:
            f"{home}/logs/figures/{figure}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            recipe=recipe,
        script:
            "../scripts/figure.py"
