"""Tasks on a stream of bits: what a readout has to give at each step."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from synloss.experiments.tasks import run
from synloss.inputs.code.functions import UserFunction, is_function, load_functions, refusal
from synloss.model.network import Floats
from synloss.model.realization import Realization
from synloss.settings import Task
from synloss.settings.names import TARGETS

Bits = NDArray[np.int64]  # 0 and 1
_KEY = "task.targets"


def first_task_step(task: Task) -> int:
    """Return the first step that a readout uses: after a warm-up, once all targets have bits."""
    return max(50, task.delays + 1)


def outputs_of(realization: Realization) -> dict[str, Floats]:
    """Return what each target wants at every step of a realization's stream of bits."""
    task = realization.settings.task
    earliest = first_task_step(task) - (task.delays - 1)  # that the longest delay looks back to
    return wanted_outputs(task.targets, run.bits(realization, task.steps), earliest)


def wanted_outputs(targets: Iterable[Any], bits: Bits, first: int) -> dict[str, Floats]:
    """Return each target's output at every step, by its name. Steps before `first` may be NaN."""
    outputs = {}
    for target in targets:
        if not is_function(target):
            outputs[target] = product_of_last(1 + TARGETS.index(target), bits)
            continue
        (function,) = load_functions(_KEY, [target])
        if (name := function.bare_name) in (*outputs, *targets):
            cause = f"but another target is called {name}"
            raise refusal(_KEY, function.name, cause, "another name")
        outputs[name] = _user_output(function, bits, first)
    return outputs


def product_of_last(count: int, bits: Bits) -> Floats:
    """Return the product of the last `count` bits as ±1: 1 is memory, 2 is XOR, and 3 is parity."""
    return np.prod([delayed(2.0 * bits - 1, lag) for lag in range(count)], axis=0)


def delayed(values: Floats, steps: int) -> Floats:
    """Return at each step the value of `steps` before; NaN where there is none."""
    return np.append(np.full(steps, np.nan), values)[: len(values)]


def _user_output(function: UserFunction, bits: Bits, first: int) -> Floats:
    """Return what the user's function wants, if that is a number for each step that is used."""
    result = function(bits.copy())
    allowed = f"a number for each of the {len(bits):,} bits, finite from step {first} on"
    try:
        output = np.asarray(result, float)
    except (TypeError, ValueError):
        raise refusal(_KEY, function.name, "which returns no numbers", allowed) from None
    if output.shape != bits.shape:
        fault = f"the shape {output.shape}"
    elif len(bad := first + np.flatnonzero(~np.isfinite(output[first:]))):
        fault = f"{output[bad[0]]} at step {bad[0]}"
    elif not np.ptp(output[first:]):
        fault = f"{output[first]:g} at every step"
        allowed = "an output that depends on the bits, which are 0 and 1"
    else:
        return output
    raise refusal(_KEY, function.name, f"which returns {fault}", allowed)
