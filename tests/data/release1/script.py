"""Uses all that release 1.0.0 exports, and the files of a study named tiny."""

import json

import pandas as pd
import pyarrow.parquet as pq

import synloss

config = {
    "engine": "fast",
    "network": {"size_exc": 80, "density": 0.25},
    "drive": {"targets": 50, "weight": 0.25},
    "simulation": {"duration": 600},
}
spikes = synloss.simulate(weight=1.4, loss=0.3, scale=1.44, realization=0, config=config)
print(list(spikes), len(spikes), f"{spikes.time.sum():.4f}", type(synloss.__version__))
try:
    synloss.simulate(-1)
except synloss.SettingsError as error:
    print(isinstance(error, ValueError))

runs = pd.read_parquet("results/tiny/tables/runs.parquet")
print(runs.dtypes.iloc[4:22].astype(str).to_dict())
for row in runs[runs.scenario == "none"].itertuples():
    print(*(f"{value:.6f}" for value in row[6:23]))
summary = pd.read_csv("results/tiny/tables/summary.csv")
print(summary[["rate_mean", "rate_sem", "rate_miss_median", "missed", "runaways"]].shape)
claims = pd.read_csv("results/tiny/tables/claims.csv").set_index("name")
print(list(claims)[:9], claims.verdict["fit_a"])
path = "results/tiny/spikes/intact/r0/loss0/J0-2.parquet"
stored = pd.read_parquet(path, filters=[("weight", "==", 1.4)])
print(list(stored), len(stored), stored.neuron.sum())
print(json.loads(pq.read_metadata(path).metadata[b"synloss"])["settings"]["network.g"])
