"""Loads the user's functions, which settings name as "file.py:function"."""

import inspect
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from synloss.errors import SettingsError, SynlossError
from synloss.own_code.scope import Scope
from synloss.own_code.sources import FILE, digests

# The settings that name functions, and the arguments that these get.
PARAMETERS = {"analysis.measures": ("spikes", "run")}
_PLANNED: dict[str, str] = {}  # in a job: the digests of the user's files in its recipe


@dataclass(frozen=True)
class OwnFunction:
    """A function of the user's. Call it like the function itself."""

    key: str  # the setting that names it
    name: str  # as written there
    function: Callable[..., Any]
    scope: Scope

    def __call__(self, *arguments: Any) -> Any:
        with self.scope.entered():
            try:
                return self.function(*arguments)
            except (Exception, SystemExit) as error:
                raise SynlossError(f"{self.name} failed:\n{_users_traceback(error)}") from None

    def digests(self) -> dict[str, str]:
        """Return the digests of its code, and of the data files in its attribute `needs`."""
        needs = getattr(self.function, "needs", [])
        data = [Path(one).expanduser() for one in ([needs] if isinstance(needs, str) else needs)]
        for path in data:
            if not path.is_file():
                raise refusal(self.key, self.name, f"which needs {path}", "a file that exists")
        return digests([*self.scope.files(), *data])


def load_functions(key: str, names: Iterable[str]) -> list[OwnFunction]:
    """Return the functions that a setting names. Their files are imported anew, each once."""
    files: dict[str, tuple[Scope, ModuleType]] = {}
    loaded = []
    for name in names:
        file = name.rpartition(":")[0]
        scope, module = files[file] = files.get(file) or _imported(
            key, name, Path(file).expanduser()
        )
        loaded.append(OwnFunction(key, name, _function_in(module, key, name), scope))
        refuse_edited(loaded[-1].digests() if _PLANNED else {})
    return loaded


@contextmanager
def planned_files(code: Mapping[str, str]) -> Iterator[None]:
    """Within the block, refuse to load a user's file that differs from its digest in `code`."""
    _PLANNED.update({name: digest for name, digest in code.items() if name.startswith(FILE)})
    try:
        yield
    finally:
        _PLANNED.clear()


def refuse_edited(found: Mapping[str, str]) -> None:
    """Raise a SettingsError if a job finds other digests than its study was planned with."""
    for name, digest in found.items():
        if _PLANNED.get(name, digest) != digest:
            raise SettingsError(
                f"The {name} was edited during the run. Run the same command again."
            )


def refusal(key: str, name: str, cause: str, allowed: str) -> SettingsError:
    """Return the error for a function that cannot be used."""
    return SettingsError(f"{key} has {name}, {cause}. Allowed: {allowed}.")


def _imported(key: str, name: str, path: Path) -> tuple[Scope, ModuleType]:
    if not path.is_file():
        raise refusal(key, name, f"but there is no file {path}", f"a path from {Path.cwd()}")
    try:
        return (scope := Scope(path)), scope.load()
    except (Exception, SystemExit) as error:
        message = f"{key} has {name}, but importing {path} fails:\n{_users_traceback(error)}"
        raise SettingsError(message) from None


def _function_in(module: ModuleType, key: str, name: str) -> Callable[..., Any]:
    own_name = name.rpartition(":")[2]
    function = getattr(module, own_name, None)
    if not callable(function):
        known = ", ".join(key for key, one in vars(module).items() if inspect.isfunction(one))
        raise refusal(key, name, "but the file has no such function", known or "one in it")
    try:
        with suppress(ValueError):  # compiled code may not tell its arguments
            inspect.signature(function).bind(*PARAMETERS[key])
    except TypeError:
        wanted = f"def {own_name}({', '.join(PARAMETERS[key])})"
        raise refusal(key, name, "which takes other arguments", wanted) from None
    return function


def _users_traceback(error: BaseException) -> str:
    """Return an error's traceback without the frames of this package and of importlib."""
    trace, ours = traceback.TracebackException.from_exception(error), str(Path(__file__).parent)
    trace.stack[:] = [
        frame
        for frame in trace.stack
        if not (frame.filename.startswith(ours) or "importlib" in frame.filename)
    ]
    return "".join(trace.format()).rstrip()
