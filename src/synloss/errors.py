"""Faults that a user can act on. They are shown as a message, without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class SynlossError(Exception):
    """Something stopped the work; the message says what, and what to do."""


class SettingsError(SynlossError, ValueError):
    """A setting or argument is not allowed."""


class StorageError(SynlossError):
    """A file cannot be read or written."""


class DamagedFileError(StorageError):
    """A file was read, and its content is not what synloss wrote."""

    path = ""


def point_name(weight: float, **others: object) -> str:
    """Return a point in words, such as "J = 1.4 mV, loss 0.3"."""
    return ", ".join([f"J = {weight:g} mV", *(f"{key} {value}" for key, value in others.items())])


@contextmanager
def beginning_with(words: str) -> Iterator[None]:
    """Put these words, such as a file's name, before any SettingsError from the block."""
    try:
        yield
    except SettingsError as error:
        raise SettingsError(f"{words}{error}") from None
