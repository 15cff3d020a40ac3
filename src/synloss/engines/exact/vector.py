"""Vector instructions that Numba does not find by itself, written in its compiler's code, LLVM.

`terms` holds a pair (membrane, synaptic) for each neuron. To *test* eight pairs is to return an
integer with a bit for each, which is set if membrane > level + ratio · synaptic.

compiling/instructions.py explains the decorator `@instruction`.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from synloss.engines.compiling.instructions import (
    LANE,
    WORD,
    address_of,
    fused,
    instruction,
    pick,
    vector_of,
)
from synloss.engines.compiling.jit import inlined

# The slots of a row, as the kernel tests them at a window's end. Any other order would be slower.
TEST_ORDER = (0, 4, 1, 5, 2, 6, 3, 7)
_PAIR = types.UniTuple(types.float64, 2)


@instruction
def add_to_eight(
    _: Any, terms: Any, places: Any, first: Any, addend: Any, level: Any, ratio: Any
) -> Any:
    """Test the distinct pairs at places[first : first + 8], then add the pair `addend` to each."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addend = vector_of(builder, cgutils.unpack_tuple(builder, arguments[3]) * 2)
        return _add_to_eight(context, builder, signature, arguments, lambda *_: addend)

    return types.int64(terms, places, types.int64, _PAIR, types.float64, types.float64), generate


@instruction
def add_each_to_eight(
    _: Any,
    terms: Any,
    places: Any,
    first: Any,
    growth: Any,
    level: Any,
    ratio: Any,
    amplitudes: Any,
) -> Any:
    """Test the pairs at places[first : first + 8], then add own[first + k] · `growth` to pair k."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factors = vector_of(builder, cgutils.unpack_tuple(builder, arguments[3]) * 2)
        address = address_of(context, builder, amplitudes, arguments[6], arguments[2], 8)
        eight = builder.load(address, align=8)

        def addend(k: int) -> Any:
            return builder.fmul(pick(builder, eight, eight, [k, k, k + 4, k + 4]), factors)

        return _add_to_eight(context, builder, signature, arguments, addend)

    floats = (types.float64, types.float64)
    return types.int64(terms, places, types.int64, _PAIR, *floats, amplitudes), generate


@instruction
def add_to_row(
    _: Any, terms: Any, place: Any, addends: Any, at: Any, level: Any, ratio: Any
) -> Any:
    """Add the pair addends[at] to the eight pairs from `place`, then test them.

    It takes four pairs at a time. A CPU with shorter vectors does each step in two halves.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pair = builder.load(
            address_of(context, builder, addends, arguments[2], arguments[3], 2), align=8
        )
        addend, new = pick(builder, pair, pair, [0, 1] * 4), []
        for half in range(2):
            index = builder.add(arguments[1], WORD(8 * half))
            address = address_of(context, builder, terms, arguments[0], index, 8)
            new.append(builder.fadd(builder.load(address, align=8), addend))
            builder.store(new[-1], address, align=8)
        membrane, synaptic = (
            pick(builder, new[0], new[1], [2 * slot + term for slot in TEST_ORDER])
            for term in range(2)
        )
        levels, ratios = (vector_of(builder, [number] * 8) for number in arguments[4:6])
        above = builder.fcmp_ordered(">", membrane, fused(builder, ratios, synaptic, levels))
        return builder.zext(builder.bitcast(above, ir.IntType(8)), WORD)

    floats = (types.float64, types.float64)
    return types.int64(terms, types.int64, addends, types.int64, *floats), generate


@inlined
def slot_of_bit(bit: np.uint64) -> np.uint32:
    """Return the slot that a bit from `add_to_row` stands for, by TEST_ORDER within its row."""
    index = np.uint32(bit)
    return np.uint32(index & ~7 | (index & 1) << 2 | index >> 1 & 3)


def _add_to_eight(context: Any, builder: Any, signature: Any, arguments: Any, addend: Any) -> Any:
    """Write code that tests eight pairs and adds the vector `addend(k)` to pairs k and k + 4."""
    terms, places = signature.args[:2]
    indices = [builder.add(arguments[2], WORD(step)) for step in range(8)]
    short = [builder.load(address_of(context, builder, places, arguments[1], i)) for i in indices]
    chosen = [builder.zext(place, WORD) for place in short]
    addresses = [address_of(context, builder, terms, arguments[0], place, 2) for place in chosen]
    pairs = [builder.load(address, align=8) for address in addresses]
    old = [pick(builder, pairs[k], pairs[k + 4], range(4)) for k in range(4)]
    for k in range(4):
        new = builder.fadd(old[k], addend(k))
        builder.store(pick(builder, new, new, [0, 1]), addresses[k], align=8)
        builder.store(pick(builder, new, new, [2, 3]), addresses[k + 4], align=8)
    return _above(builder, old, *arguments[4:6])


def _above(builder: Any, vectors: Any, level: Any, ratio: Any) -> Any:
    """Write code that tests four vectors of two pairs each. Vector k gives bits k and k + 4."""
    levels, ratios = (vector_of(builder, [level] * 4), vector_of(builder, [ratio] * 4))
    halves, margins = ir.VectorType(LANE, 8), []
    for left, right in (vectors[:2], vectors[2:]):
        # This order keeps each number in its half of the register, which is quickest.
        membrane = pick(builder, left, right, [0, 4, 2, 6])
        synaptic = pick(builder, left, right, [1, 5, 3, 7])
        margin = builder.fsub(fused(builder, ratios, synaptic, levels), membrane)
        margins.append(builder.bitcast(margin, halves))
    bits = [0, 1, 4, 5, 2, 3, 6, 7]  # of the margins
    upper_halves = [2 * bits.index(bit) + 1 for bit in range(8)]  # they hold the signs
    signs = pick(builder, margins[0], margins[1], upper_halves)
    negative = builder.icmp_signed("<", signs, halves([0] * 8))
    return builder.zext(builder.bitcast(negative, ir.IntType(8)), WORD)
