"""Operations for which Numba does not find the processor's instructions by itself."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

_LANE = ir.IntType(32)
# Callers leave out the first parameter, Numba's typing context, which its annotations do not say.
_instruction: Callable[[Any], Any] = intrinsic
trailing_zeros: Any = numbers.trailing_zeros


@_instruction
def add_pair(_: Any, pairs: Any, place: Any, first: Any, second: Any) -> Any:
    """pairs[place] += first; pairs[place + 1] += second."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, old = _load(context, builder, pairs, arguments[0], arguments[1], 2)
        builder.store(builder.fadd(old, _vector(builder, arguments[2:])), address, align=8)

    return types.void(pairs, types.uint64, types.float64, types.float64), generate


@_instruction
def scale_and_add_four(
    _: Any, new: Any, old: Any, place: Any, factors: Any, addends: Any, addend_places: Any
) -> Any:
    """For the four pairs from `place`: new = old · factors + the pair at that addend place."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, _ = _load(context, builder, new, arguments[0], arguments[2], 8)
        _, values = _load(context, builder, old, arguments[1], arguments[2], 8)
        scaled = builder.fmul(
            values, _vector(builder, cgutils.unpack_tuple(builder, arguments[3]) * 4)
        )
        a, b, c, d = (
            _load(context, builder, addends, arguments[4], start, 2)[1]
            for start in cgutils.unpack_tuple(builder, arguments[5])
        )
        addend = _joined(builder, _joined(builder, a, b), _joined(builder, c, d))
        builder.store(builder.fadd(scaled, addend), address, align=8)

    places = types.UniTuple(types.uint64, 4)
    return types.void(new, old, types.uint64, factors, addends, places), generate


@_instruction
def eight_reach(_: Any, pairs: Any, place: Any, first: Any, second: Any, level: Any) -> Any:
    """Bit k is set if a·first − b·second ≥ level, for (a, b) the k-th pair from `place`."""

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


@_instruction
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to load array[index] into the cache. It reads nothing, so any index is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _LANE, _LANE, _LANE])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _LANE(0), _LANE(3), _LANE(1)])  # read, keep, data

    return types.void(array, types.uint64), generate


def _vector(builder: Any, values: Any) -> Any:
    vector = ir.VectorType(ir.DoubleType(), len(values))(ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, _LANE(lane))
    return vector


def _joined(builder: Any, left: Any, right: Any) -> Any:
    lanes = list(range(2 * left.type.count))
    return builder.shuffle_vector(left, right, ir.VectorType(_LANE, len(lanes))(lanes))


def _load(context: Any, builder: Any, kind: Any, array: Any, start: Any, width: int) -> Any:
    """The address and the value of array[start : start + width]."""
    array = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        last = builder.add(start, start.type(width - 1))
        cgutils.do_boundscheck(context, builder, last, array.nitems)
    vector = ir.VectorType(ir.DoubleType(), width)
    address = builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())
    return address, builder.load(address, align=8, typ=vector)
