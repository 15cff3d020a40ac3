import json
from contextlib import suppress

import fastparquet
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from helpers import DATA, network_of, same_spikes, trains

from synloss import engines
from synloss.errors import DamagedFileError, StorageError
from synloss.jobs.storage import metadata
from synloss.jobs.storage.files import atomic
from synloss.jobs.storage.recipe import Recipe
from synloss.jobs.storage.spike_files import SpikeFile, write_spikes
from synloss.jobs.storage.table_files import read_frame, read_rows, write_csv, write_table
from synloss.model.spikes import Spikes
from synloss.settings import Settings

RECIPE = Recipe("simulate", {"loss": 0.3}, [1.4], {"seed": 1}, {"simulate": "abc"}, {"numpy": "2"})


@pytest.mark.parametrize("weight", [1.95, 3, 4.95])
def test_spikes_take_under_four_bytes_and_keep_a_nanosecond(tmp_path, weight):
    spikes, path = engines.run("fast", network_of(Settings(), weight)), tmp_path / "spikes.parquet"
    with write_spikes(path, RECIPE) as add:
        add(weight, spikes)
    assert len(spikes) >= 100_000 and path.stat().st_size <= 4 * len(spikes)
    frame = pd.read_parquet(path)
    assert np.abs(frame.time_ns / 1e6 - spikes.time).max() <= 0.501e-6
    assert np.array_equal(frame.neuron, spikes.neuron) and set(frame.weight) == {weight}


def test_runs_of_any_length_come_back_apart(tmp_path):
    long = Spikes(np.arange(2_200_000) / 8, np.arange(2_200_000, dtype=np.int32) % 70_000)
    with write_spikes(tmp_path / "a[1].parquet", RECIPE) as add:
        add(1.0, trains(), scale=2.5)
        add(2.0, long)
        add(2.0, trains([0.5]), perturbed=True)
    stored = SpikeFile(tmp_path / "a[1].parquet")
    assert len(stored.read(1.0)) == 0 and stored.run(1.0).notes["scale"] == 2.5
    assert same_spikes(stored.read(2.0), long) and stored.twins(1.0).perturbed is None
    assert same_spikes(stored.read(2.0, until=1000), long.until(1000))
    assert stored.read(2.0, perturbed=True).time.tolist() == [0.5]


def test_metadata_and_undefined_columns(tmp_path):
    write_table(path := tmp_path / "table.parquet", [{"cv": None}], RECIPE)
    content = json.loads(pq.read_schema(path).metadata[b"synloss"])
    assert (content["format_version"], content["settings"]) == (2, {"seed": 1})
    assert content["versions"]["numpy"] == "2" and content["versions"]["synloss"]
    assert metadata.read_recipe(path) == RECIPE and pd.read_parquet(path).cv.dtype == float


def test_rows_come_back_bit_for_bit(tmp_path):
    values = np.random.default_rng(0).normal(size=20_000) * 10.0 ** np.tile(
        np.arange(-100, 100), 100
    )
    rows = [{"x": x, "whole": 2.0, "count": 2, "word": "none", "flag": True} for x in values]
    write_table(tmp_path / "table.parquet", rows, RECIPE)
    frame = read_frame([tmp_path / "table.parquet"])
    assert frame.to_dict("records") == rows and (frame.whole.dtype, frame["count"].dtype) == (
        float,
        int,
    )


def test_a_later_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(metadata, "FORMAT_VERSION", 3)
        write_table(tmp_path / "table.parquet", [{"a": 1}], RECIPE)
    with pytest.raises(StorageError, match=r"format version 3.*Update synloss"):
        metadata.read_recipe(tmp_path / "table.parquet")


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-50], lambda data: data[:300] + b"?" * 9 + data[309:]]
)
def test_damage_names_the_file_and_the_remedy(tmp_path, damage):
    write_table(path := tmp_path / "table.parquet", [{"a": n**0.5} for n in range(500)], RECIPE)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(StorageError, match=r"table\.parquet.*Delete it"):
        read_frame([path])


def test_an_interrupted_write_keeps_the_old_file_and_leaves_nothing(tmp_path):
    (path := tmp_path / "file").write_text("old")
    (tmp_path / ".file.0123abcd.partial").write_text("of a killed job")
    with pytest.raises(KeyboardInterrupt), atomic(path) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_files_of_format_version_1_open_whole():
    """They are from one study, so each can be checked against the others."""
    paths = {name: DATA / f"format1/{name}.parquet" for name in ("runs", "calibration", "spikes")}
    assert metadata.read_recipe(paths["spikes"]).weights == [1, 1.4]
    runs = read_frame([paths["runs"]]).query("loss > 0").set_index(["scenario", "weight"])
    chosen = read_frame([paths["calibration"]]).query("chosen")
    assert chosen.scale.tolist() == runs.scale["unlimited"].tolist()
    stored = SpikeFile(paths["spikes"])
    for weight, run in runs.loc["limited"].iterrows():
        assert len(stored.read(weight)) / (100 * 0.6) == pytest.approx(run.rate)
        assert stored.run(weight).notes["scale"] == run.scale


def flips(path, step=1):
    whole = path.read_bytes()
    for place in range(0, len(whole), step):
        path.write_bytes(
            whole[:place] + bytes([whole[place] ^ 1 << place % 8]) + whole[place + 1 :]
        )
        yield


def test_a_flipped_bit_anywhere_in_a_spike_file_is_named(tmp_path):
    with write_spikes(path := tmp_path / "spikes.parquet", RECIPE) as add:
        add(1.4, trains([1, 2, 3], [4]), scale=1.25)
    for _ in flips(path):
        with pytest.raises(DamagedFileError, match=r"spikes\.parquet"):
            SpikeFile(path)


@pytest.mark.parametrize("suffix", [".parquet", ".csv"])
def test_planning_sees_a_flipped_bit_anywhere_in_a_table(tmp_path, suffix):
    path = tmp_path / "table.parquet"
    write_csv(csv := path.with_suffix(".csv"), frame := pd.DataFrame({"a": [1.5, 2]}))
    write_table(path, frame, Recipe("runs"), csv)
    metadata.inspected_recipe(path)
    for _ in flips(path.with_suffix(suffix)):
        with pytest.raises(DamagedFileError, match=f"table{suffix}"):
            metadata.inspected_recipe(path)


def test_damage_to_a_file_of_format_1_raises_no_raw_error(tmp_path):
    (path := tmp_path / "old.parquet").write_bytes(
        (DATA / "format1/calibration.parquet").read_bytes()
    )
    named = 0
    for _ in flips(path, step=5):
        named += 1
        with suppress(StorageError):
            read_frame([path])
            named -= 1
    assert named > 100


def test_rows_may_hold_nan_infinity_text_lists_and_gaps(tmp_path):
    rows = [{"x": np.inf, "name": "é", "items": [1, 2]}, {"x": np.nan, "name": None, "more": True}]
    write_table(path := tmp_path / "table.parquet", rows, RECIPE)
    assert str(read_rows([path])) == str(
        [
            {"x": np.inf, "name": "é", "items": [1, 2], "more": None},
            {"x": np.nan, "name": None, "items": None, "more": True},
        ]
    )


def test_fastparquet_reads_spikes_with_long_pauses(tmp_path):
    times = np.cumsum(np.random.default_rng(0).exponential(150, 500)).round(6)
    with write_spikes(path := tmp_path / "spikes.parquet", RECIPE) as add:
        add(1.0, trains(times))
    assert (
        fastparquet.ParquetFile(str(path)).to_pandas().time_ns.tolist()
        == np.rint(times * 1e6).tolist()
    )
    assert SpikeFile(path).read(1.0).time == pytest.approx(times, abs=1e-9)


def test_a_name_is_no_formula_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "+A1", "-cmd", " @SUM(1)", "-70", "a=b", None]
    frame = pd.DataFrame({"treatment": names, "gain": -0.5})
    write_csv(tmp_path / "t.csv", frame)
    write_table(tmp_path / "t.parquet", frame, Recipe("table"), tmp_path / "t.csv")
    cells = ["'=1+1", "'+A1", "'-cmd", "' @SUM(1)", "-70", "a=b", ""]
    assert (tmp_path / "t.csv").read_text().split("\n")[1:-1] == [f"{cell},-0.5" for cell in cells]
    assert pd.read_parquet(tmp_path / "t.parquet").treatment[0] == "=1+1"
