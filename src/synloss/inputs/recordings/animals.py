"""The user's table of recordings: the animal and the condition of each, and its numbers."""

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from synloss.errors import SettingsError, beginning_with
from synloss.inputs.code.sources import FILE, digests
from synloss.inputs.recordings import phy_folders
from synloss.inputs.recordings.measure_names import (
    NO_PROBE,
    NOT_LOGARITHMIC,
    READY_ONLY,
    SHARES,
    is_measure,
)
from synloss.inputs.recordings.recording import label_of, name_and_seconds
from synloss.inputs.tables import NO_NUMBER, named_columns, optional_numbers, read_table, require

_HASHED = 100_000_000  # bytes. Hashing larger files would slow down every start.
_HEADER = "names the columns condition and animal, or condition and n"
_TEXTS = ("animal", "condition", "file", "epoch", "probe")
_GROUP = ["condition", "probe"]  # what tells published groups apart
_NO_NAME = r"(?i)total|sum|mean|average|median|#N/?[AV]|#.*[!?]"  # what spreadsheets add
_SPELLINGS = {  # a pattern in a header, and what it stands for
    r"_hz(?=_|$)": "",
    r"^(t_?)?(start|begin)(_?time)?$": "start",
    r"^(t_?)?(stop|end)(_?time)?$": "stop",
    r"^rate_e(?=_|$)": "rate_exc",
    r"^rate_i(?=_|$)": "rate_inh",
}


class Excerpt(NamedTuple):
    """A file, or a part of one, which one job measures."""

    file: str
    start: float | None  # s
    stop: float | None
    epoch: str | None  # a tag of NWB epochs

    @property
    def name(self) -> str:
        """Return its name in paths: the file's own as far as that is safe, and a hash."""
        safe = re.sub(r"[^\w-]", "_", Path(self.file).stem, flags=re.ASCII)[:40]
        part = f"{self.file, self.start, self.stop}{self.epoch or ''}"
        return f"{safe}-{hashlib.sha256(part.encode()).hexdigest()[:8]}"

    def digests(self) -> dict[str, str]:
        """Return a hash of each of its files, or for a large one its size and date."""
        path = Path(self.file)
        files = [path / name for name in phy_folders.FILES] if path.is_dir() else [path]
        states = {file: file.stat() for file in files if file.is_file()}
        found = digests(file for file, state in states.items() if state.st_size <= _HASHED)
        for file, state in states.items():
            found.setdefault(FILE + os.path.relpath(file), f"{state.st_size}-{state.st_mtime_ns}")
        if path.is_dir():  # its span is that of the raw data
            found[f"raw data of {os.path.relpath(path)}"] = str(phy_folders.raw_length(path))
        return found


class Entry(NamedTuple):
    """One row of the table: a recording of an animal, or a published group."""

    animal: str  # "" for a group
    condition: str
    probe: str  # the light or drug under which it was recorded
    excerpt: Excerpt | None
    ready: dict[str, float]  # measures by name in lower case; for a group also n and <measure>_sem
    unused: dict[str, str]  # the other cells, by column


def read_entries(table: Any, control: str, measures: Sequence[str] | None) -> list[Entry]:
    """Return the rows of a file or a frame, after checking all that can be without their files.

    Without `measures`, all rates that the table has are read.
    """
    is_frame = isinstance(table, pd.DataFrame)
    with beginning_with(
        "The table of recordings: " if is_frame else f"recordings.table ({table}): "
    ):
        path = Path() if is_frame else Path(table).expanduser()
        rows = table if is_frame else read_table(path, _is_header, _HEADER)
        entries = _entries(rows, path.parent, control, measures)
        check_sizes(entries, control, len(measures or ["rate"]))
        _check_measures(entries, measures or ())
    return entries


def excerpts_of(entries: Iterable[Entry]) -> dict[str, Excerpt]:
    """Return what has to be measured, once each, by name."""
    return {entry.excerpt.name: entry.excerpt for entry in entries if entry.excerpt}


def check_sizes(entries: Iterable[Entry], control: str, measures: int) -> None:
    """Raise a SettingsError unless each condition has enough animals for so many measures."""
    animals: dict[str, set[str]] = {}
    sizes: dict[str, int] = {}
    for entry in (entry for entry in entries if entry.probe == NO_PROBE):
        animals.setdefault(entry.condition, set()).add(entry.animal)
        sizes[entry.condition] = int(entry.ready.get("n", len(animals[entry.condition])))
    if control not in sizes or len(sizes) < 2:
        raise SettingsError(
            f"its conditions are {', '.join(sizes) or 'none'}. Allowed: one named {control}, "
            "and at least one other. If your control has another name, give it as "
            "recordings.control."
        )
    for condition, size in sizes.items():
        if size < 2:
            raise SettingsError(f"the condition {condition} has 1 animal. Allowed: 2 or more.")
    allowed = f"Allowed for {measures} measure{'s' if measures > 1 else ''}: at least"
    for condition in (name for name in sizes if name != control):
        both = sorted(animals[condition] & animals[control] - {""})
        if 0 < len(both) <= measures:
            raise SettingsError(
                f"{condition} and {control} are compared in pairs, but share only the animals "
                f"{', '.join(both)}. {allowed} {measures + 1}. Name fewer in recordings.measures, "
                "or give different animals different names."
            )
        if not both and sizes[condition] + sizes[control] < measures + 2:
            raise SettingsError(
                f"{condition} and {control} have {sizes[condition] + sizes[control]} animals. "
                f"{allowed} {measures + 2}. Name fewer in recordings.measures."
            )


def _plain(header: object) -> str:
    """Return a column's name in our spelling, and in lower case."""
    name = name_and_seconds(re.sub(r"(?i)spikes/s|1/s", "Hz", str(header)))[0]
    for pattern, ours in _SPELLINGS.items():
        name = re.sub(pattern, ours, name)
    return name


def _is_header(names: list[str], _: str) -> bool:
    return "condition" in names and not {"animal", "n"}.isdisjoint(names)


def _entries(
    table: pd.DataFrame, folder: Path, control: str, measures: Sequence[str] | None
) -> list[Entry]:
    seconds = {_plain(name): name_and_seconds(name)[1] for name in [*table.index.names, *table]}
    cells = _cells(table, control)
    rates = [name for name in cells if name.startswith("rate") and is_measure(name)]
    wanted = [name.lower() for name in measures or rates]
    numbers = pd.DataFrame({name: _numbers(cells, name) for name in ("start", "stop", *wanted)})
    for name in ("start", "stop"):
        numbers[name] *= seconds.get(name, 1)
    if "stop" in cells:
        require(~(numbers.stop <= numbers.start), cells.stop, "a time after start.")
    if "animal" not in cells or ("n" in cells and not cells.duplicated(_GROUP).any()):
        numbers, cells["animal"] = numbers.assign(**_published(cells, wanted)), ""
    else:
        require(cells.animal != "", cells.animal, "a name.")
    used = {*_TEXTS, *numbers, *(name[:-3] + "sd" for name in numbers if name.endswith("_sem"))}
    entries: list[Entry] = []
    for (line, row), (_, values) in zip(cells.iterrows(), numbers.iterrows(), strict=True):
        ready, excerpt = values.dropna().to_dict(), None
        span = ready.pop("start", None), ready.pop("stop", None)
        if row.get("file", "") not in NO_NUMBER:
            epoch = None if row.get("epoch", "") in NO_NUMBER else row.epoch
            excerpt = Excerpt(_found(folder, row.file), *span, epoch)
        elif not ready.keys() & wanted:
            raise SettingsError(
                f"{cells.index.name} {line} has no file, and no {' or '.join(wanted or ['rate'])}"
                ". A column of other ready numbers must be listed in recordings.measures."
            )
        unused = {name: row[name] for name in cells if name not in used}
        if not excerpt and row.get("epoch"):  # it chooses nothing among ready numbers
            unused["epoch"] = row.epoch
        entry = Entry(row.animal, row.condition, row.probe, excerpt, ready, unused)
        if entry in entries:
            raise SettingsError(f"{cells.index.name} {line} repeats an earlier one. Delete it.")
        entries.append(entry)
    unprobed = (cells.probe == NO_PROBE).groupby([cells.condition, cells.animal])
    allowed = "a light or drug, whose animal or group also has a row without one. "
    allowed += "If this column names electrodes, give it another name."
    require(unprobed.transform("any"), cells.probe, allowed)
    return entries


def _cells(table: pd.DataFrame, control: str) -> pd.DataFrame:
    """Return the table as text. Names that differ only in case or spaces get one spelling."""
    cells = named_columns(table, _TEXTS).rename(columns=_plain).astype(object)
    cells = cells.map(lambda cell: cell.strip() if isinstance(cell, str) else label_of(cell))
    unclear = [name for name in cells if re.fullmatch(r"(start|stop|end)_(samples?|frames?)", name)]
    if unclear or not cells.columns.is_unique or not _is_header([*cells], ""):
        raise SettingsError(
            f"its columns are {', '.join(cells)}. Allowed: animal, condition, and file or the "
            "measures, each once; start and stop in s, ms or min."
        )
    require(cells.condition != "", cells.condition, "a name.")
    probes = cells.get("probe", pd.Series("", cells.index))
    cells["probe"] = probes.mask(probes.isin(NO_NUMBER), NO_PROBE)
    for column, first in (("condition", [control]), ("animal", []), ("probe", [NO_PROBE])):
        if column in cells:
            is_name = [not re.fullmatch(_NO_NAME, name) for name in cells[column]]
            require(is_name, cells[column], "a name. Delete rows of summaries or errors.")
            names = pd.Series([*first, *cells[column]], dtype=object)
            folded = names.str.normalize("NFKC").str.casefold().str.split().str.join(" ")
            cells[column] = names.groupby(folded).transform("first").to_numpy()[len(first) :]
    return cells


def _numbers(cells: pd.DataFrame, name: str) -> np.ndarray:
    """Return a column's numbers, with NaN where there is none."""
    if name not in cells:
        return np.full(len(cells), np.nan)
    values = optional_numbers(cells[name])
    if name not in ("start", "stop", *NOT_LOGARITHMIC):
        why = ", as its logarithm is compared. If no unit fired, leave the animal out"
        require(~(values <= 0), cells[name], f"a number above 0{why if is_measure(name) else ''}.")
    if name in SHARES:
        require(~(values > 1), cells[name], "a share, which is at most 1.")
    return values


def _published(cells: pd.DataFrame, measures: Iterable[str]) -> dict[str, np.ndarray]:
    """Return the size n of each published group, and the standard error of each of its means."""
    once = "one row for each condition, as the table has published groups and no animals."
    require(~cells.duplicated(_GROUP), cells.condition, once)
    columns = {"n": (size := _numbers(cells, "n"))}
    require((size >= 2) & (size % 1 == 0), cells.n, "the number of animals, 2 or more.")
    if "file" in cells:
        require(cells.file == "", cells.file, "no file, as the table has published groups.")
    for name in filter(cells.__contains__, measures):
        error, deviation = _numbers(cells, f"{name}_sem"), _numbers(cells, f"{name}_sd")
        columns[f"{name}_sem"] = error = np.where(np.isnan(error), deviation / size**0.5, error)
        if f"{name}_sem" not in cells and f"{name}_sd" not in cells:
            raise SettingsError(f"it has no column {name}_sem or {name}_sd. Allowed: one of them.")
        allowed = f"a published mean with its {name}_sem or {name}_sd."
        require(np.isnan(error) == np.isnan(_numbers(cells, name)), cells[name], allowed)
    return columns


def _found(folder: Path, name: str) -> str:
    """Return the path of a row's file, which starts from the table's folder."""
    for spelling in (name, name.replace("\\", "/")):
        if (path := folder / Path(spelling).expanduser()).exists():
            return str(path)
    raise SettingsError(
        f"it names {name}, which is not there. Allowed: a path from {folder.resolve()}."
    )


def _check_measures(entries: Iterable[Entry], measures: Sequence[str]) -> None:
    known: dict[str, set[str]] = {}  # by animal and condition, in words
    for entry in entries:
        has = known.setdefault(who(entry.animal, entry.condition), set())
        has.update(name for name in measures if name.lower() in entry.ready)
        has.update(name for name in measures if entry.excerpt and name not in READY_ONLY)
    for subject, has in known.items():
        if missing := [name for name in measures if name not in has]:
            other = "which spikes cannot give" if missing[0] in READY_ONLY else "or a file"
            raise SettingsError(
                f"{subject} has no {missing[0]}, which recordings.measures names. Allowed: a "
                f"number in that column, {other}."
            )


def who(animal: str, condition: str) -> str:
    """Return an animal in a condition, or a published group, as messages name it."""
    return f"animal {animal} in {condition}" if animal else f"the group {condition}"
