"""Digests (hashes) of the code behind each stage, so that an edit reruns what it may change."""

import ast
import hashlib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from synloss.inputs.code.sources import imports_in

_PACKAGE = Path(__file__).parents[1]


def code_digest(script: Path, *modules: str) -> str:
    """Return the digest of a script, of `modules`, and of all of synloss that these import.

    `modules` are those that the script loads by name. Comments, docstrings, layout, annotations and
    the imports that only these need do not count.
    """
    found: dict[str, str] = {}
    digest, imports = _examine(script.read_bytes())
    waiting = [*imports, *modules]
    while waiting:
        name = waiting.pop()
        if name not in found and (source := _source_of(name)):
            found[name], imports = _examine(source.read_bytes())
            waiting += imports
    return hashlib.sha256(repr((digest, sorted(found.items()))).encode()).hexdigest()[:16]


@cache
def package_versions() -> dict[str, str]:
    """Return the versions that every file notes. Planning looks them up, so that no job has to."""
    found = {}
    for name in ("nest-simulator", "numba", "numpy", "scipy", "pandas", "pyarrow", "snakemake"):
        with suppress(metadata.PackageNotFoundError):  # as for NEST, if it is built from source
            found[name] = metadata.version(name)
    return found


def release_of(package: str) -> str:
    """Return a package's major and minor version. Either may change random draws or rounding."""
    return ".".join(package_versions().get(package, "unknown").split(".")[:2])


@cache
def _source_of(module: str) -> Path | None:
    """Return a module's file, or None if it is not ours."""
    package, *parts = module.split(".")
    if package != "synloss" or not parts:
        return None
    path = _PACKAGE.joinpath(*parts)
    # Names are compared exactly, as some file systems take Spikes.py for spikes.py.
    files = (path.with_suffix(".py"), path / "__init__.py") if module.islower() else ()
    return next((file for file in files if file.is_file()), None)


@cache
def _examine(source: bytes) -> tuple[str, list[str]]:
    """Return the digest of one file's code, and the names that it imports."""
    tree = ast.parse(source)
    for node in tree.body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            node.body = []
    return hashlib.sha256(repr(_essence(tree)).encode()).hexdigest(), list(imports_in(tree))


def _essence(node: Any) -> Any:
    """Return a syntax tree as nested lists. ast.dump would differ between versions of Python."""
    if isinstance(node, list):
        return [_essence(item) for item in node if not _is_docstring(item)]
    if not isinstance(node, ast.AST):
        return node
    return type(node).__name__, [
        (name, _essence(value))
        for name, value in ast.iter_fields(node)
        if value is not None and value != [] and name not in ("annotation", "returns")
    ]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
