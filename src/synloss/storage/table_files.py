"""Tables, as Parquet and CSV."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.json

from synloss.storage.files import File, atomic, reading
from synloss.storage.metadata import create_parquet, open_parquet, stamp
from synloss.storage.recipe import Recipe

if TYPE_CHECKING:
    import pandas as pd


def write_rows(path: File, rows: list[dict[str, Any]], recipe: Recipe) -> None:
    # By way of JSON, which keeps every bit: Table.from_pylist would import pandas, for 0.3 s a job.
    text = "\n".join(map(json.dumps, rows)).encode()
    table = pyarrow.json.read_json(
        io.BytesIO(text), pyarrow.json.ReadOptions(use_threads=False, block_size=len(text) + 1)
    )
    # A measure that is undefined in every row is still a column of numbers.
    for place, field in enumerate(table.schema):
        if field.type == pa.null():
            table = table.set_column(place, field.name, pa.nulls(len(table), pa.float64()))
    _write(path, table, recipe)


def write_frame(path: File, frame: pd.DataFrame, recipe: Recipe, csv: File | None = None) -> None:
    if csv is not None:
        with atomic(csv) as partial:
            frame.to_csv(partial, index=False, float_format="%.10g")
    _write(path, pa.Table.from_pandas(frame, preserve_index=False), recipe, csv)


def read_rows(paths: Iterable[File]) -> list[dict[str, Any]]:
    return [row for path in paths for row in _read(path).to_pylist()]


def read_frame(paths: Iterable[File]) -> pd.DataFrame:
    return pa.concat_tables(map(_read, paths), promote_options="permissive").to_pandas()


def _write(path: File, table: pa.Table, recipe: Recipe, csv: File | None = None) -> None:
    table = table.replace_schema_metadata(stamp(recipe, csv))
    with create_parquet(path, table.schema, compression="zstd") as writer:
        writer.write_table(table)


def _read(path: File) -> pa.Table:
    with reading(path):
        return open_parquet(path).read(use_threads=False)
