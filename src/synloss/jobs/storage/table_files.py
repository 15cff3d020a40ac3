"""Tables, as Parquet and CSV."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from synloss.jobs.storage.columns import table_of
from synloss.jobs.storage.files import File, atomic, reading
from synloss.jobs.storage.metadata import create_parquet, open_parquet, stamp
from synloss.jobs.storage.recipe import Recipe

if TYPE_CHECKING:
    import pandas as pd


def write_table(path: File, table: Any, recipe: Recipe, companion: File | None = None) -> None:
    """Write a frame, or rows, as Parquet. Rows need no pandas.

    `companion` is a finished file that goes with it, such as its CSV, and whose checksum it notes.
    """
    is_frame = hasattr(table, "columns")
    arrow = pa.Table.from_pandas(table, preserve_index=False) if is_frame else table_of(table)
    arrow = arrow.replace_schema_metadata(stamp(recipe, companion))
    with create_parquet(path, arrow.schema, compression="zstd") as writer:
        writer.write_table(arrow)


def write_csv(path: File, frame: pd.DataFrame) -> None:
    """Write a frame as CSV that is safe to open in a spreadsheet."""
    texts = {name: frame[name].map(_as_text) for name in frame.select_dtypes(exclude="number")}
    with atomic(path) as partial:
        frame.assign(**texts).to_csv(partial, index=False, float_format="%.10g")


def read_rows(paths: Iterable[File]) -> list[dict[str, Any]]:
    """Return the rows of all these files, without importing pandas."""
    return [row for path in paths for row in _read(path).to_pylist()]


def read_frame(paths: Iterable[File]) -> pd.DataFrame:
    """Return the rows of all these files as one frame."""
    return pa.concat_tables(map(_read, paths), promote_options="permissive").to_pandas()


def _as_text(value: Any) -> Any:
    """Return a cell, with an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = isinstance(value, str) and re.match(r"\s*([=@]|[+-](?![\d.]+$))", value)
    return f"'{value}" if is_formula else value


def _read(path: File) -> pa.Table:
    with reading(path):
        return open_parquet(path).read(use_threads=False)
