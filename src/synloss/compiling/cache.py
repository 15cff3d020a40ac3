"""Stores machine code on disk, in a folder that nodes with different CPUs may share.

Each combination of sources, CPU, versions and argument types has its own file, with a checksum.
"""

import fcntl
import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from synloss.compiling.machine_code import processor


def cached(folder: Path, name: str, make: Callable[[], bytes]) -> bytes:
    """Return the stored machine code for `name`, or call `make` and store what it returns.

    The code is made again when any Python file in `folder` changes.
    """
    path = _cache_file(folder, name)
    if (code := _read_if_intact(path)) is not None:
        return code
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") as file:
            with suppress(OSError):  # some cluster file systems have no locks
                fcntl.flock(file, fcntl.LOCK_EX)  # so that only one process compiles
            if (code := _read_if_intact(path)) is None:
                code = make()
                path.write_bytes(hashlib.sha256(code).digest() + code)
    except OSError as error:
        print(f"Cannot keep compiled code in {path.parent}: {error}", file=sys.stderr)
    return make() if code is None else code


def _cache_file(folder: Path, name: str) -> Path:
    """Return the file for this code, named by a hash of all that the code depends on."""
    digest = hashlib.sha256()
    for path in sorted([*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")]):
        digest.update(path.read_bytes())
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    versions = (version("numba"), version("llvmlite"), sys.version, sys.platform)
    digest.update(repr((name, processor(), switches, versions)).encode())
    root = os.environ.get("SYNLOSS_CACHE") or user_cache_path("synloss")
    return Path(root, f"{digest.hexdigest()[:20]}.code")


def _read_if_intact(path: Path) -> bytes | None:
    """Return the file's content after its checksum, or None if it is missing or damaged."""
    with suppress(OSError):
        content = path.read_bytes()
        if hashlib.sha256(content[32:]).digest() == content[:32]:
            return content[32:]
    return None
