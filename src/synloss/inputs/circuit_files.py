"""Reads a circuit file and its matrices. settings/circuit_file.py checks what they say."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import synloss
from synloss.errors import SettingsError
from synloss.inputs.yaml_files import parse_yaml, read_text

MOST_BYTES = 1_000_000
_HOME = Path(synloss.SNAKEFILE).parent
SHIPPED = sorted(path.stem for path in _HOME.glob("config/circuits/*.yaml"))
Pair = tuple[str, str]  # source and target population
MatrixCell = tuple[Pair, str, str]  # with its text, and where it stands, such as "line 4"
_CORNERS = ("target", "source")
_HEADER = "has target or source in its corner cell, to say what the rows are, and then populations"


def find_circuit(name: str) -> Path | None:
    """Return the file with this path or name. A copy by `synloss init` comes before our own."""
    named = [folder / "config/circuits" / f"{name}.yaml" for folder in (Path(), _HOME)]
    return next(filter(Path.is_file, [Path(name).expanduser(), *named]), None)


def read_circuit(path: Path) -> Any:
    """Return the content of a circuit file, with all values as text."""
    if path.stat().st_size > MOST_BYTES:
        raise SettingsError(f"The file is too large. Allowed: {MOST_BYTES:,} bytes.")
    return parse_yaml(read_text(path), str(path)) or {}


def read_matrix(path: Path, populations: list[str], pairs: list[Pair]) -> Iterator[MatrixCell]:
    """Yield the cell of each of the `pairs`."""
    from synloss.inputs.tables import named_columns, read_table  # late, for pandas

    names = {name.lower(): name for name in populations}

    def is_header(fields: list[str], separator: str) -> bool:
        corner, *others = [*filter(None, fields)] or [""]
        # A title such as "Target cells by row" has other words, and spaces between them.
        is_prose = separator == " " and not set(others) <= names.keys()
        return corner in _CORNERS and bool(others) and not is_prose

    if not path.is_file():
        raise SettingsError(f"there is no file {path}. Allowed: a path from the circuit file.")
    table = named_columns(read_table(path, is_header, _HEADER), _CORNERS)
    corner, *columns = table.columns
    if corner not in _CORNERS:
        raise SettingsError(f"its first column is {corner}. Allowed: a table that {_HEADER}.")
    rows = [str(name).strip().lower() for name in table.iloc[:, 0]]
    for side in (rows, columns):
        if wrong := [name for name in side if name not in names or side.count(name) > 1]:
            cause = "twice" if wrong[0] in names else "which is no population"
            allowed = f"each of {', '.join(names.values())} once"
            raise SettingsError(
                f"it has {wrong[0] or 'a row without a name'}, {cause}. Allowed: {allowed}."
            )
    cells = {}
    for row, (number, _, *texts) in zip(rows, table.itertuples(), strict=True):
        for column, text in zip(columns, texts, strict=True):
            source, target = (row, column) if corner == "source" else (column, row)
            cells[names[source], names[target]] = str(text).strip(), f"{table.index.name} {number}"
    for pair in pairs:
        if pair not in cells:
            raise SettingsError(f"it lacks {' to '.join(pair)}. Allowed: all that the line names.")
        yield pair, *cells[pair]
