"""Hands arguments to machine code as one block, with 8 bytes for each number or address."""

import struct
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

# int, float, an array's (dtype, dimensions), or a tuple's class followed by its members' kinds.
Kind = Any


def aligned_zeros(count: int) -> NDArray[np.float64]:
    """Starts on a cache line, so that no vector straddles two."""
    padded = np.zeros(count + 8)
    return padded[-padded.ctypes.data % 64 // 8 :][:count]


def packed(arguments: tuple[Any, ...]) -> tuple[Kind, bytes]:
    parts: list[bytes] = []
    return _pack(arguments, parts), b"".join(parts)


def unpacking(kind: Kind) -> tuple[str, dict[str, Any]]:
    """An expression that reads the block as `addresses`, `integers` and `floats`, and its names."""
    names: dict[str, Any] = {}
    return _read_expression(kind, count(), names), names


def _pack(value: Any, parts: list[bytes]) -> Kind:
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("Compiled code takes only contiguous arrays.")
        parts.append(struct.pack(f"P{value.ndim}q", value.ctypes.data, *value.shape))
        return value.dtype, value.ndim
    if isinstance(value, tuple):
        return type(value), *[_pack(member, parts) for member in value]
    kind = float if isinstance(value, float) else int
    parts.append(struct.pack("d" if kind is float else "q", value))
    return kind


def _read_expression(kind: Kind, slots: Iterator[int], names: dict[str, Any]) -> str:
    if not isinstance(kind, tuple):
        return f"{'floats' if kind is float else 'integers'}[{next(slots)}]"
    if isinstance(kind[0], np.dtype):
        address, names[kind[0].name] = next(slots), kind[0].type
        shape = "".join(f"integers[{next(slots)}], " for _ in range(kind[1]))
        return f"carray(addresses[{address}], ({shape}), {kind[0].name})"
    members = "".join(f"{_read_expression(member, slots, names)}, " for member in kind[1:])
    if kind[0] is tuple:
        return f"({members})"
    names[name := f"tuple{len(names)}"] = kind[0]
    return f"{name}({members})"
