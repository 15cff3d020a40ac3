"""From a lab's table of recordings to the recorded changes, for each design."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from synloss import SettingsError
from synloss.experiments.recordings.measuring import measured_recording
from synloss.experiments.recordings.protocol import Protocol
from synloss.experiments.recordings.tables import recordings_table
from synloss.inputs.recordings.animals import excerpts_of, read_entries
from synloss.report.methods.recordings import paragraphs
from synloss.statistics.candidates import recorded_changes
from synloss.statistics.recorded import changes_in, measures_in

GROUPS = {"E": ["Pyr"], "I": ["PV", "SOM"], "Pyr": ["Pyr"], "PV": ["PV"], "SOM": ["SOM"]}
OTHERS = "b,control,,,,5\nc,sick,,,,8\nd,sick,,,,9\n"


@pytest.fixture
def recordings(tmp_path):
    """Reads a table. In a.csv, a unit fires at 2 spikes/s for a minute, and then at 8."""
    times = np.r_[np.arange(0.25, 60, 1 / 2), np.arange(60.01, 120, 1 / 8)]
    pd.DataFrame({"unit": 1, "time": times, "type": "RS"}).to_csv(tmp_path / "a.csv")

    def read(text, measures=None):
        (tmp_path / "animals.csv").write_text(text, encoding="utf-8")
        entries = read_entries(tmp_path / "animals.csv", "control", measures)
        protocol = Protocol(5000, 10, {"RS": "E"}, GROUPS)
        files = {k: measured_recording(*part, protocol) for k, part in excerpts_of(entries).items()}
        return recordings_table(entries, files, "control", measures, GROUPS)

    return read


@pytest.mark.parametrize(
    ("header", "span"),
    [
        ("start,end", "60,120"),
        ("start_time,Stop Time", "60,120"),
        ("start (sec),t_stop [s]", "60,120"),
        ("Start (min),stop (ms)", "1,120000"),
    ],
)
def test_start_and_stop_count_however_they_are_spelled(recordings, header, span):
    table = recordings(
        f"animal,condition,file,{header},rate_exc\na,control,a.csv,{span},\n{OTHERS}"
    )
    assert (table.rate_exc[0], table.duration[0], table.notes[0]) == (8, 60, "")


def test_recordings_are_averaged_by_time_and_a_short_bout_is_skipped(recordings):
    bouts = "".join(f"a,control,a.csv,{span},\n" for span in ("0,60", "60,80", "90,92"))
    table = recordings(f"animal,condition,file,start,stop,rate_exc\n{bouts}{OTHERS}")
    change = changes_in(table, "control")["sick"].change
    assert change == pytest.approx(np.log(8 * 9 / (3.5 * 5)) / 2) and "skipped" in table.remarks[2]
    text = paragraphs(table, "control")
    for words in (
        "2 animals in sick",
        "labelled 2 RS",
        "16 windows of 5 s",
        "shorter than a window (1)",
    ):
        assert words in text
    with pytest.raises(SettingsError, match=r"control has 1 animal.*lasts 2 s"):
        recordings(f"animal,condition,file,start,stop,rate_exc\na,control,a.csv,0,2,\n{OTHERS}")


def test_names_stay_and_unused_columns_are_named(recordings):
    table = recordings(
        "animal,condition,rate,drug,sex\n#3,Control,1,a,f\n#3,control ,2,b,f\nNA,control,3,a,m\n"
        "# a note\n5,APP–PS1,4,a,m\n6,app–ps1,5,a,m\n"
    )
    assert table.animal.tolist() == ["#3", "#3", "NA", "5", "6"]
    assert table.condition.tolist() == ["control"] * 3 + ["APP–PS1"] * 2
    assert (
        "not used: drug and sex. Rows that differ in drug are averaged, as for animal #3"
        in table.notes[0]
    )
    assert "differ in sex" not in table.notes[0]


@pytest.mark.parametrize(
    ("columns", "compared"),
    [
        ("rate,cv,rate_E (Hz),Rate PV", ["rate_exc", "rate_PV"]),
        ("rate_exc,rate_inh,rate_PV,rate_SOM", ["rate_exc", "rate_PV", "rate_SOM"]),
        ("rate,cv,lv,rate_VIP", ["rate"]),
    ],
)
def test_by_default_the_rate_of_each_type_is_compared(recordings, columns, compared):
    rows = "".join(f"{n},{'control' if n < 3 else 'sick'},1,2,3,4\n" for n in range(6))
    table = recordings(f"animal,condition,{columns}\n{rows}")
    assert measures_in(table) == compared and ("rate_vip" in table.notes[0]) == ("VIP" in columns)


def test_animals_in_both_conditions_are_compared_in_pairs(recordings):
    before, after = [5, 2, 7, 4], [3, 1.1, 4.9, 2.5]
    rows = [f"{n},control,{rate}" for n, rate in enumerate([*before, 50])]
    rows += [f"{n},light,{rate}" for n, rate in [*enumerate(after)][::-1]]
    table = recordings(
        "\n".join(["animal,condition,rate", *rows, "x,light,9", "y,sick,1", "z,sick,2"])
    )
    light, sick = recorded_changes(table, "control").itertuples()
    interval = stats.ttest_rel(np.log(after), np.log(before)).confidence_interval()
    assert (light.low, light.high) == pytest.approx(interval) and light.paired and not sick.paired
    assert "light is compared in pairs, without the animals 4 and x" in table.notes[0]
    assert "4 paired animals" in paragraphs(table, "control")


def test_published_means_give_welchs_test_on_their_logarithms(recordings):
    table = recordings(
        "condition,n,rate_exc,rate_exc_sem,rate_PV,rate_PV_sd\ncontrol,9,4,0.4,10,3\nsick,4,6,1.2,5,1"
    )
    found = changes_in(table, "control")["sick"]
    assert found.change == pytest.approx(np.log([1.5, 0.5])) and not table.notes[0]
    assert found.covariance == pytest.approx(np.diag([0.1**2 + 0.2**2, 0.1**2 + 0.1**2]))
    assert found.freedoms[0] == pytest.approx(0.05**2 / (0.1**4 / 8 + 0.2**4 / 3))
    assert "9 animals in control" in paragraphs(table, "control")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("animal,condition,rate\na,control,4\nMean,control,4", "line 3 has Mean as animal"),
        ("animal,condition,rate\n#N/A,control,4", "line 2 has #N/A as animal"),
        ("condition,n,rate,rate_sd\ncontrol,9,4,1\nTotal,9,4,1", "line 3 has Total as condition"),
        ('animal,condition,file,stop\na,control,a.csv,"1,200"', "1,200 as stop.*thousands"),
        ("animal;condition;file;stop\na;control;a.csv;1.200", "1.200 as stop.*thousands"),
    ],
)
def test_what_a_spreadsheet_adds_is_refused(recordings, text, words):
    with pytest.raises(SettingsError, match=words):
        recordings(text)


@pytest.mark.parametrize(("separator", "mark"), [";,", ";.", "\t,", ",."])
def test_three_decimals_are_no_thousands_beside_other_decimals(recordings, separator, mark):
    rows = "animal condition rate cv\na control 1.125 n/a\nb control 2 0.5\nc sick 3 1\nd sick 4 1"
    table = recordings(rows.replace(" ", separator).replace(".", mark))
    assert table.rate.tolist() == [1.125, 2, 3, 4]
