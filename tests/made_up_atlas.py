"""An atlas whose diseases follow a formula, so that the right diagnosis is known."""

from itertools import product

import numpy as np
import pandas as pd

from synloss.experiments.atlas.value import Atlas
from synloss.jobs.storage.recipe import Recipe
from synloss.jobs.storage.table_files import write_table
from synloss.settings.parsing import parse_settings
from synloss.settings.sections import flatten

RATES = {"rate_exc": 4.0, "rate_PV": 12.0, "rate_SOM": 5.0}
CAUSES = {
    "excitable": {"threshold": {"E": 0.8}},
    "lost": {"synapses": {"E to E": 0.3}},
    "quiet": {"background": {"all": 0.5}},
}
# What each cause adds to the logarithms of the three rates at full size.
SLOPES = {"excitable": [1, 0, 1], "lost": [-1, 0, 0], "quiet": [1, 0, -1]}
PROBES = {"drug": {"threshold": {"E": 1.1}}}
DRUG, DRUG_IF_QUIET = -0.5, -0.4  # on the E rate; the second comes on top, at full size


def made_up_atlas(circuits=20, sizes=50):
    """Each disease has one cause. Over all circuits, its sizes lie evenly from 0 to 1."""
    rows = []
    for circuit, probe in product(range(circuits), ["none", "drug"]):
        steps = (np.arange(sizes) + (circuit + 0.5) / circuits) / sizes
        for disease, (cause, size) in enumerate([("lost", 0), *product(CAUSES, steps)]):
            logs = size * np.array(SLOPES[cause], float) + circuit / circuits - 0.5
            if probe == "drug":
                logs[0] += DRUG + (DRUG_IF_QUIET * size if cause == "quiet" else 0)
            rates = dict(zip(RATES, np.exp(logs) * [*RATES.values()], strict=True))
            rates["rate_inh"] = (rates["rate_PV"] + rates["rate_SOM"]) / 2
            rates["rate"] = 0.8 * rates["rate_exc"] + 0.2 * rates["rate_inh"]
            keys = {"circuit": circuit, "disease": disease, "probe": probe}
            rows.append(keys | dict.fromkeys(CAUSES, 0.0) | {cause: size} | rates)
    config = {"network.circuit": "generic", "simulation.duration": 600, "analysis.warmup": 100}
    config["atlas"] = {"circuits": circuits, "causes": CAUSES, "probes": PROBES}
    return Atlas(pd.DataFrame(rows), parse_settings(config))


def stored(atlas, folder):
    """The folder of a study that has this atlas."""
    recipe = Recipe("atlas", settings=flatten(atlas.settings))
    write_table(folder / "tables/atlas.parquet", atlas.table, recipe)
    return folder


def published(*changes, error=0.1, n=8, condition="sick"):
    """Means of the first few rates, whose logarithms change by so much, with this error."""
    table = pd.DataFrame({"condition": ["control", condition], "n": n})
    for name, change in zip(RATES, changes, strict=False):
        table[name] = RATES[name] * np.exp([0, change])
        table[f"{name}_sem"] = table[name] * error / 2**0.5
    return table
