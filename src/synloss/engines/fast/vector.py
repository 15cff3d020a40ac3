"""Operations for which Numba does not find the processor's instructions by itself.

`terms` holds a pair (membrane, synaptic) for each neuron. An operation on eight pairs returns a bit
for each, which is set if membrane > level + ratio · synaptic.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

_LANE, _WORD = ir.IntType(32), ir.IntType(64)
_PAIR = types.UniTuple(types.float64, 2)
# Callers leave out the first parameter, Numba's typing context, which its annotations do not say.
_instruction: Callable[[Any], Any] = intrinsic
trailing_zeros: Any = numbers.trailing_zeros


@_instruction
def add_to_eight(
    _: Any, terms: Any, places: Any, first: Any, addend: Any, level: Any, ratio: Any
) -> Any:
    """Test the distinct pairs at places[first : first + 8], then add the pair `addend` to each."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addresses = []
        for step in range(8):
            index = builder.add(arguments[2], _WORD(step))
            place = builder.load(_address(context, builder, places, arguments[1], index))
            place = builder.zext(place, _WORD)
            addresses.append(_address(context, builder, terms, arguments[0], place, 2))
        pairs = [builder.load(address, align=8) for address in addresses]
        old = [_pick(builder, pairs[k], pairs[k + 4], range(4)) for k in range(4)]
        addends = _vector(builder, cgutils.unpack_tuple(builder, arguments[3]) * 2)
        for k in range(4):
            new = builder.fadd(old[k], addends)
            builder.store(_pick(builder, new, new, [0, 1]), addresses[k], align=8)
            builder.store(_pick(builder, new, new, [2, 3]), addresses[k + 4], align=8)
        return _above(builder, old, [0, 4, 1, 5, 2, 6, 3, 7], *arguments[4:])

    return types.int64(terms, places, types.int64, _PAIR, types.float64, types.float64), generate


@_instruction
def scale_eight(_: Any, terms: Any, place: Any, factors: Any, level: Any) -> Any:
    """Multiply the eight pairs from `place` by the pair `factors`, then test them with ratio 1."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scales = _vector(builder, cgutils.unpack_tuple(builder, arguments[2]) * 2)
        new = []
        for k in range(4):
            index = builder.add(arguments[1], _WORD(4 * k))
            address = _address(context, builder, terms, arguments[0], index, 4)
            new.append(builder.fmul(builder.load(address, align=8), scales))
            builder.store(new[-1], address, align=8)
        return _above(builder, new, range(8), arguments[3], ir.DoubleType()(1))

    return types.int64(terms, types.int64, _PAIR, types.float64), generate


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


def _above(builder: Any, vectors: Any, order: Sequence[int], level: Any, ratio: Any) -> Any:
    """The eight bits, from four vectors of two pairs. `order` gives the bit of each pair."""
    levels, ratios = _vector(builder, [level] * 4), _vector(builder, [ratio] * 4)
    halves, margins = ir.VectorType(_LANE, 8), []
    for left, right in (vectors[:2], vectors[2:]):
        # This order keeps each number in its half of the register, which is quickest.
        membrane = _pick(builder, left, right, [0, 4, 2, 6])
        synaptic = _pick(builder, left, right, [1, 5, 3, 7])
        margin = builder.fsub(builder.fadd(levels, builder.fmul(ratios, synaptic)), membrane)
        margins.append(builder.bitcast(margin, halves))
    bits = [order[pair] for pair in (0, 2, 1, 3, 4, 6, 5, 7)]
    upper_halves = [2 * bits.index(bit) + 1 for bit in range(8)]  # they hold the signs
    signs = _pick(builder, margins[0], margins[1], upper_halves)
    negative = builder.icmp_signed("<", signs, halves([0] * 8))
    return builder.zext(builder.bitcast(negative, ir.IntType(8)), _WORD)


def _vector(builder: Any, values: Any) -> Any:
    vector = ir.VectorType(ir.DoubleType(), len(values))(ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, _LANE(lane))
    return vector


def _pick(builder: Any, left: Any, right: Any, lanes: Sequence[int]) -> Any:
    """The given lanes of `left` followed by `right`."""
    return builder.shuffle_vector(left, right, ir.VectorType(_LANE, len(lanes))(list(lanes)))


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any, width: int = 1) -> Any:
    """A pointer to array[start], or to a vector of `width` numbers from there."""
    array = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        last = builder.add(start, _WORD(width - 1))
        cgutils.do_boundscheck(context, builder, last, array.nitems)
    address = builder.gep(array.data, [start])
    vector = ir.VectorType(ir.DoubleType(), width)
    return address if width == 1 else builder.bitcast(address, vector.as_pointer())
