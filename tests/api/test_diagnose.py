"""`synloss.diagnose` and its command, from a user's table to the words and the figure."""

import re
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from made_up_atlas import DRUG, DRUG_IF_QUIET, RATES, made_up_atlas, published, stored

import synloss
from synloss import cli


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    return stored(made_up_atlas(), tmp_path_factory.mktemp("atlas"))


def animals(changes, condition="sick", names=range(8, 16), spread=0.1, seed=0):
    """Eight controls and some others, whose logarithmic rates differ by exactly these changes."""
    rng, parts = np.random.default_rng(seed), []
    for name, own, shift in (("control", range(8), 0), (condition, names, changes)):
        noise = rng.normal(0, spread, (len(own), 3))
        rates = np.exp(noise - noise.mean(0) + shift) * [*RATES.values()]
        parts.append(pd.DataFrame(rates, columns=[*RATES]).assign(animal=own, condition=name))
    return pd.concat(parts, ignore_index=True)


def test_a_clear_cause_is_likely_and_has_its_size_in_its_own_units(atlas):
    result = synloss.diagnose(published(-0.5, error=0.05), atlas=atlas)
    first = result.causes.iloc[0]
    assert (first.cause, first.effect) == ("lost", "number of synapses of E to E × 0.65")
    assert first.effect_range == "0.59 to 0.71"  # 1 − 0.7·(0.5 ± 1.76 · 0.05), with ν = 14
    lines = str(result).splitlines()
    assert lines[:2] == ["Diagnosis of sick. Against the controls: E rate × 0.61.", "Likely:"]
    assert lines[2].split()[:7] == ["lost", ">", "99", "%", "(prior", "33", "%)"]
    assert lines[3] == "Unlikely:" and lines[-1].endswith("It is evidence, not proof.")
    assert result.fits == {"sick": True}


def test_what_the_data_leave_open_comes_with_the_measure_that_would_tell(atlas):
    result = synloss.diagnose(published(0.5), atlas=atlas)
    assert "These data make no cause likely.\nLeft open:\n  " in str(result)
    best = result.next_measures.iloc[0]
    assert (best.measure, best.probe) == ("rate_SOM", "none") and best.gain > 0.99
    assert "each should remove: SOM rate (100 %)" in str(result)
    found = synloss.diagnose(published(0.5, 0, 0.5, error=0.05), atlas=atlas)
    assert "drug: E rate × 1.0 (0.94 to 1.1), > 99 % chance to be restored; PV" in str(found)


@pytest.mark.parametrize(
    ("table", "words", "fits"),
    [
        (published(0.05), "The groups do not differ beyond chance", True),
        (published(np.log(100), 0, 0), "None of the atlas's diseases fits", False),
    ],
)
def test_no_cause_is_named_without_a_change_or_without_a_fit(atlas, table, words, fits):
    result = synloss.diagnose(table, atlas=atlas)
    assert str(result).splitlines()[1].startswith(words) and "excitable" not in str(result)
    assert result.fits == {"sick": fits} and set(result.causes.fits) == {fits}
    assert set(result.causes.differs) == {not fits}
    assert result.plot().axes[-1].texts[0].get_text().split() == words.split()


def test_four_animals_whose_rate_halves_differ_though_hotellings_test_misses_it(atlas):
    table = animals([0, 0, 0], "light", range(4)).query("animal < 4").drop(columns="rate_PV")
    falls = np.exp([[-0.9, 0.1], [-0.9, -0.1], [-0.5, 0.1], [-0.5, -0.1]])  # T² is 37, below 57
    names = ["rate_exc", "rate_SOM"]
    table.loc[table.condition == "light", names] = table[names][:4].to_numpy() * falls
    result = synloss.diagnose(table, atlas=atlas)
    assert "Likely:\n  lost" in str(result) and "within 4 paired animals" in result.methods()


def test_controls_outside_the_healthy_circuits_get_a_caution(atlas):
    table = published(-0.5)
    table[["rate_exc", "rate_exc_sem"]] *= 5
    caution = "E rate, 20 spikes/s, lies outside that of the healthy circuits (2.43 to 6.27)"
    result = synloss.diagnose(table, atlas=atlas)
    assert caution in str(result) and caution in result.methods()
    assert "unlike the atlas" in result.plot().axes[-1].get_title("left")


def test_a_probe_that_acts_otherwise_than_in_the_atlas_gets_a_caution():
    plain = animals([0.8, 0, 0]).drop(columns=["rate_PV", "rate_SOM"])

    def answer(ratio):
        probed = plain.rate_exc * ratio * np.exp(0.02 * (plain.animal % 2) - 0.01)
        table = pd.concat([plain, plain.assign(probe="damped E", rate_exc=probed)])
        return str(synloss.diagnose(table))

    assert "Your probe may be unlike" not in answer(0.6)
    assert "E rate's response to damped E, 3-fold, lies outside" in answer(3)


def test_an_atlas_too_small_to_weigh_says_so_and_marks_no_disease(tmp_path):
    result = synloss.diagnose(published(0.5), atlas=stored(made_up_atlas(4, 3), tmp_path))
    assert result.causes.probability.tolist() == pytest.approx(result.causes.prior.tolist())
    assert "so the answer ignores your data" in str(result)
    lines = result.plot().axes[0].lines
    assert not any(len(one.get_xdata()) for one in lines if one.get_label() == "One that fits best")


def test_the_misfit_of_a_sparse_atlas_is_not_credited_to_a_probe(tmp_path):
    # Of its 60 diseases 50 must count, so their median is near that of all: 0.25, or × 1.3.
    sparse = stored(made_up_atlas(4, 5), tmp_path)
    text = str(synloss.diagnose(published(0.9, error=0.03), atlas=sparse))
    found = re.findall(r"rests on ones with about × ([\d.]+\d)|no probe: E rate × (\S+)", text)
    (caution, _), (_, untreated) = found
    assert caution == untreated and 1.3 <= float(untreated) < 1.8


def test_an_outlier_and_a_gap_name_their_animal(atlas):
    table = animals([0.5, 0, 0.5])
    table.loc[9, "rate_exc"] *= 100
    table.loc[3, "rate_PV"] = np.nan
    with pytest.warns(UserWarning, match="rate_PV is left out for all, as animal 3 in control"):
        result = synloss.diagnose(table, atlas=atlas)
    assert "Caution: rate_exc of animal 9 in sick differs" in str(result)
    with pytest.warns(UserWarning, match="To compare lv too, list all"):
        synloss.diagnose(published(0.5).assign(lv=1), atlas=atlas)


@pytest.mark.parametrize(("name", "level"), [("rate", 4.9), ("rate_inh", 8.5)])
def test_mixed_units_and_inhibitory_ones(atlas, name, level):
    table = pd.DataFrame({"condition": ["control", "sick"], "n": 8, name: [level, 0.85 * level]})
    result = synloss.diagnose(table.assign(**{f"{name}_sd": 0.2}), atlas=atlas)
    first = result.causes.iloc[0]
    assert first.cause == {"rate": "lost", "rate_inh": "quiet"}[name] and first.probability > 0.95


def test_a_probe_tells_two_causes_apart(atlas):
    plain = animals([0.8, 0, 0]).drop(columns=["rate_PV", "rate_SOM"])
    effects = DRUG + 0.8 * DRUG_IF_QUIET * (plain.condition == "sick") + 0.02 * (plain.animal % 2)
    probed = plain.assign(probe="Drug ", rate_exc=plain.rate_exc * np.exp(effects))
    alone, both = (synloss.diagnose(t, atlas=atlas) for t in (plain, pd.concat([plain, probed])))
    assert alone.causes.probability[0] == pytest.approx(0.5, abs=0.01)
    assert both.causes.cause[0] == "quiet" and both.causes.probability[0] > 0.99
    assert "by E rate and E rate's response to drug" in both.methods()
    assert "We compared the logarithm of rate_exc, and the responses to drug," in both.methods()
    assert "  drug: E rate" in str(alone) and "  drug:" not in str(both)  # it was recorded
    partly = synloss.diagnose(pd.concat([plain, probed[1:]]), atlas=atlas)
    assert "We leave out rate_exc under drug, which some of these animals lack." in str(partly)
    pd.testing.assert_frame_equal(partly.causes, alone.causes)
    for table, message in [
        (pd.concat([plain, probed.assign(probe="light")]), "light, which the atlas lacks"),
        (pd.concat([plain[1:], probed]), "also has a row without one"),
    ]:
        with pytest.raises(synloss.SettingsError, match=message):
            synloss.diagnose(table, atlas=atlas)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"control": "WT"}, "its conditions are control, sick"),
        ({"measures": ["lv"]}, "lv, which the atlas lacks"),
        ({"measures": ["fano"]}, "fano grows with the number of units"),
        ({"atlas": 3}, "atlas is a int"),
    ],
)
def test_bad_arguments_are_named(atlas, given, message):
    with pytest.raises(synloss.SettingsError, match=message):
        synloss.diagnose(published(0.5), **{"atlas": atlas} | given)


def test_the_figure_shows_the_tables_and_leaves_the_users_style(atlas):
    table = pd.concat([animals([0.5, 0, 0.5]), animals([-0.5, 0, 0], "$2", range(16, 24))[8:]])
    result, before = synloss.diagnose(table, atlas=atlas), dict(matplotlib.rcParams)
    (figure := result.plot()).canvas.draw()
    assert matplotlib.rcParams["font.size"] == before["font.size"]
    widths = [bar.get_width() for ax in figure.axes[3::4] for bar in ax.patches]
    assert widths == pytest.approx(100 * result.causes.probability.to_numpy())
    sick = next(line for line in figure.axes[4].lines if line.get_label().startswith("Animal"))
    assert np.mean(sick.get_xdata()) == pytest.approx(-0.5)


def test_the_command_measures_files_and_saves_all(atlas, tmp_path, monkeypatch, capsys):
    rows = ["animal,condition,file,start,stop"]
    for number, count in enumerate([40, 41, 42, 24, 25, 26]):
        spikes = pd.DataFrame({"unit": 1, "type": "RS", "time": np.linspace(0.1, 9.9, count)})
        spikes.to_csv(tmp_path / f"{number}.csv", index=False)
        rows.append(f"{number},{'WT' if count > 30 else '=sick'},{number}.csv,0,10")
    (tmp_path / "mice.csv").write_text("\n".join(rows))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["synloss", "diagnose", "mice.csv", "--atlas", str(atlas)])
    with pytest.raises(SystemExit, match=r"(?s)cannot diagnose.*are WT, =sick.* as --control"):
        cli.main()
    options = ["--control", "WT", "--types", "RS=E", "--atlas", str(atlas)]
    monkeypatch.setattr(sys, "argv", ["synloss", "diagnose", "mice.csv", *options])
    with matplotlib.rc_context():
        cli.main()
    screen, folder = capsys.readouterr().out, tmp_path / "mice-diagnosis"
    assert "E rate × 0.61" in screen and screen.startswith((folder / "answer.txt").read_text())
    assert pd.read_csv(folder / "causes.csv").iloc[0, :2].tolist() == ["'=sick", "lost"]
    assert "120 windows of 0.5 s" in (folder / "methods.md").read_text()
    names = {"next_measures.csv", "predictions.csv", "diagnosis.png", "diagnosis.pdf"}
    assert names < {path.name for path in folder.iterdir()}


def test_ready_numbers_need_none_of_the_slow_imports(tmp_path):
    published(0.5).to_csv(path := tmp_path / "means.csv", index=False)
    script = "import sys, synloss; synloss.diagnose(sys.argv[1]).causes; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, path], text=True).split()
    assert {"numba", "matplotlib", "pydantic"}.isdisjoint(modules) and "pandas" in modules
