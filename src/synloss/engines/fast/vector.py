"""Two operations for which Numba does not find the vector instructions by itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_LANE = ir.IntType(32)


@intrinsic
def add_pair(_: Any, pairs: Any, index: Any, first: Any, second: Any) -> Any:
    """pairs[2·index] += first; pairs[2·index + 1] += second."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, old = _load(context, builder, pairs, arguments[0], arguments[1], 2)
        builder.store(builder.fadd(old, _vector(builder, arguments[2:])), address, align=8)

    return types.void(pairs, types.uint64, types.float64, types.float64), generate


@intrinsic
def eight_reach(_: Any, pairs: Any, group: Any, first: Any, second: Any, level: Any) -> Any:
    """A byte with bit k set if a·first − b·second ≥ level, for (a, b) the pair 8·group + k."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, values = _load(context, builder, pairs, arguments[0], arguments[1], 16)
        firsts, seconds = (
            builder.shuffle_vector(values, values, ir.VectorType(_LANE, 8)(list(lanes)))
            for lanes in (range(0, 16, 2), range(1, 16, 2))
        )
        factor_a, factor_b, levels = (_vector(builder, [value] * 8) for value in arguments[2:])
        difference = builder.fsub(builder.fmul(firsts, factor_a), builder.fmul(seconds, factor_b))
        reached = builder.fcmp_ordered(">=", difference, levels)
        return builder.bitcast(reached, ir.IntType(8))

    return types.uint8(pairs, types.uint64, *[types.float64] * 3), generate


def _vector(builder: Any, values: Any) -> Any:
    vector = ir.VectorType(ir.DoubleType(), len(values))(ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, _LANE(lane))
    return vector


def _load(context: Any, builder: Any, kind: Any, array: Any, index: Any, width: int) -> Any:
    """The address and the value of array[width·index : width·(index + 1)]."""
    array = context.make_array(kind)(context, builder, array)
    start = builder.mul(index, index.type(width))
    if context.enable_boundscheck:
        last = builder.add(start, index.type(width - 1))
        cgutils.do_boundscheck(context, builder, last, array.nitems)
    vector = ir.VectorType(ir.DoubleType(), width)
    address = builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())
    return address, builder.load(address, align=8, typ=vector)
