"""The paragraphs of the methods on a diagnosis."""

from synloss.experiments.atlas.record import ATLAS
from synloss.inputs.recordings.measure_names import NO_PROBE
from synloss.markdown import as_text, joined
from synloss.report.diagnosis import cautions, name_of
from synloss.report.methods.recordings import described
from synloss.settings.names import FEWEST_DISEASES
from synloss.statistics.diagnosis import FALSE_ALARMS, LOWEST_RATE
from synloss.statistics.diagnosis_tables import DiagnosisTables

_WEIGHTS = (
    "**Diagnosis.** Each disease of the atlas has a change m from its own healthy circuit, with "
    f"rates counted as at least {LOWEST_RATE} spikes/s. Its weight w is Student's likelihood, "
    "(1 + d²/ν)^(−(ν + 1)/2), where d² = (Δ − m)ᵀΣ⁻¹(Δ − m). If needed, Σ was multiplied by the "
    f"least factor with which {FEWEST_DISEASES} diseases counted, by (Σw)²/Σw². A cause's prior is "
    "the share of the diseases that have it, and its probability is their share of the weight. Its "
    "size is their weighted median, and a prediction that of a measure under a probe, each with "
    "the central 90 %. Nothing was taken to fit if the nearest disease was further off than for "
    f"{100 * (1 - FALSE_ALARMS):g} % of the atlas's own, each with the same noise and with its own "
    "circuit left out. The groups were taken to differ if Hotelling's T² said so at 5 %, or "
    "one measure's t-test with Bonferroni's correction. The gain of "
    "a further measure is the share by which it is expected to lower the sum of p·(1 − p) over the "
    "causes' probabilities p, if its standard error is the median of those at hand. It was "
    "estimated by diagnosing 64 diseases, drawn by weight, without their own circuit. The "
    "probabilities assume that the atlas has the true causes, and circuits like the tissue."
)
_NAMES = (
    "E stands for all excitatory cells, I for all inhibitory ones, and EE for the synapses between "
    "E cells. Other names are those of the circuit's populations."
)
_RESPONSE = (
    "A response to a probe is the compared value under it, less the same animal's or disease's "
    "without one."
)


def diagnosis_methods(tables: DiagnosisTables) -> str:
    """Return the text on the recordings, the atlas and the weighing, as Markdown."""
    atlas, parts = tables.atlas, [_WEIGHTS]
    if probes := [name for name in tables.diagnosis.probe.unique() if name != NO_PROBE]:
        parts.append(_RESPONSE)
    for condition, rows in tables.diagnosis.groupby("condition", sort=False):
        first, readings = rows.iloc[0], map(name_of, rows.to_dict("records"))
        widened = f"multiplied by {first.widening:.3g}" if first.widening > 1 else "left as it was"
        parts.append(
            f"For {as_text(condition)} we weighed {first.diseases:,} diseases by "
            f"{as_text(joined(readings))}, with ν = {first.freedom:.3g}; Σ was {widened}."
        )
        parts += map(as_text, cautions(rows.to_dict("records")))
    of_atlas = f"{ATLAS.methods(atlas.table, [atlas.settings])} {_NAMES}"
    of_animals = described(tables.recordings, tables.control, tables.changes, probes)
    return "\n\n".join([of_animals, of_atlas, " ".join(parts)])
