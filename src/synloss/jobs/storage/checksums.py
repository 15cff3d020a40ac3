"""Checksums over every byte of a Parquet file. Parquet's own leave out footer and page headers.

They stand in the footer, as text that other readers ignore. The footer has one of its own, so
that planning need not read gigabytes of spikes.
"""

import os
import re
import zlib
from pathlib import Path
from typing import BinaryIO

from synloss.jobs.storage.files import File

_BLANK = b"crc32:" + b"0" * 16
_CHECKSUMS = re.compile(rb"crc32:([0-9a-f]{8})([0-9a-f]{8})")
BLANK_CHECKSUMS = {"synloss.seal": _BLANK.decode()}
_CHUNK = 1 << 18  # bytes


def write_checksums(path: File) -> None:
    """Replace BLANK_CHECKSUMS in a finished file's metadata with the real ones."""
    with Path(path).open("r+b") as file:
        start, footer = _footer(file)
        sums = f"crc32:{_sum(file, start):08x}{zlib.crc32(footer):08x}"
        file.seek(start + footer.rindex(_BLANK))
        file.write(sums.encode())


def verify_checksums(path: File, whole: bool) -> bool:
    """Return whether a file has checksums. Raise ValueError if one is wrong.

    Only the footer is checked, unless `whole` is set.
    """
    with Path(path).open("rb") as file:
        start, footer = _footer(file)
        if not (matches := list(_CHECKSUMS.finditer(footer))):
            return False
        found = matches[-1]
        blanked = footer[: found.start()] + _BLANK + footer[found.end() :]
        body_sum, footer_sum = (int(digits, 16) for digits in found.groups())
        if zlib.crc32(blanked) != footer_sum or (whole and _sum(file, start) != body_sum):
            raise ValueError("its checksum is wrong")
        return True


def checksum(path: File) -> int:
    """Return the CRC-32 of a CSV, PDF or text file."""
    return zlib.crc32(Path(path).read_bytes())


def _footer(file: BinaryIO) -> tuple[int, bytes]:
    """Return where a Parquet file's footer starts, and all bytes from there on."""
    end = file.seek(-8, os.SEEK_END)
    length = int.from_bytes(file.read(4), "little")
    if file.read() != b"PAR1" or length > end:
        raise ValueError("it does not end as Parquet does")
    return file.seek(end - length), file.read()


def _sum(file: BinaryIO, length: int) -> int:
    """Return the CRC-32 of a file's first `length` bytes."""
    file.seek(0)
    crc = 0
    for start in range(0, length, _CHUNK):
        crc = zlib.crc32(file.read(min(_CHUNK, length - start)), crc)
    return crc
