"""Puts the methods together. All that it says follows from what the study's tables record."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from synloss.engines.choice import with_engine
from synloss.engines.limits import TOLERANCE, method_of
from synloss.experiments.catalog import EXPERIMENTS
from synloss.experiments.sweep_tables import rows_of
from synloss.markdown import DIFFERS, as_text, joined, listed, marked, table
from synloss.model.circuits import circuit_of
from synloss.report.methods import parameters, protocol, recordings
from synloss.report.methods.circuit import circuit_tables
from synloss.report.methods.model import Rows, model_tables
from synloss.settings import Settings
from synloss.settings.scenarios import INTACT
from synloss.settings.sweeps import combinations, variants_of
from synloss.theory.coverage import not_covered

_NEST = "NEST (Gewaltig and Diesmann 2007)"
_OURS = "synloss's own engine, which integrates the neurons"
_METHODS = {
    "exact": marked(f"{_OURS} exactly between spikes"),
    "stepping": marked(f"{_OURS} from step to step, as NEST does (Rotter and Diesmann 1999)"),
    "nest": _NEST,
}
# By the words that cite it in the text.
REFERENCES = {
    "Bachmann et al.": "Bachmann C, Tetzlaff T, Duarte R, Morrison A (2020). Firing rate "
    "homeostasis counteracts changes in stability of recurrent neural networks caused by synapse "
    "loss in Alzheimer's disease. PLoS Comput Biol 16(8): e1007790.",
    "Donoghue et al.": "Donoghue T et al. (2020). Parameterizing neural power spectra into "
    "periodic and aperiodic components. Nat Neurosci 23: 1655.",
    "Gewaltig and": "Gewaltig MO, Diesmann M (2007). NEST (NEural Simulation Tool). Scholarpedia "
    "2(4): 1430.",
    "Krishnamoorthy and": "Krishnamoorthy K, Yu J (2004). Modified Nel and Van der Merwe test for "
    "the multivariate Behrens–Fisher problem. Stat Probab Lett 66: 161.",
    "Mazzoni et al.": "Mazzoni A et al. (2015). Computing the local field potential (LFP) from "
    "integrate-and-fire network models. PLoS Comput Biol 11: e1004584.",
    "Mölder et al.": "Mölder F et al. (2021). Sustainable data analysis with Snakemake. "
    "F1000Research 10: 33.",
    "Nordlie et al.": "Nordlie E, Gewaltig MO, Plesser HE (2009). Towards reproducible "
    "descriptions of neuronal network models. PLoS Comput Biol 5(8): e1000456.",
    "Rotter and": "Rotter S, Diesmann M (1999). Exact digital simulation of time-invariant linear "
    "systems with applications to neuronal modeling. Biol Cybern 81: 381.",
    "Shinomoto et al.": "Shinomoto S, Shima K, Tanji J (2003). Differences in spiking patterns "
    "among cortical neurons. Neural Comput 15: 2823.",
    "Wilting and": "Wilting J, Priesemann V (2018). Inferring collective dynamical states from "
    "widely unobserved systems. Nat Commun 9: 2325.",
}


class Facts(NamedTuple):
    """What a study's tables record."""

    settings: Settings
    keys: set[str]  # of the settings that the simulations depend on
    tables: dict[str, pd.DataFrame]
    stages: set[str]  # that have run
    versions: dict[str, str]  # by package
    recordings: list[Settings]  # those of the table of recordings, if there is one


def methods_text(facts: Facts) -> str:
    """Return the methods of a study, as Markdown."""
    settings, tables, stages = facts.settings, facts.tables, facts.stages
    ran = {e: tables[e.table] for e in EXPERIMENTS if e.table in tables}
    on_grids = [rows for experiment, rows in ran.items() if "scenario" in experiment.keys]
    scenarios = {name for rows in on_grids for name in rows.scenario[rows.loss > 0]}
    variants, models, methods = variants_of(settings), [], set()
    for variant, combination in zip(variants, combinations(settings.sweep), strict=True):
        own = {e.table: rows_of(rows, combination) for e, rows in ran.items()}
        models.append(model_tables(variant, stages, scenarios))
        if stages & {"analyse", "follow_course"}:
            models[-1]["G. Measurements"] = protocol.measurements(variant, own.get("runs"))
        engines = {name for rows in own.values() for name in rows.get("engine", ())}
        for engine in engines or [with_engine(variant).engine]:  # not every table has that column
            methods.add(method_of(engine, circuit_of(variant)))
    circuits, diagnosis = map(circuit_of, variants), tables.get("diagnosis", pd.DataFrame())
    parts = [
        "# Methods",
        "The model follows Bachmann et al. (2020), called the paper below, and is described in the "
        f"form of Nordlie et al. (2009). {DIFFERS} marks what differs from the paper, or goes "
        "beyond it. Names such as `delay` refer to the table of parameters.",
        "## Model",
        *_for_all_combinations(parameters.combination_names(settings), models),
        *dict.fromkeys(map(circuit_tables, variants)),
        "## Parameters",
        parameters.parameter_text(settings, facts.keys),
        "## Protocol",
        parameters.sweep_text(settings),
        _own_weights(settings, tables.get("runs")),
        *(experiment.methods(rows, variants) for experiment, rows in ran.items()),
        *(
            recordings.paragraphs(tables["recordings"], keys.recordings.control)
            for keys in facts.recordings
            if scenarios  # else there are no candidates
        ),
        "## Statistics",
        protocol.statistics(
            tables,
            has_twins=any(variant.perturbation.enabled for variant in variants),
            has_theory="theory" in stages and not all(not_covered(v, INTACT) for v in variants),
        ),
        f"## Diagnosis\n\n{diagnosis.methods[0]}" if "methods" in diagnosis else "",
        "## Software",
        _software(facts, methods),
    ]
    text = "\n\n".join(filter(None, parts))
    cited = [source for words, source in REFERENCES.items() if words in text]
    cited += dict.fromkeys(as_text(circuit.reference) for circuit in circuits if circuit.reference)
    cited += [f"The synloss developers. synloss, version {facts.versions['synloss']}."]
    return "\n".join([text, "", "## What to cite", "", *(f"- {source}" for source in cited), ""])


def _own_weights(settings: Settings, runs: pd.DataFrame | None) -> str:
    """Return a sentence on which combination ran at which J, if they differ in that."""
    if runs is None:
        return ""
    parts = (rows_of(runs, one) for one in combinations(settings.sweep))
    weights = [listed(sorted(set(part.weight))) for part in parts]
    pairs = zip(weights, parameters.combination_names(settings), strict=True)
    own = joined(f"{values} mV ({name})" for values, name in pairs)
    return f"Each ran at its own J: {own}." if len(set(weights)) > 1 else ""


def _for_all_combinations(names: list[str], models: Sequence[dict[str, Rows]]) -> Iterator[str]:
    """Yield each table's title and Markdown. A row that varies in a sweep comes in each form."""
    forms: dict[str, dict[str, dict[str, list[str]]]] = {}  # by title, row and text: who has it
    for name, model in zip(names, models, strict=True):
        for title, rows in model.items():
            for row, text in rows.items():
                forms.setdefault(title, {}).setdefault(row, {}).setdefault(text, []).append(name)
    for title, by_row in forms.items():
        yield f"### {title}"
        yield table(["", "description"], (
            [row if owners == names else f"{row} ({' / '.join(dict.fromkeys(owners))})", text]
            for row, texts in by_row.items() for text, owners in texts.items()
        ))  # fmt: skip


def _software(facts: Facts, methods: set[str]) -> str:
    """Return the paragraph on the engines that ran by these `methods`, and on the versions."""
    engines = (words for method, words in _METHODS.items() if method in methods)
    text = f"Simulations ran on {', or else on '.join(engines)}. "
    versions = {name: number for name, number in facts.versions.items() if name != "synloss"}
    if len(checks := facts.tables.get("cross_check", pd.DataFrame())):
        sample = checks.nest_spikes.isna().any()
        text += f"{_NEST} repeated the start of {len(checks)} runs"
        text += ", in large networks for a sample of the neurons. " if sample else ". "
        error = checks.largest_error.max()
        timing = f"within {min(error, TOLERANCE):.1g} ms of" if error else "at the same times as"
        unless = ", unless they amplified its rounding errors" if error > TOLERANCE else ""
        text += f"Fed the same input, its neurons fired {timing} ours{unless}. "
    elif "nest" not in methods:
        versions.pop("nest-simulator", None)
    packages = ", ".join(f"{name} {number}" for name, number in versions.items())
    seeds = listed(dict.fromkeys(variant.seed for variant in variants_of(facts.settings)))
    return (
        f"{text}The study was run by synloss {facts.versions['synloss']} under Snakemake (Mölder "
        f"et al. 2021), with {packages}. All random choices follow from the seed {seeds}."
    )
