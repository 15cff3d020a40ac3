"""Imports a user's file apart from all others.

Python knows a module by its name alone. So two files that each import a `helper.py` beside them
would share the first one, and a notebook would never see an edit. Here each file has its own search
path and its own modules, which are in place only while its code runs.
"""

import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import cache_from_source, find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from threading import RLock
from types import ModuleType
from typing import Any, ClassVar

from synloss.inputs.code.sources import imported_files, is_users

_ONE_AT_A_TIME = RLock()  # as all threads share sys.path and sys.modules


class Scope:
    """One file, imported anew, with the user's modules that it imports.

    It may import from its own folder, from the folder that holds its package, and from the working
    folder. Those come last on the search path, so that a `signal.py` there cannot hide Python's.
    """

    _latest: ClassVar["Scope | None"] = None

    def __init__(self, file: Path) -> None:
        self._file = Path(os.path.abspath(file))  # noqa: PTH100, as resolve() would follow links
        root, self._name = _root_and_name(self._file)
        folders = list(dict.fromkeys(map(str, (self._file.parent, root, Path.cwd()))))
        self._common = [entry for entry in sys.path if str(Path(entry).absolute()) not in folders]
        self._path = [*self._common, *folders]
        self._modules: dict[str, ModuleType] = {}

    def load(self) -> ModuleType:
        importlib.invalidate_caches()
        self._remove_bytecode()
        with self.entered():
            if self._is_importable():
                module = importlib.import_module(self._name)
            else:
                module = self._load_under_another_name()
        self._remove_bytecode()  # also of files that no import statement names
        return module

    def files(self) -> set[Path]:
        """Return the file itself, and all the user's files that it has imported or may import."""
        loaded = ((name, getattr(self._modules[name], "__file__", None)) for name in self._modules)
        modules = [(name, Path(file)) for name, file in loaded if file]
        with self.entered():
            return imported_files([*modules, (self._name, self._file)])

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Within the block, imports find this file's modules. Processes that it starts do too."""
        with _ONE_AT_A_TIME:
            self._end_others_workers()
            outer_path, sys.path[:] = sys.path[:], self._path
            hidden = self._take_modules()
            sys.modules.update(self._modules)
            try:
                yield
            finally:
                self._path = sys.path[:]  # the user's code may have added to it
                self._modules = self._take_modules()
                sys.path[:] = outer_path
                sys.modules.update(hidden)

    def _remove_bytecode(self) -> None:
        """Python's bytecode cache goes by whole seconds and size, so it can miss a quick edit."""
        for path in self.files():
            with suppress(OSError):
                Path(cache_from_source(str(path))).unlink()

    def _is_importable(self) -> bool:
        """Return whether the file's name leads Python to it, and not to another module."""
        top, *rest = self._name.split(".")
        spec = find_spec(top) if top and "." not in self._file.stem else None
        places = [spec.origin, *(spec.submodule_search_locations or [])] if spec else []
        return str(self._file.parents[len(rest) - 1] if rest else self._file) in places

    def _load_under_another_name(self) -> ModuleType:
        spec: Any = spec_from_file_location(f"synloss_own_{self._file.stem}", self._file)
        module = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    def _take_modules(self) -> dict[str, ModuleType]:
        """Remove from sys.modules all that this file's own folders provide, and return them."""
        folders = [folder for folder in self._path if folder not in self._common]

        def is_provided(name: str) -> bool:
            about = getattr(sys.modules.get(name), "__dict__", {})
            file = about.get("__file__")
            users = is_users(file) if file else "__path__" in about
            places = (Path(folder, name + end) for folder in folders for end in ("", ".py"))
            return users and name != "__main__" and any(place.exists() for place in places)

        names = list(sys.modules)
        tops = set(filter(is_provided, {name.partition(".")[0] for name in names}))
        return {name: sys.modules.pop(name) for name in names if name.partition(".")[0] in tops}

    def _end_others_workers(self) -> None:
        """joblib keeps its processes, with the modules of whichever file used them before."""
        if Scope._latest is not self and (loky := sys.modules.get("joblib.externals.loky")):
            loky.get_reusable_executor().shutdown()
        Scope._latest = self


def _root_and_name(file: Path) -> tuple[Path, str]:
    """Return the folder from which a file is imported, and its dotted name from there."""
    root = file.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    # Folders below the working one can be packages without an __init__.py.
    if file.is_relative_to(Path.cwd()) and root.is_relative_to(Path.cwd()):
        inner = root.relative_to(Path.cwd()).parts
        root = Path.cwd() if all(map(str.isidentifier, inner)) else root
    return root, ".".join(file.relative_to(root).with_suffix("").parts)
