"""Keeps compiled code between processes, safely on a file system that unlike nodes share.

Numba's own cache watches one source file, lets all CPUs write to one index, and runs whatever it
finds. Here each combination of sources, CPU, versions and argument types has its own folder, with
a checksum. Processes that do race within it write equivalent files, by atomic renames.
"""

import fcntl
import hashlib
import os
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from platformdirs import user_cache_path

_ONE_THREAD = threading.Lock()


def cached(dispatcher: Any) -> Callable[..., Any]:
    """Wrap a Numba function so that its first call loads it, or compiles and stores it."""

    ready = threading.Event()

    def call(*arguments: Any) -> Any:
        if not ready.is_set():
            with _ONE_THREAD:
                if not dispatcher.overloads:
                    _load_or_compile(dispatcher, tuple(map(numba.typeof, arguments)))
            ready.set()
        return dispatcher(*arguments)

    return call


def cache_folder(source: Path) -> Path:
    """The folder for the functions in `source`, which may call those in the files beside it."""
    digest = hashlib.sha256()
    for path in sorted([*source.parent.glob("*.py"), *Path(__file__).parent.glob("*.py")]):
        digest.update(path.read_bytes())
    cpu = (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    digest.update(repr((cpu, switches, numba.__version__, sys.version)).encode())
    root = os.environ.get("SYNLOSS_CACHE") or user_cache_path("synloss")
    return Path(root, digest.hexdigest()[:20])


def _load_or_compile(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    function = dispatcher.py_func
    name = f"{function.__name__}-{zlib.crc32(str(signature).encode()):x}"
    folder = cache_folder(Path(function.__code__.co_filename)) / name
    try:
        with nullcontext() if _is_whole(folder) else _filling(folder):
            _enable_caching(dispatcher, folder)
            if not _load(dispatcher, signature):
                dispatcher.compile(signature)
    except OSError as error:
        # The call itself compiles, so an unusable cache costs time and nothing else.
        print(f"Cannot keep compiled code in {folder}: {error}", file=sys.stderr)
    with suppress(AttributeError):
        dispatcher._cache.disable()  # other argument types would spoil this folder's checksum


def _load(dispatcher: Any, signature: tuple[Any, ...]) -> bool:
    """Numba's own way first sets up its whole compiler, which takes longer than many a job."""
    try:
        loaded = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
    except (AttributeError, TypeError):  # a Numba that has changed inside
        return False
    if loaded is not None:
        dispatcher.add_overload(loaded)
    return loaded is not None


class Locator:
    """Tells Numba where code is kept. Its own choice goes by the source's path and date, so two
    copies of synloss would spoil each other's checksum."""

    chosen = Path()

    def __init__(self) -> None:
        self._folder = self.chosen / "code"

    @classmethod
    def from_function(cls, *_: Any) -> "Locator":
        return cls()

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return ""  # the folder's name covers the sources

    get_disambiguator = get_source_stamp


def _enable_caching(dispatcher: Any, folder: Path) -> None:
    config: Any = numba.config
    previous, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{__name__}.Locator"
    Locator.chosen = folder
    try:
        dispatcher.enable_caching()
    finally:
        config.CACHE_LOCATOR_CLASSES = previous


def _checksum(folder: Path) -> bytes:
    content = b"".join(path.read_bytes() for path in sorted(folder.glob("*/*.nb[ci]")))
    return b"%d" % zlib.crc32(content)


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / "checksum").read_bytes() == _checksum(folder)
    except OSError:
        return False


@contextmanager
def _filling(folder: Path) -> Iterator[None]:
    """Let one process compile while the others wait."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("a") as lock:
        with suppress(OSError):  # some cluster file systems have no locks
            fcntl.flock(lock, fcntl.LOCK_EX)
        if not _is_whole(folder):
            for path in folder.glob("*/*.nb[ci]"):
                path.unlink(missing_ok=True)
        yield
        (folder / "checksum").write_bytes(_checksum(folder))
