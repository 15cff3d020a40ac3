"""Finds the functions that `analysis.measures` names. Planning imports this, so it stays light."""

import ast
import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from threading import RLock
from types import ModuleType
from typing import Any, NamedTuple

from synloss.errors import SettingsError
from synloss.measures.built_in import UNITS

_ONE_IMPORT = RLock()


class OwnMeasure(NamedTuple):
    name: str  # as in the settings
    function: Callable[..., Any]
    columns: dict[str, str]  # with units: as it states them, or as far as its source tells


def own_digests(names: Iterable[str]) -> dict[str, str]:
    """By file: of it, and of the modules beside it that it imports."""
    digests = {}
    for file in {name.rpartition(":")[0] for name in names}:
        sources = _with_neighbours(Path(file).expanduser(), {})
        digests[file] = hashlib.sha256(repr(list(sources.values())).encode()).hexdigest()[:16]
    return digests


def refuse_edited(names: Iterable[str], planned: Mapping[str, str]) -> None:
    for file, digest in own_digests(names).items():
        if digest != planned[file]:
            raise SettingsError(f"{file} was edited during the run. Run the same command again.")


def load_measures(names: Iterable[str]) -> list[OwnMeasure]:
    modules: dict[str, ModuleType] = {}
    measures: list[OwnMeasure] = []
    owners: dict[str, str] = {}
    for name in names:
        file, _, function_name = name.rpartition(":")
        path = Path(file).expanduser()
        modules[file] = modules.get(file) or _imported(path, name)
        function = _function_in(modules[file], function_name, name)
        guessed = dict.fromkeys(_returned_keys(path, function_name) or [function_name], "")
        columns = getattr(function, "columns", guessed)
        for column in columns:
            claim_column(column, name, owners)
        measures.append(OwnMeasure(name, function, columns))
    return measures


def claim_column(column: Any, name: str, owners: dict[str, str]) -> None:
    if not (isinstance(column, str) and column.isidentifier()):
        raise _refusal(name, f"whose column {column!r} is no name", "letters, digits and _")
    if column in (*UNITS, "missed", "rate_miss") or owners.setdefault(column, name) != name:
        owner = owners.get(column, "synloss")
        raise _refusal(name, f"but {owner} has the column {column} already", "another name")


def users_traceback(error: BaseException) -> str:
    """Without our own frame, in which it was caught."""
    frames = error.__traceback__.tb_next if error.__traceback__ else None
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _refusal(name: str, cause: str, allowed: str) -> SettingsError:
    return SettingsError(f"analysis.measures has {name}, {cause}. Allowed: {allowed}.")


def _imported(path: Path, name: str) -> ModuleType:
    """Anew each time, so that a notebook sees edits."""
    if not path.is_file():
        raise _refusal(name, f"but there is no file {path}", f"a path from {Path.cwd()}")
    module = sys.modules[f"synloss_own_{path.stem}"] = ModuleType(f"synloss_own_{path.stem}")
    module.__file__ = str(path.absolute())
    with _ONE_IMPORT, _beside(path):
        try:
            exec(compile(path.read_bytes(), module.__file__, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            message = f"analysis.measures has {name}, but importing {path} fails:"
            raise SettingsError(f"{message}\n{users_traceback(error)}") from None
    return module


@contextmanager
def _beside(path: Path) -> Iterator[None]:
    """Lets a file import its neighbours, in their present form."""
    folder = path.absolute().parent
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # it stays, for imports within functions
    neighbours = {str(one.absolute()) for one in _with_neighbours(path, {}) if one != path}
    for name, module in list(sys.modules.items()):
        if getattr(module, "__dict__", {}).get("__file__") in neighbours:
            del sys.modules[name]
    # Python's cache goes by whole seconds and size, so it can miss a quick edit.
    cached, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = cached


def _function_in(module: ModuleType, function_name: str, name: str) -> Callable[..., Any]:
    function = getattr(module, function_name, None)
    if not callable(function):
        known = [key for key, one in vars(module).items() if inspect.isfunction(one)]
        raise _refusal(name, "but the file has no such function", ", ".join(known) or "one in it")
    try:
        with suppress(ValueError):  # compiled code may not tell
            inspect.signature(function).bind("spikes", "run")
    except TypeError:
        wanted = f"def {function_name}(spikes, run)"
        raise _refusal(name, "which takes other arguments", wanted) from None
    return function


def _returned_keys(path: Path, function_name: str) -> list[Any]:
    """The keys of the dicts that a function returns literally, so that a clash is seen early."""
    tree = ast.parse(path.read_bytes())
    named = [one for one in tree.body if getattr(one, "name", "") == function_name]
    waiting, keys = [*ast.iter_child_nodes(named[-1])] if named else [], []
    while waiting:
        node = waiting.pop(0)
        if isinstance(node, ast.Return) and isinstance(node.value, ast.Dict):
            keys += [key.value for key in node.value.keys if isinstance(key, ast.Constant)]
        elif not isinstance(node, ast.FunctionDef):
            waiting += ast.iter_child_nodes(node)
    return list(dict.fromkeys(keys))


def _with_neighbours(
    path: Path, found: dict[Path, bytes], folder: Path | None = None
) -> dict[Path, bytes]:
    if path in found or not path.is_file():
        return found
    found[path], folder = path.read_bytes(), folder or path.parent
    with suppress(SyntaxError, ValueError):  # importing it will explain
        for node in ast.walk(ast.parse(found[path])):
            names = [one.name for one in node.names] if isinstance(node, ast.Import) else []
            names += [node.module or ""] if isinstance(node, ast.ImportFrom) else []
            for top in filter(None, (name.split(".")[0] for name in names)):
                is_package = (folder / top / "__init__.py").is_file() or not _is_installed(top)
                parts = sorted((folder / top).rglob("*.py")) if is_package else []
                for file in (folder / f"{top}.py", *parts):
                    _with_neighbours(file, found, folder)
    return found


def _is_installed(name: str) -> bool:
    """A folder of that name, such as a clone, is then not what Python imports."""
    spec = None if name in sys.modules else find_spec(name)
    return bool(getattr(sys.modules.get(name), "__file__", None) or (spec and spec.origin))
