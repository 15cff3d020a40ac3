"""Which time and which units count, in files as sorters and labs write them."""

import datetime
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from pynwb import NWBHDF5IO, NWBFile
from pynwb.misc import Units

import synloss
from synloss.inputs.recordings import windows
from synloss.inputs.recordings.recording import Recording

CONFIG = {"simulation.duration": 5000}
QUALITY = ["good", "good", "mua", "mua", "noise"]


def trains(spans, rates=(5, 5, 5)):
    """Regular trains, so that the right rate is known."""
    return [
        np.concatenate([np.arange(a + (n + 1) / 1000, b, 1 / rate) for a, b in spans])
        for n, rate in enumerate(rates)
    ]


def table(units):
    numbers = np.repeat(range(len(units)), [*map(len, units)])
    return pd.DataFrame({"unit": numbers, "time": np.concatenate(units)})


def nwb(folder, units, epochs=(), quality=None, in_module=False, observed=None):
    file = NWBFile("A test", "test", datetime.datetime.now(datetime.UTC))
    found = Units(name="units")
    for times in units:
        found.add_unit(spike_times=times, **({"obs_intervals": observed} if observed else {}))
    if quality:
        found.add_column("quality", "its label", quality)
    if in_module:
        file.create_processing_module("ecephys", "sorted").add(found)
    else:
        file.units = found
    for start, stop, *tags in epochs:
        file.add_epoch(float(start), float(stop), tags or None)
    with NWBHDF5IO(folder / "a.nwb", "w") as writer:
        writer.write(file)
    return folder / "a.nwb"


def phy(folder, units, raw=0, **labels):
    spikes = table(units).sort_values("time")
    np.save(folder / "spike_times.npy", np.rint(spikes.time * 1000).astype(np.uint64))
    np.save(folder / "spike_clusters.npy", spikes.unit)
    about = "dat_path = 'raw.dat'\nn_channels_dat = 1\ndtype = 'int8'\nsample_rate = 1000"
    (folder / "params.py").write_text(about)
    (folder / "raw.dat").write_bytes(bytes(1000 * raw))
    for name, text in labels.items():
        (folder / f"cluster_{name}.{'csv' if name == 'groups' else 'tsv'}").write_text(text)
    return folder


def measured(source, *span, config=CONFIG, **more):
    with warnings.catch_warnings(record=True, action="always") as said:
        row = synloss.measure_recording(source, *span, config=config, **more)
    return row, " ".join(str(warning.message) for warning in said)


TRIALS = [(start, start + 20) for start in range(0, 600, 60)]
TWO = [(0, 100), (900, 1000)]


@pytest.mark.parametrize(
    ("source", "span", "duration"),
    [
        (lambda to: phy(to, trains([(200, 400)]), raw=600), (), 200),
        (lambda to: nwb(to, [*trains(TWO)[1:], trains([(0, 100.1), TWO[1]])[0]], TWO), (), 200),
        (lambda to: nwb(to, trains(TWO), [(0, 1000)]), (), 200),
        (lambda to: table(trains(TRIALS)), (), 200),
        (lambda to: table(trains(TRIALS, [5])), (), 200),
        (lambda to: table(trains([(0, 100)])), (0, 300), 100),
        (lambda to: table(trains([(200, 300)])), (0, 300), 100),
    ],
)
def test_time_without_a_recording_is_left_out(tmp_path, source, span, duration):
    row, said = measured(source(tmp_path), *span)
    assert (row.rate, row.duration) == pytest.approx((5, duration), rel=0.015)
    assert "left out" in said or row.duration == duration


def test_the_pauses_of_neurons_count(tmp_path):
    rhythm = trains([(start, start + 1) for start in range(0, 300, 10)], [50] * 20)
    bursts = trains([(start, start + 0.05) for start in range(0, 300, 30)], [100] * 2)
    sparse = [np.sort(np.random.default_rng(0).uniform(0, 300, 20))]
    exported = nwb(tmp_path, trains([(0, 100)]), observed=[[0.0, 300.0]])
    for source, rate in ((rhythm, 5), (bursts, 1 / 6), (sparse, 1 / 15), (exported, 5 / 3)):
        row, said = measured(table(source) if isinstance(source, list) else source, 0, 300)
        assert (row.rate, row.duration) == pytest.approx((rate, 300), rel=0.02)
        assert "left out" not in said


def test_a_clock_that_starts_again_is_refused(tmp_path):
    units = [np.r_[train, train + 0.05] for train in trains([(0, 50)])]
    for source in (nwb(tmp_path, units), table(units)):
        with pytest.raises(synloss.SettingsError, match=r"unit 0 run backwards, from 49.8"):
            measured(source)


def test_units_that_vanish_are_named_and_a_sorters_doubles_count_once(tmp_path):
    units = [*trains([(0, 100)]), *trains([(0, 40)], [5]), *trains([(70, 100)], [5]), [1.0, 2.0]]
    assert "appear late: 3 and 4." in measured(table(units), 0, 100)[1]
    row, said = measured(phy(tmp_path, [train.repeat(2) for train in units[:3]], raw=100))
    assert row.rate == 5 and "1,500 spikes are there twice" in said
    rounded = table(units[:3])
    row, said = measured(pd.concat([rounded, rounded[-1:]]), 0, 100)
    assert row.rate == 5 and "there twice" in said


def rows_of(header, labels):
    return "\n".join([header, *(f"{number}\t{label}" for number, label in enumerate(labels))])


KILOSORT = rows_of("cluster_id\tKSLabel", ["good", "good", "mua", "mua", "good", "good"])
SORTING = trains([(0, 100)], [2, 2, 20, 20, 50])


@pytest.mark.parametrize(
    "labels",
    [
        {"group": "cluster_id\tgroup\n4\tnoise\n1\tunsorted", "KSLabel": KILOSORT},
        {"KSLabel": rows_of("cluster_id\tKSLabel", QUALITY)},
        {"groups": rows_of("cluster_id\tgroup", QUALITY)},
        {
            "info": rows_of(
                "id\tamp\tKSLabel\tgroup", [f"1\t{q}\t" for q in QUALITY[:4]] + ["1\tgood\tnoise"]
            )
        },
    ],
)
def test_only_good_units_count_wherever_their_labels_are(tmp_path, labels):
    row = measured(phy(tmp_path, SORTING, **labels))[0]
    assert (row.units, row.rate) == (2, pytest.approx(2, rel=0.01))


def test_one_sorting_gives_one_rate_in_every_format(tmp_path):
    padded = [np.r_[train.round(3), [np.nan] * 3] for train in [*SORTING, np.empty(0)]]
    spikes = table(SORTING).round(3).assign(quality=lambda rows: np.array(QUALITY)[rows.unit])
    sources = (
        phy(tmp_path, SORTING, group=rows_of("cluster_id\tgroup", [*QUALITY, "good"])),
        nwb(tmp_path, padded, quality=[*QUALITY, "Good"], in_module=True),
        spikes,
    )
    first, *others = (measured(source)[0].to_dict() for source in sources)
    assert others == [pytest.approx(first)] * 2 and first["rate"] == pytest.approx(2, rel=0.01)


def test_units_are_numbered_within_their_tetrode_and_only_the_time_has_its_unit():
    spikes = table(trains([(0, 20)], [5] * 12)).assign(**{"rise time (ms)": 0.2})
    spikes = spikes.assign(Tetrode=spikes.unit // 4, unit=spikes.unit % 4, channel=spikes.unit)
    row = measured(spikes, 0, 20)[0]
    assert (row.units, row.rate) == (12, 5)


@pytest.mark.parametrize(("file", "kind"), [(".zgroup", "Zarr"), ("spikes.times.npy", "ALF")])
def test_other_folders_are_named(tmp_path, file, kind):
    (tmp_path / file).touch()
    with pytest.raises(synloss.SettingsError, match=f"has no spike_times.npy.*{kind}"):
        measured(tmp_path)


def test_an_epoch_takes_only_its_time_and_skips_short_bouts(tmp_path):
    rest, running = [(0, 20), (40, 43)], [(20, 40)]
    units = [
        np.sort(np.r_[a, b]) for a, b in zip(trains(rest), trains(running, [9] * 3), strict=True)
    ]
    file = nwb(
        tmp_path, units, [(*rest[0], "rest"), (*running[0], "running", "light"), (*rest[1], "rest")]
    )
    assert [measured(file, epoch=tag)[0].rate for tag in ("Rest", "running")] == [5, 9]
    with pytest.raises(
        synloss.SettingsError, match=r"no epoch sleep. Allowed: light, rest, running"
    ):
        measured(file, epoch="sleep")


def test_lv_does_not_follow_the_rate_as_cv_does_and_that_gets_a_warning():
    rng, config = np.random.default_rng(0), CONFIG | {"recordings.measures": ["cv"]}
    slow, fast = (
        measured(table(np.sort(rng.uniform(0, 200, (100, int(200 * rate))))), 0, 200, config=config)
        for rate in (0.5, 8)
    )
    assert (slow[0].lv, fast[0].lv) == pytest.approx((1, 1), abs=0.04) and slow[0].cv < 0.7
    assert "Compare lv" in slow[1] and not fast[1]


def test_many_intervals_need_memory_in_proportion():
    starts = np.arange(1000) * 12.0
    spans, units = np.tile(np.c_[starts, starts + 11], (300, 1)), np.arange(300).repeat(1000)
    recording = Recording(np.empty(0), np.empty(0, np.int32), [""] * 300, [{}] * 300, spans, units)
    recording.gaps = np.c_[starts + 5, starts + 6]
    tracemalloc.start()
    observed = windows.nanoseconds(windows.observed_time(recording, None, None, None)[0])
    pieces = windows.cut_up(observed, 5 * 10**9)
    counts = [present.sum() for present in windows.units_present(recording, *pieces)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert counts == [300] * 2000 and peak < 10 * spans.nbytes


@pytest.mark.parametrize("window", [10_000, 5000, 7000])
def test_the_end_of_each_trial_counts_for_the_rate(window):
    """Trials of 20 s, at 8 spikes/s for the first half and at 2 for the second."""
    halves = [
        trains([(start + delay, start + delay + 10) for start in range(0, 600, 60)], [rate] * 20)
        for delay, rate in ((0, 8), (10, 2))
    ]
    spikes = table([np.sort(np.concatenate(unit)) for unit in zip(*halves, strict=True)])
    with pytest.warns(UserWarning):
        row = synloss.measure_recording(spikes, config={"simulation.duration": window})
    assert row["rate"] == pytest.approx(1000 / (10 * 19.519))  # up to each trial's last spike


@pytest.mark.parametrize("column", ["TT", "electrode_group"])
def test_other_names_of_a_tetrode_keep_its_units_apart(column):
    spikes = table(trains([(0, 20)], [5] * 6))
    spikes = spikes.assign(**{column: spikes.unit // 2}, unit=spikes.unit % 2).sort_values("time")
    row = synloss.measure_recording(spikes, 0, 20, CONFIG)
    assert (row["units"], row["rate"]) == (6, pytest.approx(5))


def test_columns_of_spikes_that_are_not_used_are_named():
    spikes = table(trains([(0, 20)])).assign(label="good", bundle=1)
    with pytest.warns(UserWarning, match="Columns that are not used: label, bundle"):
        synloss.measure_recording(spikes, 0, 20, CONFIG)


def test_trials_need_one_clock():
    spikes = table(trains([(0, 40)]))
    spikes = spikes.assign(trial=spikes.time // 10)
    with pytest.warns(UserWarning, match="not used: trial"):
        assert synloss.measure_recording(spikes, 0, 40, CONFIG)["rate"] == pytest.approx(5)
    with pytest.raises(synloss.SettingsError, match="its trials overlap in time"):
        synloss.measure_recording(spikes.assign(time=spikes.time % 10).sort_values("time"))


def test_gaps_that_could_be_pauses_count_with_a_warning():
    trials = [(start, start + 20) for start in range(0, 280, 28)]
    row, said = measured(table(trains(trials)), 0, 280)
    assert row["rate"] == pytest.approx(5 * 20 / 28)
    assert "No unit fires for 82 s in all, in long pauses that count as silence" in said
    assert measured(table(trains([(0, 280)])), 0, 280)[1] == ""
