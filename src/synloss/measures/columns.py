"""The columns of the runs table, in order. Any others come from the user's own measures."""

KEYS = ["realization", "weight", "loss", "scenario"]
_OBSERVED = "silent_share hyperactive_share burst_rate burst_duration peak_frequency"
COLUMNS = f"""realization weight loss scenario calibration scale j_ee tsca k_ee k_ei k_ie k_ii
    rate rate_exc rate_inh cv cv_neurons fano sensitivity sensitivity_late rate_error runaway
    lyapunov {_OBSERVED} intact_rate""".split()
# Those that the summary averages.
MEASURES = f"""scale j_ee tsca rate rate_exc rate_inh rate_error cv fano sensitivity
    sensitivity_late lyapunov {_OBSERVED}""".split()
RESERVED = {*COLUMNS, "missed", "rate_miss"}
# The values of `calibration` that stand for a miss.
MISSED = ("exhausted", "unreachable", "oscillating", "runaway")
