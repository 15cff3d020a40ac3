"""How far the diagnosis can be trusted: on circuits that the atlas lacks, and where it may fail.

Usage: diagnosis.py [mice.csv]. The optional table has mice whose inhibitory cells were driven by
light. Each trial draws 8 healthy and 8 sick animals around one simulated circuit and one disease.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import synloss
from synloss.experiments.atlas.run import disease_rows, healthy_circuits
from synloss.experiments.atlas.value import Atlas
from synloss.experiments.checks.study import checked_settings
from synloss.inputs.recordings.measure_names import NO_PROBE, NOT_LOGARITHMIC
from synloss.jobs.storage.atlas_file import open_atlas
from synloss.report.diagnosis import LIKELY, UNLIKELY
from synloss.statistics.diagnosis import Diseases, Weighing
from synloss.statistics.recorded import Reading, RecordedChange, _between, _mean

ANIMALS = 8
SPREAD, SPREAD_OF_PROBE = 0.3, 0.15  # between animals: of a logarithmic rate, and a probe's effect
E, I, PV, SOM = map(Reading, ["rate_exc", "rate_inh", "rate_PV", "rate_SOM"])  # noqa: E741
RATES = [E, PV, SOM]
LIT = [E, PV, *(Reading(one.measure, "light on PV") for one in (E, PV))]
LACKING = {"SOM to E lost": {"synapses": {"SOM to E": 0.3}}}


def recorded(changes: list[float], spreads: list[float], seed: int) -> RecordedChange:
    """The change in animals around the true ones. A further reading leaves the others' noise."""
    noise = np.random.default_rng(seed).standard_normal((len(changes), 2, ANIMALS)).T * spreads
    return _between(_mean(pd.DataFrame(noise[:, 0])), _mean(pd.DataFrame(noise[:, 1] + changes)))


def weighed(
    known: Diseases, truth: Diseases, index: int, readings: list[Reading], seed: int, *more: Reading
) -> Weighing:
    """Diagnose one true disease. `more` readings have the spread that their gain assumes."""
    changes = [truth.changes[one][index] for one in (*readings, *more)]
    spreads = [SPREAD if one.probe == NO_PROBE else SPREAD_OF_PROBE for one in readings]
    for one in more:
        level = np.hypot(known.level(one.measure), changes[-1])
        spreads.append(SPREAD * level if one.measure in NOT_LOGARITHMIC else SPREAD)
    return Weighing(known, [*readings, *more], recorded(changes, spreads, seed))


def judged(weighing: Weighing, sizes: pd.Series) -> pd.DataFrame:
    """A row for each cause of the atlas, with its `true` size."""
    causes = pd.DataFrame(weighing.causes())
    return causes.assign(true=causes.cause.map(sizes).fillna(0))


def brier(causes: pd.DataFrame, column: str = "probability") -> float:
    return ((causes[column] - (causes.true > 0)) ** 2).mean()


def scores(trials: list[pd.DataFrame]) -> dict[str, float]:
    causes = pd.concat(trials)
    true, named = causes[causes.true > 0], causes[causes.probability > LIKELY]
    wrong = [((one.probability > LIKELY) & (one.true == 0)).any() and one.fits[0] for one in trials]
    shares = {
        "a true cause gets under 5 %": (true.probability < UNLIKELY).mean(),
        "a cause over 80 % is true": (named.true > 0).mean(),
        "Brier score below the prior's": 1 - brier(causes) / brier(causes, "prior"),
        "a cause of size over 0.4 gets over 50 %": (true[true.true > 0.4].probability > 0.5).mean(),
        "none fits": 1 - causes.fits.mean(),
        "a false cause is called likely": np.mean(wrong),
        "the range of a size covers it": true.true.between(true.low, true.high).mean(),
    }
    counts = {"trials": len(trials), "causes over 80 %": len(named)}
    return counts | {name: 100 * share for name, share in shares.items()}


def defined(truth: Diseases, readings: list[Reading]) -> np.ndarray:
    return np.flatnonzero(np.isfinite([truth.changes[one] for one in readings]).all(0))


def left_out(atlas: Atlas, most: int) -> Iterator[tuple[Diseases, Diseases, int, int]]:
    """Yield the atlas without a circuit, that circuit, one of its first diseases, and a seed."""
    for circuit, own in atlas.table.groupby("circuit"):
        known = Diseases(replace(atlas, table=atlas.table.drop(own.index)))
        truth = Diseases(replace(atlas, table=own))
        for index in defined(truth, RATES + LIT)[:most]:
            yield known, truth, index, 100 * circuit + index


def within_its_kind(atlas: Atlas) -> pd.DataFrame:
    sets = {"E, PV, SOM": RATES, "E, PV": [E, PV], "E, PV, and under light": LIT}
    trials: dict[str, list[pd.DataFrame]] = {name: [] for name in sets}
    for known, truth, index, seed in left_out(atlas, 10):
        for name, readings in sets.items():
            weighing = weighed(known, truth, index, readings, seed)
            causes = judged(weighing, truth.sizes.iloc[index])
            trials[name].append(causes.assign(fits=weighing.fits()))
    return pd.DataFrame({name: scores(own) for name, own in trials.items()})


def what_next(atlas: Atlas) -> pd.Series:
    """The coverage of predictions, the worth of the ranking, and a change that nothing makes."""
    covered, ranked, alarms = [], [], []
    for known, truth, index, seed in left_out(atlas, 4):
        weighing, sizes = weighed(known, truth, index, RATES, seed), truth.sizes.iloc[index]
        for one in known.readings:
            if Reading(one.measure) in RATES and one.probe != NO_PROBE:
                prediction, value = weighing.prediction(one), truth.outcomes[one][index]
                covered.append(prediction["low"] <= value <= prediction["high"])
        gains = {k: v for k, v in weighing.gains().items() if np.isfinite(truth.changes[k][index])}
        ranking = sorted(gains, key=lambda one: -gains[one])
        row = {"now": brier(judged(weighing, sizes)), "promised": gains[ranking[0]]}
        for rank, further in {"best": ranking[0], "worst": ranking[-1]}.items():
            row[rank] = brier(judged(weighed(known, truth, index, RATES, seed, further), sizes))
        ranked.append(row)
        if index == 0:
            absurd = recorded([np.log(100), 0, 0], [SPREAD] * 3, seed)
            alarms.append(not Weighing(known, RATES, absurd).fits())
    means = pd.DataFrame(ranked).mean()
    shares = {
        "the range of a prediction covers it": np.mean(covered),
        "the best next measure promises a gain of": means.promised,
        "and lowers the Brier score by": 1 - means.best / means.now,
        "the worst lowers it by": 1 - means.worst / means.now,
        "none fits an E rate × 100": np.mean(alarms),
    }
    return 100 * pd.Series(shares)


def simulated(config: dict, circuits: int, diseases: int) -> Atlas:
    """Diseases in other networks than the atlas's, without probes."""
    settings = checked_settings({"seed": 2, "engine": "fast", **config}, whole_study=False)
    rows = [
        row | {"probe": NO_PROBE}
        for found in healthy_circuits(settings, range(circuits))
        for row in disease_rows(settings, found, range(diseases + 1), {})
    ]
    return Atlas(pd.DataFrame(rows), settings)


def strangers(atlas: Atlas) -> dict[str, tuple[Atlas, list[Reading]]]:
    """By name: simulated diseases that are not of the atlas's kind, and what is recorded."""
    short = {"simulation.duration": 2300, "analysis.warmup": 300}
    without_pv = {name: changes for name, changes in atlas.causes.items() if "PV" not in name}
    jiang = {"network.circuit": "jiang2024", "atlas.causes": atlas.causes}
    potjans = {"network.circuit": "potjans2014", "network.scale": 0.1, "atlas.causes": without_pv}
    potjans |= {"simulation.duration": 1300}
    generic = {"network.circuit": "generic", "atlas.causes": LACKING}
    keys = atlas.settings.atlas
    generic |= {"atlas.vary": keys.vary, "atlas.healthy": keys.healthy}
    generic |= {"analysis.measures": ["correlation"]}
    return {
        "jiang2024": (simulated(short | jiang, 3, 100), RATES),
        "potjans2014": (simulated(short | potjans, 2, 50), [E, I]),
        "SOM to E lost": (simulated(short | generic, 40, 4), RATES),
    }


def where_it_may_fail(atlas: Atlas) -> pd.DataFrame:
    known, columns = Diseases(atlas), {}
    for name, (other, readings) in strangers(atlas).items():
        truth, trials = Diseases(other), []
        for index in defined(truth, readings):
            for repeat in range(4):
                weighing = weighed(known, truth, index, readings, 10 * index + repeat)
                causes = judged(weighing, truth.sizes.iloc[index])
                trials.append(causes.assign(fits=weighing.fits()))
        columns[name] = scores(trials)
        causes = pd.concat(trials)
        causes = causes[causes.true > 0] if causes.true.any() else causes
        means = causes.assign(missed=causes.probability < UNLIKELY).groupby("cause")
        print(f"\n{name}: the mean probability of each true cause (if none is, of all), in %")
        print((100 * means[["probability", "missed"]].mean()).round().to_string())
    return pd.DataFrame(columns)


def main(mice: list[str]) -> None:
    atlas = open_atlas()
    for part in (within_its_kind, what_next, where_it_may_fail):
        table = part(atlas).round(1).to_string()
        print(f"\n{part.__name__.replace('_', ' ').capitalize()}; shares in %\n{table}", flush=True)
    for path in mice:
        print(f"\n{synloss.diagnose(path)}")


if __name__ == "__main__":
    main(sys.argv[1:])
