"""Loads the user's functions, which settings name as "file.py:function"."""

import inspect
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from synloss.errors import SettingsError, SynlossError
from synloss.inputs import TABLE_ENDINGS
from synloss.inputs.code.scope import Scope
from synloss.inputs.code.sources import FILE, digests

# The settings that name functions, and the arguments that these get.
PARAMETERS = {
    "analysis.measures": ("spikes", "run"),
    "network.wiring": ("network", "rng"),
    "stimulus.spikes": ("network", "rng"),
    "damage.order": ("synapses", "rng"),
    "task.targets": ("bits",),
    "recordings.table": (),  # only ever a file
}
_PLANNED: dict[str, str] = {}  # in a job: the digests of the user's files in its recipe


@dataclass(frozen=True)
class UserFunction:
    """A function of the user's. Call it like the function itself."""

    key: str  # the setting that names it
    name: str  # as written there
    function: Callable[..., Any]
    scope: Scope | None  # None if the caller has handed over the function itself

    def __call__(self, *arguments: Any) -> Any:
        with self.scope.entered() if self.scope else nullcontext():
            try:
                return self.function(*arguments)
            except (Exception, SystemExit) as error:
                raise SynlossError(f"{self.name} failed:\n{_users_traceback(error)}") from None

    @property
    def bare_name(self) -> str:
        """Return its name without the file."""
        return self.name.rpartition(":")[2]

    def digests(self) -> dict[str, str]:
        """Return the digests of its code, and of the data files in its attribute `needs`."""
        needs = getattr(self.function, "needs", [])
        data = [Path(name).expanduser() for name in ([needs] if isinstance(needs, str) else needs)]
        for path in data:
            if not path.is_file():
                raise refusal(self.key, self.name, f"which needs {path}", "a file that exists")
        return digests([*(self.scope.files() if self.scope else ()), *data])


def load_functions(key: str, names: Iterable[Any]) -> list[UserFunction]:
    """Return the functions that a setting names. Their files are imported anew, each once."""
    files: dict[str, tuple[Scope, ModuleType]] = {}
    loaded = []
    for given in names:
        name, function, scope = name_of(given), given, None
        file, _, bare_name = name.rpartition(":")
        if not callable(given):
            scope, module = files[file] = files.get(file) or _imported(key, name, file)
            if not callable(function := getattr(module, bare_name, None)):
                known = ", ".join(dict(inspect.getmembers(module, inspect.isfunction)))
                raise refusal(key, name, "but the file has no such function", known or "one in it")
        try:
            with suppress(ValueError):  # compiled code may not tell its arguments
                inspect.signature(function).bind(*PARAMETERS[key])
        except TypeError:
            wanted = f"def {bare_name}({', '.join(PARAMETERS[key])})"
            raise refusal(key, name, "which takes other arguments", wanted) from None
        loaded.append(UserFunction(key, name, function, scope))
        refuse_edited(loaded[-1].digests() if _PLANNED else {})
    return loaded


def is_function(value: Any) -> bool:
    """Return whether a setting's value is a function or names one, unlike an option or a file."""
    return callable(value) or str(value).rpartition(":")[0].endswith(".py")


def name_of(value: Any) -> str:
    """Return a setting's value for a message. A function that was handed over has its own name."""
    return getattr(value, "__name__", str(value))


def digests_behind(key: str, *values: Any) -> dict[str, str]:
    """Return the digests of all the user's files that a setting's values stand for."""
    functions = load_functions(key, filter(is_function, values))
    tables = [value for value in values if str(value).lower().endswith(TABLE_ENDINGS)]
    found = digests(Path(table).expanduser() for table in tables)
    return found | dict(item for function in functions for item in function.digests().items())


@contextmanager
def planned_files(code: Mapping[str, str]) -> Iterator[None]:
    """Within the block, refuse to load a user's file that differs from its digest in `code`."""
    _PLANNED.update({name: digest for name, digest in code.items() if name.startswith(FILE)})
    try:
        yield
    finally:
        _PLANNED.clear()


def refuse_edited(found: Mapping[str, str]) -> None:
    """Raise an error if a job finds other digests than its study was planned with."""
    for name, digest in found.items():
        if _PLANNED.get(name, digest) != digest:
            raise SynlossError(f"The {name} was edited during the run. Run the same command again.")


def refusal(key: str, name: str, cause: str, allowed: str) -> SettingsError:
    return SettingsError(f"{key} has {name}, {cause}. Allowed: {allowed}.")


def _imported(key: str, name: str, file: str) -> tuple[Scope, ModuleType]:
    if not (path := Path(file).expanduser()).is_file():
        raise refusal(key, name, f"but there is no file {path}", f"a path from {Path.cwd()}")
    try:
        return (scope := Scope(path)), scope.load()
    except (Exception, SystemExit) as error:
        message = f"{key} has {name}, but importing {path} fails:\n{_users_traceback(error)}"
        raise SettingsError(message) from None


def _users_traceback(error: BaseException) -> str:
    """Return an error's traceback without the frames of this package and of importlib."""
    trace, ours = traceback.TracebackException.from_exception(error), str(Path(__file__).parent)
    trace.stack[:] = [
        frame
        for frame in trace.stack
        if not (frame.filename.startswith(ours) or "importlib" in frame.filename)
    ]
    return "".join(trace.format()).rstrip()
