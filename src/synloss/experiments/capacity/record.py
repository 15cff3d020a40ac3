"""The memory capacity: what rules it out, what it costs, and its paragraph of the methods."""

from collections.abc import Iterator, Sequence

from synloss.experiments.checks.common import (
    FEWEST_READOUT_SAMPLES,
    MOST_READOUT_VALUES,
    complaint,
    readout_complaints,
)
from synloss.experiments.record import SPLIT, Cost, Experiment, Frame, grid_sentence
from synloss.markdown import marked
from synloss.model.circuits import circuit_of
from synloss.settings import Settings


def _complaints(settings: Settings) -> Iterator[str]:
    capacity, circuit = settings.capacity, circuit_of(settings)
    if not circuit.drive:  # which is what the readout recalls
        yield f"network.circuit is {circuit.name}. Allowed for the memory capacity: null."
        return
    # The readout recalls `history` ms. That much is left out at the start, and again before the
    # validation data and before the test data.
    history = capacity.delays * capacity.sample_step
    shortest = capacity.warmup + 3 * history + FEWEST_READOUT_SAMPLES * capacity.sample_step
    columns = circuit.size + capacity.delays * settings.drive.sources
    longest = MOST_READOUT_VALUES / columns * capacity.sample_step
    if not shortest <= capacity.duration <= longest:
        given = "this network, capacity.warmup, capacity.sample_step and capacity.delays"
        allowed = f"{shortest:g} to {longest:.0f} ms with {given}"
        yield complaint("capacity.duration", capacity.duration, allowed)
    yield from readout_complaints(settings, "capacity", capacity.duration, "capacity.duration")


def _costs(settings: Settings) -> dict[str, Cost]:
    capacity, size = settings.capacity, circuit_of(settings).size
    readout = 8 * size * (1.5 * capacity.duration / capacity.sample_step + 5 * size)
    return {"measure_capacity": Cost(capacity.duration, memory=readout)}


def _methods(rows: Frame, _: Sequence[Settings]) -> str:
    return marked(
        f"**Memory capacity.** {grid_sentence(rows)} In runs of `capacity.duration`, a ridge "
        "regression estimates each source's spike count in the last `capacity.delays` bins "
        f"from the filtered spike trains. The capacity is the sum of R². {SPLIT}"
    )


CAPACITY = Experiment(
    section="capacity",
    table="capacity",
    rows="memory capacities",
    keys=("weight", "loss", "scenario"),
    costs=_costs,
    methods=_methods,
    complaints=_complaints,
)
