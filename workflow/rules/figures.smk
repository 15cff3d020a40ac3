from synloss.theory.coverage import not_covered

LOSS = ("lesion", "damage")  # for the label of the loss
MAP = ("figures.colormap", *LOSS)
SIGNALS = ("sweep", "examples.loss", *LOSS)
SPECIAL_INPUTS = {
    # Of all combinations, if there is a sweep.
    "all_course_means": whole(rules.course_means),
    "all_course_summary": whole(rules.course_summary),
    "all_curve_means": whole(rules.curve_means),
    "all_measure_means": whole(rules.measure_means),
    "transition_if_any": made_by(rules.transition, optional=True),
    "theory_if_any": made_by(rules.theory, optional=True),
    "rasters": made_by(rules.simulate_example, at=inputs.raster_examples),
    "example_spikes": made_by(rules.simulate_example, at=inputs.twin_examples),
    "example_twins": made_by(rules.simulate_example_twin, at=inputs.twin_examples),
    "example_sensitivity": made_by(rules.analyse_example, at=inputs.twin_examples),
}
# By name: the module of synloss.report.figures with a function of that name, its inputs (rules or
# SPECIAL_INPUTS), and the settings that it uses besides theirs.
FIGURES = {
    "rate": ("simulated_maps", "summary", MAP),
    "statistics": ("simulated_maps", "summary", MAP),
    "cells": ("simulated_maps", "summary", MAP),
    "bursts": ("simulated_maps", "summary", MAP),
    "sensitivity": ("simulated_maps", "summary theory_if_any", MAP),
    "lyapunov": ("simulated_maps", "summary theory_if_any", MAP),
    "lyapunov_rate": ("comparisons", "summary", LOSS),
    "transition": ("decisions", "transition summary theory_if_any", LOSS),
    "effects": ("decisions", "effects", []),
    "calibration": ("simulated_maps", "summary", MAP),
    "populations": ("circuits", "measure_means", LOSS),
    "circuit": ("circuits", "", ["network"]),
    "own_measures": ("simulated_maps", "summary", MAP),
    "curves": ("signals", "curve_means", ["examples.weight", "examples.loss"]),
    "field_potential": ("signals", "all_measure_means all_curve_means", SIGNALS),
    "response": ("signals", "all_measure_means", SIGNALS),
    "candidates": ("recordings", "candidates candidate_paths recorded_changes", LOSS),
    "diagnosis": ("diagnosis", "diagnosis causes diagnosis_points", []),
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
    "capacity": ("simulated_maps", "capacity", MAP),
    "capacity_sensitivity": ("comparisons", "capacity capacity_runs", []),
    "course": ("course", "all_course_means all_course_summary", ["sweep"]),
    "tasks": ("tasks", "task_means transition_if_any", ["examples.loss"]),
    "treatments": ("course", "all_course_summary", ["sweep"]),
}
# By figure or module: whether it is made by default. One that could only be empty is not.
WANTED = {
    **dict.fromkeys(["lyapunov", "lyapunov_rate"], has_stability),
    **dict.fromkeys(
        ["sensitivity", "transition", "capacity_sensitivity"], is_set("perturbation.enabled")
    ),
    "circuits": is_set("network.circuit"),
    "own_measures": bool(SETTINGS.analysis.measures),
    "field_potential": "lfp" in SETTINGS.analysis.measures,
    "response": "entrainment" in SETTINGS.analysis.measures,
    "examples": SETTINGS.examples.enabled,
    **dict.fromkeys(["comparisons", "theory_maps"], lambda v: not not_covered(v.settings, INTACT)),
    "sweep": VARIES_RUNS,
    "treatments": any(SETTINGS.sweep.get("course.treatments", [SETTINGS.course.treatments])),
}
# A study that only makes an atlas has one steady run, about which there is nothing to show.
if SETTINGS.atlas.enabled and not any(SETTINGS.losses):
    OF_THE_GRID = ("simulated_maps", "sensitivity", "own_measures", "populations", "signals")
    WANTED |= dict.fromkeys((*OF_THE_GRID, "field_potential", "response"), False)
CATEGORIES = {
    **dict.fromkeys(["rate_predictor", "theory_vs_simulation", "theory_maps"], "Theory"),
    **dict.fromkeys(["capacity", "capacity_sensitivity"], "Memory capacity"),
    "course": "Course of the disease",
    "tasks": "Tasks",
    **dict.fromkeys(["recordings", "diagnosis"], "Recordings"),
}

if SETTINGS.sweep:
    FIGURES["sweep"] = ("sweeps", "sweep_summary", MAP)
if IS_LIST:
    FIGURES["combinations"] = ("restoration", "sweep_restoration sweep_summary", ["examples.loss"])
elif COMPARES_MECHANISMS:
    FIGURES["restoration"] = ("restoration", "sweep_restoration", ["examples.loss"])

for figure, (drawer, sources, keys) in FIGURES.items():
    home = STUDY if sources.startswith(("sweep_", "all_", "candidates", "diagnosis")) else ROOT
    category = CATEGORIES.get(figure, CATEGORIES.get(drawer, "Simulation"))

    path = f"{home}/figures/{figure}"
    local_rule(
        f"figure_{figure}",
        "figure",
        {"png": reported(f"{path}.png", category), "pdf": f"{path}.pdf"},
        f"{home}/logs/figures/{figure}.log",
        **{key: SPECIAL_INPUTS.get(key) or made_by(getattr(rules, key)) for key in sources.split()},
        settings=uses(
            "figures.dpi",
            *keys,
            modules=[f"synloss.report.figures.{drawer}"],
            point={"name": figure, "module": drawer},
            enabled=WANTED.get(figure, WANTED.get(drawer, True)),
        ),
    )
