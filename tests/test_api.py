import pytest
from helpers import SMALL

import synloss


def test_both_engines_give_the_same_frame():
    on_nest, on_fast = (
        synloss.simulate(weight=1, loss=0.3, scale=1.44, config=SMALL | {"engine": name})
        for name in ("nest", "fast")
    )
    assert list(on_nest) == ["time", "neuron"] and len(on_nest) > 100
    assert on_nest.time.is_monotonic_increasing and on_nest.neuron.between(0, 99).all()
    assert on_fast.neuron.tolist() == on_nest.neuron.tolist()
    assert on_fast.time.tolist() == pytest.approx(on_nest.time.tolist(), abs=1e-8)


def test_a_run_may_end_before_the_default_perturbation():
    spikes = synloss.simulate(3, config={"engine": "fast", "simulation": {"duration": 100}})
    assert 0 < spikes.time.max() <= 100


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"weight": -1}, "weight is -1"),
        ({"weight": 1, "loss": 30}, "loss is 30. For 30 %, write 0.3"),
        ({"weight": 1, "scale": float("nan")}, "scale is nan"),
        ({"weight": 1, "realization": 0.5}, "realization is 0.5"),
        ({"weight": 1, "config": {"engin": "fast"}}, "Did you mean engine"),
        ({"weight": 1, "config": "paper.yaml"}, "The config is paper.yaml. Allowed: a mapping"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(synloss.SettingsError, match=words):
        synloss.simulate(**arguments)
