"""Reading a lab's files, and measuring them."""

import datetime
import warnings

import numpy as np
import pandas as pd
import pytest

import synloss
from synloss.inputs import tables
from synloss.inputs.recordings import recording
from synloss.inputs.recordings.animals import Excerpt

CONFIG = {"simulation.duration": 2500, "analysis.warmup": 500}  # windows of 2 s
# a fires regularly. b has the intervals 0.1 and 0.3 s in the first window, and c is silent.
TIMES = {"a": np.arange(0.25, 5, 0.5), "b": np.array([1.0, 1.1, 1.4, 4.5]), "c": np.array([])}
TYPES = {"a": "FS", "b": "RS", "c": "RS"}
NAMED = CONFIG | {"recordings.types": {"RS": "E", "FS": "PV"}}
EXPECTED = {
    "units": 3,
    "duration": 5,
    "rate": 14 / 15,
    "rate_exc": 4 / 10,
    "rate_PV": 2,
    "cv": 0.125,
    "lv": 0.75 / 4,
}


def frame():
    rows = [(unit, time, TYPES[unit]) for unit in TIMES for time in [*TIMES[unit]] or [None]]
    return pd.DataFrame(rows, columns=["unit", "time", "type"])


def measured(source, start=0, stop=5, config=NAMED):
    return synloss.measure_recording(source, start, stop, config).dropna().to_dict()


def nwb(path, observed=None, epochs=(), invalid=(), column="cell_type"):
    from pynwb import NWBHDF5IO, NWBFile

    file = NWBFile("A test", "test", datetime.datetime.now(datetime.UTC))
    file.add_unit_column(column, "its type")
    for unit, times in TIMES.items():
        spans = {"obs_intervals": np.array(observed[unit], float)} if observed else {}
        file.add_unit(spike_times=times, **{column: TYPES[unit]}, **spans)
    for add, spans in ((file.add_epoch, epochs), (file.add_invalid_time_interval, invalid)):
        for start, stop in spans:
            add(float(start), float(stop))
    with NWBHDF5IO(path, "w") as writer:
        writer.write(file)
    return path


def phy(folder, groups="cluster_id\tgroup\n7\tgood\n3\tgood\n5\tgood\n9\tnoise\n", more=""):
    times = np.r_[TIMES["a"], TIMES["b"], 5, 0.5]
    np.save(folder / "spike_times.npy", np.rint(times * 2e4).astype(np.uint64)[:, None])
    np.save(folder / "spike_clusters.npy", np.repeat([7, 3, 9, 11], [10, 4, 1, 1]).astype(np.int32))
    script = f"open(r'{folder}/ran', 'w')\nsample_rate = 20000.  # Hz\n{more}"
    (folder / "params.py").write_text(script)
    (folder / "cluster_group.tsv").write_text(groups)
    (folder / "cluster_cell_type.tsv").write_text("cluster_id\tcell_type\n7\tFS\n3\tRS\n5\tRS\n")
    return folder


def test_rates_count_all_time_the_cv_whole_windows_and_silent_units_count():
    assert measured(frame().sample(frac=1, random_state=0)) == pytest.approx(EXPECTED)
    swept = NAMED | {"sweep": [{"name": "a"}, {"name": "b", "network.g": 5}]}
    for config in (swept, swept | {"combination": "b"}):
        assert measured(frame(), config=config) == pytest.approx(EXPECTED)
    assert measured(frame(), 3, 5)["rate_exc"] == 0.25
    assert measured(frame(), 0, 9)["rate_PV"] == 10 / 9  # a window without spikes counts too


@pytest.mark.parametrize("piece", [tables._PIECE, 3], ids=["whole", "in pieces"])
def test_a_table_loads_however_it_was_saved(tmp_path, monkeypatch, piece):
    monkeypatch.setattr(tables, "_PIECE", piece)
    table = frame().rename(columns={"time": " Time (s)", "unit": "Unit", "type": "population"})
    titled = "Maus Nr. 1 \xe4\r\n\r\n" + table.to_csv(sep=";", decimal=",", lineterminator="\r\n")
    files = {
        "plain.csv": table.to_csv(index=False).encode(),
        "windows.csv": (titled + ";;;\r\n# the end\r\n").encode(),
        "title.csv": f"Unit and time\n{table.to_csv(index=False)}".encode(),
        "wide.txt": table.to_csv(sep="\t", index=False).encode(),
        "ms.csv": frame()
        .assign(time=frame().time * 1e3)
        .to_csv(header=["unit", "time (ms)", "type"])
        .encode("utf-8-sig"),
        "table.parquet": table.set_axis(table.index[::-1] ** 2).to_parquet(),
    }
    table.to_csv(tmp_path / "packed.csv.gz")
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for name in [*files, "packed.csv.gz"]:
        assert measured(tmp_path / name) == pytest.approx(EXPECTED), name


@pytest.mark.parametrize("piece", [tables._PIECE, 3], ids=["whole", "in pieces"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("unit,time\n1,0.5\n2,late", "line 3 has late as time"),
        ("unit,time\n1,0.5\n#N/A,1", "line 3 has #N/A as unit"),
        ("unit,time\n1,0.5\n,1", "line 3 has nothing as unit"),
        ("unit,time\n1,0,5", "line 2 has 3 fields"),
        ("unit,time,type\n1,0.5,E\n1.0,1,I", "unit 1 has E and I as type"),
        ("unit,time\n1,0.5\nSorted by KS4,", "the unit Sorted by KS4, while"),
        ("unit,time\n1,0.5\nNA,1", "the unit NA, while"),
        ("unit,time\n1,0.5\nn/a,1", "the unit n/a, while"),
        ('unit,time (ms)\n1,"1,500"', "line 2 has 1,500 as time.*thousands"),
        ("unit,time,type\n1,0.5,E\n\uff11,1,I", "unit 1 has E and I as type"),
        ("unit,time\n1,0.5\n2,0.5\n1,0.5", "1 of its rows repeat"),
        ("channel,unit,time\n1,1,0.5\n2,1,1", "unit 1 has 1 and 2 as channel"),
        ("neuron,time\n1,0.5", "names the columns unit and time"),
        ("unit,time\n", "it has no unit"),
        ("unit,time\n1,1e12", "the time 1e\\+12. Times must be in s"),
    ],
)
def test_a_wrong_table_is_refused_with_its_line(tmp_path, monkeypatch, piece, text, words):
    monkeypatch.setattr(tables, "_PIECE", piece)
    (tmp_path / "mouse.csv").write_text(text)
    with pytest.raises(synloss.SettingsError, match=rf"mouse\.csv: .*({words})"):
        measured(tmp_path / "mouse.csv")


@pytest.mark.parametrize("name", ["NA", "null", "nan", "None", "NaN"])
def test_a_name_that_looks_like_a_missing_value_stays(tmp_path, monkeypatch, name):
    monkeypatch.setitem(TYPES, "a", name)
    table = frame().replace({"unit": {"a": name, "b": "#3", "c": "#4"}})
    table.to_csv(tmp_path / "a.csv")
    table.to_parquet(tmp_path / "a.parquet")
    (phy(tmp_path) / "cluster_type.tsv").write_text(f"cluster_id\ttype\n7\t{name}\n")
    for source in (table, tmp_path / "a.csv", tmp_path / "a.parquet", nwb(tmp_path / "a.nwb")):
        row = measured(source)
        assert (row["units"], row[f"rate_{name}"]) == (3, 2)
    with pytest.warns(UserWarning, match="units"):
        assert measured(tmp_path)[f"rate_{name}"] == 2


def test_a_spike_without_its_time_gets_a_warning():
    with pytest.warns(UserWarning, match="have no time are left out: 1"):
        assert measured(frame().replace({"time": {0.25: None}}))["rate_PV"] == 9 / 5


def test_a_span_that_is_guessed_or_too_short_and_the_limit(monkeypatch):
    with pytest.warns(UserWarning, match=r"guessed from the spikes, as 0.25 to 4.75 s"):
        assert measured(frame(), None, None)["rate_PV"] == 10 / 4.5
    with pytest.raises(synloss.SettingsError, match=r"lasts 1.5 s, .* whole window of 2 s"):
        measured(frame(), 0, 1.5)
    with pytest.raises(synloss.SettingsError, match=r"stop is 1. Allowed: a time in s after start"):
        measured(frame(), 2, 1)
    assert measured(frame(), 0, 3)["rate_exc"] == 3 / (2 * 3)
    monkeypatch.setattr(recording, "MOST_SPIKES", 5)
    with pytest.raises(synloss.SettingsError, match="over 5 spikes"):
        measured(frame())


@pytest.mark.parametrize("factor", [1000, 30_000])
def test_times_in_another_unit_get_a_warning(factor):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"unit": rng.integers(4, size=2000), "time": rng.uniform(0, 20, 2000)})
    with pytest.warns(UserWarning, match="in milliseconds, or in samples"):
        measured(table.assign(time=table.time * factor), None, None)
    with warnings.catch_warnings(action="error"):
        measured(table, 0, 20)


def test_units_count_for_the_group_that_their_type_names():
    wanted = {"recordings.measures": ["rate_inh"]}
    with pytest.raises(synloss.SettingsError, match="type I, but it has the labels FS, RS"):
        measured(frame(), config=NAMED | wanted | {"network.circuit": "jiang2024"})
    with pytest.raises(
        synloss.SettingsError, match=r"correlation needs .* E, but it has no labels"
    ):
        measured(frame()[["unit", "time"]], config=CONFIG | {"recordings.measures": "correlation"})
    assert measured(frame().replace({"type": {"FS": "fs"}})) == pytest.approx(EXPECTED)
    partly = measured(frame().replace({"type": {"FS": None}}))
    assert partly == pytest.approx({k: v for k, v in EXPECTED.items() if k != "rate_PV"})


def test_nwb_tells_its_span_by_epochs_or_by_unit(tmp_path):
    with warnings.catch_warnings(action="error"):
        assert measured(
            nwb(tmp_path / "a.nwb", epochs=[(0, 2), (2, 5)]), None, None
        ) == pytest.approx(EXPECTED)
    with pytest.warns(UserWarning, match="guessed"):  # this epoch only labels a part
        measured(nwb(tmp_path / "b.nwb", epochs=[(1, 2)]), None, None)
    observed = {"a": [[0, 1], [1, 5]], "b": [[0, 3]], "c": [[0, 1]]}
    row = measured(nwb(tmp_path / "c.nwb", observed, column="population"), None, None)
    assert (row["units"], row["rate_exc"], row["rate"]) == (2, 1.5, (2 * 7 / 4 + 3 * 2) / 5)
    with pytest.warns(UserWarning, match="Only 2.5 of its 3.5 s lie in stretches that are long"):
        row = measured(nwb(tmp_path / "d.nwb", epochs=[(0, 5)], invalid=[(1, 2.5)]), None, None)
    assert (row["duration"], row["rate_exc"]) == (3.5, 1 / (2 * 2.5))
    (tmp_path / "e.nwb").write_text("no HDF5")
    with pytest.raises(synloss.SettingsError, match="cannot be read as NWB"):
        measured(tmp_path / "e.nwb")


def test_phy_gives_the_good_clusters_with_spikes_and_its_script_never_runs(tmp_path):
    with pytest.warns(UserWarning, match=r"2 of its 4 units: those marked good"):
        row = measured(phy(tmp_path))
    assert row == pytest.approx(EXPECTED | {"units": 2, "rate": 14 / 10, "rate_exc": 4 / 5})
    assert not (tmp_path / "ran").exists()
    raw = "dat_path = 'raw.dat'\nn_channels_dat = 3\ndtype = 'int16'"
    excerpt = Excerpt(str(phy(tmp_path, "cluster_id\tKSLabel\n9\tnoise\n3\tmua", raw)), *[None] * 3)
    before = excerpt.digests()
    (tmp_path / "raw.dat").write_bytes(bytes(2 * 3 * 160_000))
    assert excerpt.digests() != before
    with pytest.warns(
        UserWarning, match=r"None .* good. We take 3 of its 4 units: all but the noise.$"
    ):
        row = measured(tmp_path, None, None)
    assert (row["duration"], row["rate"]) == (8, pytest.approx(15 / 3 / 8))
    (tmp_path / "params.py").write_text("sample_rate = compute()")
    with pytest.raises(synloss.SettingsError, match=r"params.py gives no sample_rate"):
        measured(tmp_path)
