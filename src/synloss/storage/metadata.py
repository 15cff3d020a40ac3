"""What a file says about itself: format version, recipe and package versions."""

import json
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

import synloss
from synloss.errors import StorageError
from synloss.storage.files import File, reading
from synloss.storage.recipe import Recipe

FORMAT_VERSION = 1
KEY = "synloss"
_PACKAGES = ("nest-simulator", "numba", "numpy", "scipy", "pandas", "pyarrow", "snakemake")


@cache
def package_versions() -> dict[str, str]:
    versions = {"synloss": synloss.__version__, "python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions


def stamp(recipe: Recipe) -> dict[str, str]:
    """Metadata for a Parquet or PNG file."""
    content = {"format_version": FORMAT_VERSION, "versions": package_versions(), **vars(recipe)}
    return {KEY: json.dumps(content, sort_keys=True)}


def read_recipe(path: File) -> Recipe:
    with reading(path):
        text = _png_text(path) if Path(path).suffix == ".png" else _parquet_text(path)
        if text is None:
            raise OSError("it has no synloss metadata")
        content: dict[str, Any] = json.loads(text)
        if (found := content.pop("format_version")) > FORMAT_VERSION:
            raise NewerFormatError(
                f"{path} has format version {found}, and this synloss reads up to "
                f"{FORMAT_VERSION}. Update synloss, or choose another `study`."
            )
        del content["versions"]
        if any(type(content[key]) is not type(empty) for key, empty in vars(Recipe("")).items()):
            raise ValueError("its recipe is malformed")
        return Recipe(**content)


class NewerFormatError(StorageError):
    """A later release wrote the file, so this one must not replace it."""


def _parquet_text(path: File) -> bytes | None:
    with Path(path).open("rb") as file:
        return (pq.read_metadata(file).metadata or {}).get(KEY.encode())


def _png_text(path: File) -> str | None:
    from PIL import Image  # simulation jobs never need it

    with Image.open(path) as image:
        text = image.info.get(KEY)
        image.verify()
    return text
