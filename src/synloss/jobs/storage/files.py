"""Atomic writes, and messages for files that fail."""

import errno
import glob
import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from synloss.errors import DamagedFileError, StorageError, SynlossError

File = str | os.PathLike[str]


@contextmanager
def atomic(path: File) -> Iterator[Path]:
    """Yield a temporary path, which becomes `path` only if the block ends without an error."""
    path = Path(path)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.partial"):
            leftover.unlink(missing_ok=True)  # of a job that was killed
        yield partial
        partial.replace(path)
    except OSError as error:
        raise write_failure(path, error) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_failure(path: File, error: OSError) -> StorageError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return StorageError(
            f"Cannot write {path}: the disk is full ({os.strerror(error.errno)}). Free some space, "
            "or set `keep_spikes: false`, and run the same command again. Finished jobs are kept."
        )
    return StorageError(f"Cannot write {path}: {error}. Mend that and run the same command again.")


@contextmanager
def reading(path: File) -> Iterator[None]:
    """Turn any error in the block into a message that names the file.

    It counts as damage to the file, unless the system refused to read it.
    """
    try:
        yield
    except (SynlossError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise StorageError(
                f"Cannot read {path}: {os.strerror(error.errno)}. The file itself may be "
                "whole. Mend that and run the same command again."
            ) from None
        damage = DamagedFileError(
            f"Cannot read {path}: it is truncated or damaged ({error}). "
            "Delete it and run the same command again, which makes it anew."
        )
        damage.path = str(path)
        raise damage from None


def frozen_copy(content: bytes, like: Path) -> Path:
    """Return the path of a file with this content, which will never change.

    It is named as `like` is, in a subfolder whose name is a hash of the content.
    """
    path = like.parent / hashlib.sha256(content).hexdigest()[:16] / like.name
    if not (path.exists() and path.read_bytes() == content):
        with atomic(path) as partial:
            partial.write_bytes(content)
    return path


def write_text(path: File, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")
