"""Reads a user's table from Parquet, or from CSV in UTF-8 as spreadsheets and scripts save it."""

import csv
import gzip
import re
import zlib
from collections.abc import Callable, Container, Iterator
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
from numpy.typing import NDArray

from synloss.errors import SettingsError

_PIECE = 4_000_000  # characters
_MOST_TITLE_LINES = 100
# As people, spreadsheets, databases, R, MATLAB and Python write that a value is missing.
NO_NUMBER = ("", "n/a", "N/A", "NULL", "NA", "NaN", "nan", "None")
# Gets the column names in a line, as `column_name` spells them, and the separator that split it.
HeaderTest = Callable[[list[str], str], bool]


def read_table(path: Path, is_header: HeaderTest, wanted: str) -> pd.DataFrame:
    """Return a file's rows. Those of a CSV file are text, and their index is named "line".

    Its header is the first line that passes `is_header`. For an error, `wanted` says what that
    line does, such as "names the columns unit and time".
    """
    return pd.concat(table_pieces(path, is_header, wanted))


def table_pieces(path: Path, is_header: HeaderTest, wanted: str) -> Iterator[pd.DataFrame]:
    """Yield the rows of `read_table` in one or more pieces, so that a file can have any size."""
    if not path.is_file():
        raise SettingsError(f"there is no such file. Allowed: a path from {Path.cwd()}.")
    try:
        if path.suffix.lower() == ".parquet":
            with path.open("rb") as data:
                table = pq.ParquetFile(data)
                batches = table.iter_batches(10**6) if table.metadata.num_rows else [table.read()]
                yield from (batch.to_pandas() for batch in batches)
            return
        opener: Any = gzip.open if path.suffix.lower() == ".gz" else open
        with opener(path, "rt", encoding="utf-8-sig") as file:
            start, header, separator = _find_header(file, is_header, wanted)
            yield pd.DataFrame([], pd.Index([], int, name="line"), header, dtype=str)
            line = start
            while text := file.read(_PIECE) + file.readline():
                rows = _rows(text, line, header, separator)
                if line == start:
                    _refuse_thousands(rows, "." if separator == ";" else ",")
                yield rows
                line += text.count("\n")
    except UnicodeError:
        raise SettingsError(
            'it is not in UTF-8. Save it as UTF-8; in Excel, as "CSV UTF-8".'
        ) from None
    except (OSError, EOFError, csv.Error, zlib.error, pa.ArrowException) as error:
        raise SettingsError(f"it cannot be read: {error}") from None


def column_name(header: object) -> str:
    """Return a header in lower case, without spaces, a leading # or the unit (ms) or (mV)."""
    return re.sub(r"^#|[(\[]m[sv][)\]]$", "", str(header).strip().lower()).strip()


def named_columns(table: pd.DataFrame, known: Container[str]) -> pd.DataFrame:
    """Return a table's columns under their `column_name`, with an index named "line" or "row".

    Empty columns without a header go, and so do pandas' row numbers. An index with a name counts
    as a column, unless it only numbers the rows under a name that is not `known`.
    """
    if table.index.name != "line":
        levels = {
            name: pd.Series(table.index.get_level_values(at))
            for at, name in enumerate(table.index.names)
            if name is not None and name not in table
        }
        kept = {k: v for k, v in levels.items() if column_name(k) in known or not _numbers_rows(v)}
        table = table.reset_index(drop=True).join(pd.DataFrame(kept)).rename_axis("row")
    table, named = table.rename(columns=column_name), []
    for at, (name, column) in enumerate(table.items()):
        if not re.fullmatch(r"|unnamed: [\d.]+|__index_level_\d+__", name):
            named.append(at)
            continue
        filled = column[column.notna() & (column.astype(str).str.strip() != "")]
        may_be_index = not named or name.startswith(("unnamed: 0", "__"))
        if len(filled) and not (may_be_index and _numbers_rows(column)):
            raise SettingsError(
                f"column {at + 1} has no header, and {table.index.name} {filled.index[0]} has "
                f"{filled.iloc[0]} in it. Allowed without a header: row numbers in the first "
                "column. Name it or delete it; in pandas, save with index=False."
            )
    return table.iloc[:, named]


def numbers_in(column: pd.Series, whole: bool = False) -> NDArray[np.float64]:
    """Return a column of numbers or text as floats. Text may have a decimal comma."""
    numbers = column
    if not pd.api.types.is_numeric_dtype(column) or column.dtype.kind in "bc":
        text = column.astype(str).str.strip().str.replace(",", ".").str.replace("−", "-")
        if whole:  # 1.000 could be one, or a thousand
            grouped = text.str.fullmatch(r"[1-9]\d{0,2}\.\d{3}").eq(True)
            require(~grouped, column, "a whole number without a separator for thousands.")
        try:  # pandas' own parser may round the last digit otherwise
            numbers = pa.array(text, pa.string()).cast(pa.float64()).to_pandas()
        except pa.ArrowInvalid:
            is_number = text.str.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
            require(is_number.eq(True), column, "a number.")
    values = numbers.to_numpy(float, na_value=np.nan)
    require(np.isfinite(values), column, "a number.")
    return values


def optional_numbers(column: pd.Series) -> NDArray[np.float64]:
    """Return a column as floats, with NaN for the cells that are empty or say NA or NaN."""
    is_given, values = column.notna().to_numpy(), np.full(len(column), np.nan)
    if column.dtype.kind not in "iuf":
        is_given = is_given & ~column.astype(str).str.strip().isin(NO_NUMBER).to_numpy()
    values[is_given] = numbers_in(column[is_given])
    return values


def require(valid: Any, column: pd.Series, allowed: str) -> None:
    """Raise a SettingsError for the first row that is not valid."""
    if len(wrong := column[~np.asarray(valid, bool)]):
        value = str(wrong.iloc[0]).strip() or "nothing"
        more = f" So have {len(wrong) - 1:,} more." if len(wrong) > 1 else ""
        if value.startswith("# "):
            more += " A line with as many fields as the header is a row, and no comment."
        raise SettingsError(
            f"{wrong.index.name or 'row'} {wrong.index[0]} has {value} as {column.name}.{more} "
            f"Allowed: {allowed}"
        )


def _numbers_rows(column: pd.Series) -> bool:
    """Return whether these are row numbers: distinct, or from 0 again where tables were joined."""
    numbers = pd.to_numeric(column, errors="coerce").astype(float)
    counts_up = ((numbers == 0) | (numbers.diff() == 1)).all()
    return bool(counts_up or (numbers.is_unique and ((numbers >= 0) & (numbers % 1 == 0)).all()))


def _find_header(file: TextIO, is_header: HeaderTest, wanted: str) -> tuple[int, list[str], str]:
    """Read up to the header. Return its line's number, its fields, and their separator."""
    first = ""
    for separators in (",;\t|", " "):  # spaces come last, as they also split the words of a title
        file.seek(0)
        for number in range(1, _MOST_TITLE_LINES + 1):
            line = file.readline().lstrip("# ").rstrip(" \n")
            first = first or line
            for separator in separators:
                if is_header([*map(column_name, fields := _fields(line, separator))], separator):
                    return number, fields, separator
    raise SettingsError(
        f"it begins with {first[:60]!r}, and has no header that we know. Allowed: text in UTF-8, "
        f"where one of the first {_MOST_TITLE_LINES} lines {wanted}."
    )


def _refuse_thousands(rows: pd.DataFrame, mark: str) -> None:
    """Refuse a number such as 1,500, unless one such as 0,5 shows that `mark` is for decimals."""
    cells = [column[column.str.contains(mark, regex=False)] for _, column in rows.items()]
    numbers = [one[one.str.fullmatch(rf" *[-−]?\d+[{mark}]\d+ *")] for one in cells]
    if all(one.str.fullmatch(r" *[-−]?[1-9]\d{0,2}.\d{3} *").all() for one in numbers):
        allowed = f"no separator for thousands. If 1{mark}500 is under 2, write 1{mark}5000."
        for column in numbers:
            require([False] * len(column), column, allowed)


def _fields(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _rows(text: str, above: int, header: list[str], separator: str) -> pd.DataFrame:
    """Return the rows in `text`, which has `above` lines before it. Empty ones are left out.

    A line with as many fields as the header is a row. Any other is a comment if it begins with #,
    and otherwise may lack its last fields, or have further empty ones.
    """
    uneven = {}  # the fields of the other lines, by number

    def set_aside(row: Any) -> str:
        uneven[above + row.number] = _fields(row.text, separator)
        return "skip"

    if separator == " ":  # columns may be aligned
        text = re.sub(r"(?m)^ +| +$| +(?= )", "", text)
    data, names = text.encode(), [*map(str, range(len(header)))]
    rows = pyarrow.csv.read_csv(
        pa.BufferReader(data),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
        pyarrow.csv.ParseOptions(
            delimiter=separator, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    ).to_pandas()
    lines = pd.RangeIndex(above + 1, above + 1 + len(rows) + len(uneven))
    rows = rows.set_axis(lines.drop([*uneven]))
    if '"' in text and len(lines) < text.count("\n") and text.count('"') % 2:
        raise SettingsError(f'line {lines[-1]} opens a quotation mark ("), and does not close it.')
    filled = {}
    for line, fields in uneven.items():
        if re.match(r"#(?!\d+$)", fields[0]):  # but #3 is a name
            continue
        if "".join(fields[len(header) :]).strip():
            raise SettingsError(
                f"line {line} has {len(fields)} fields, and the header {len(header)}. If commas "
                "separate the fields, a decimal comma needs quotes around its number."
            )
        filled[line] = (fields + [""] * len(header))[: len(header)]
    if filled:
        rows = pd.concat(
            [rows, pd.DataFrame.from_dict(filled, "index", columns=names)]
        ).sort_index()
    empty = rows
    for name in names:
        empty = empty[empty[name].str.strip() == ""]
    return rows.drop(empty.index).set_axis(header, axis=1).rename_axis("line")
