"""The columns of the runs table, in order. Any others come from the user's own measures."""

KEYS = ["realization", "weight", "loss", "scenario"]
COLUMNS = """realization weight loss scenario calibration scale j_ee tsca k_ee k_ei k_ie k_ii
    rate rate_exc rate_inh cv cv_neurons fano sensitivity sensitivity_late rate_error runaway
    lyapunov""".split()  # noqa: SIM905
# Those that the summary averages.
MEASURES = """scale j_ee tsca rate rate_exc rate_inh rate_error cv fano sensitivity
    sensitivity_late lyapunov""".split()  # noqa: SIM905
RESERVED = {*COLUMNS, "missed", "rate_miss"}
