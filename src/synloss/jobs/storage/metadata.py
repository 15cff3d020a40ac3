"""A file's stamp: its format version, its recipe, the package versions and checksums."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

import synloss
from synloss.engines.arithmetic import arithmetic_fingerprint
from synloss.errors import StorageError
from synloss.jobs.storage.checksums import (
    BLANK_CHECKSUMS,
    checksum,
    verify_checksums,
    write_checksums,
)
from synloss.jobs.storage.files import File, atomic, reading
from synloss.jobs.storage.recipe import Recipe

FORMAT_VERSION = 2  # version 1 has no checksums of its own, and no companions
KEY = "synloss"
_QUICK_TO_CHECK = 1 << 20  # bytes


def stamp(recipe: Recipe, companion: File | None = None) -> dict[str, str]:
    """Return the metadata for a Parquet or PNG file.

    A CSV or PDF has no room for any. It is the `companion` of such a file, which holds its
    checksum.
    """
    versions = {"synloss": synloss.__version__, "python": platform.python_version()}
    content = {**vars(recipe), "versions": recipe.versions | versions}
    content["format_version"] = FORMAT_VERSION
    content["companions"] = {Path(companion).suffix: checksum(companion)} if companion else {}
    content["arithmetic"] = arithmetic_fingerprint()
    return {KEY: json.dumps(content, sort_keys=True)}


@contextmanager
def create_parquet(path: File, schema: pa.Schema, **options: Any) -> Iterator[pq.ParquetWriter]:
    """Yield a writer for a file that appears whole or not at all, and has checksums."""
    options["data_page_version"] = "1.0"  # fastparquet silently misreads pages of version 2
    with atomic(path) as partial:
        with partial.open("wb") as file, pq.ParquetWriter(file, schema, **options) as writer:
            yield writer
            writer.add_key_value_metadata(BLANK_CHECKSUMS)
        write_checksums(partial)


def open_parquet(path: File, whole: bool = True) -> pq.ParquetFile:
    """Return an open file, after checking its footer and, if `whole`, all the rest."""
    with reading(path):
        has_checksums = verify_checksums(path, whole)
        file = pq.ParquetFile(
            pa.OSFile(str(path)),
            pre_buffer=False,  # which is for remote files, and doubles the time of small reads
            page_checksum_verification=not has_checksums,  # format 1 has only these
        )
        content = _decoded(path, file.metadata.metadata[KEY.encode()])
        if content["format_version"] > 1 and not has_checksums:
            raise ValueError("its checksum is gone")
        return file


def read_stamp(path: File) -> dict[str, Any]:
    """Return the stamp of a Parquet or PNG file."""
    with reading(path):
        if Path(path).suffix == ".png":
            return _decoded(path, _png_text(path))
        return _decoded(path, open_parquet(path, whole=False).metadata.metadata[KEY.encode()])


def read_recipe(path: File) -> Recipe:
    return Recipe.from_stamp(read_stamp(path))


def inspected_recipe(path: File) -> Recipe:
    """Return a file's recipe, after checking the file and its companion for damage.

    Of a large file of spikes only the footer is checked. The job that reads it checks the rest.
    """
    content = read_stamp(path)
    with reading(path):
        is_quick = not content["weights"] or Path(path).stat().st_size < _QUICK_TO_CHECK
        if Path(path).suffix == ".parquet" and is_quick:
            verify_checksums(path, whole=True)
    for suffix, expected in content.get("companions", {}).items():
        with reading(companion := Path(path).with_suffix(suffix)):
            if companion.exists() and checksum(companion) != expected:
                raise ValueError("its checksum is wrong")
    return Recipe.from_stamp(content)


def _decoded(path: File, text: str | bytes) -> dict[str, Any]:
    """Return a stamp from its JSON text, if this release can read its format."""
    content: dict[str, Any] = json.loads(text)
    if content["format_version"] > FORMAT_VERSION:
        raise StorageError(
            f"{path} has format version {content['format_version']}, and this synloss reads up "
            f"to {FORMAT_VERSION}. Update synloss, or choose another `study`."
        )
    if any(type(content.get(key)) is not type(empty) for key, empty in vars(Recipe("")).items()):
        raise ValueError("its recipe is malformed")
    return content


def _png_text(path: File) -> str:
    from PIL import Image  # simulation jobs never need it

    with Image.open(path) as image:
        text = image.info[KEY]
        image.verify()
    return text
