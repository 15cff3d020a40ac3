"""Measures a recording in windows as long as a run, with the functions that measure our runs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from synloss.errors import SettingsError, beginning_with
from synloss.experiments.recordings.protocol import Protocol
from synloss.inputs import TABLE_ENDINGS
from synloss.inputs.recordings import windows
from synloss.inputs.recordings.measure_names import rate_column
from synloss.inputs.recordings.nwb_files import read_nwb
from synloss.inputs.recordings.phy_folders import read_phy
from synloss.inputs.recordings.recording import Floats, Recording, quality_of
from synloss.inputs.recordings.spike_tables import read_spike_table
from synloss.inputs.recordings.windows import NS_PER_S, UNIT_OF_TIME, nanoseconds
from synloss.markdown import joined
from synloss.measures import statistics
from synloss.model.network import Mask
from synloss.model.spikes import NS_PER_MS, Spikes
from synloss.settings.names import GROUP_NAME, MS_PER_S, group_name

_MOST_FILLED = 1_000_000  # windows with spikes
_LEAST_USED = 0.75  # share of the observed time; if more is dropped, the user is told
_LOWEST_RATE = 0.1  # spikes/s, on average over all units; less suggests another unit of time
_MOST_REPEATED = 0.001  # share of a table's rows; rounding the times explains no more


def measured_recording(
    source: Any, start: float | None, stop: float | None, epoch: str | None, protocol: Protocol
) -> dict[str, Any]:
    """Return the columns that a path or a frame gives in the table `recordings`.

    These have every measure that the units' types allow, or none if no whole window fits.
    `start` and `stop` are in s.
    """
    with beginning_with(f"{name_of_source(source)}: "):
        if not (recording := _read(source)).labels:
            raise SettingsError("it has no unit. Allowed: one or more.")
        order = np.argsort(recording.time, kind="stable")
        recording.time, recording.unit = recording.time[order], recording.unit[order]
        del order
        chosen, rule = _chosen_units(recording)
        spans, left_out = windows.observed_time(recording, start, stop, epoch)
        counted, count, used, means = _means_over_windows(recording, chosen, spans, protocol)
    duration = np.diff(nanoseconds(spans)).sum() / NS_PER_S
    if not count:
        recording.remarks.append(
            f"Its longest stretch lasts {np.diff(spans).max(initial=0):g} s, and no unit was "
            f"observed for a whole window of {protocol.window / MS_PER_S:g} s (simulation.duration "
            "less analysis.warmup)."
        )
    else:
        if used < _LEAST_USED * duration:
            recording.remarks.append(
                f"Only {used:g} of its {duration:g} s lie in stretches that are long enough for a "
                f"window of {protocol.window / MS_PER_S:g} s."
            )
        _note_doubts(recording, chosen, spans, means["rate"])
    types = Counter(label for label, has in zip(recording.types(), counted, strict=True) if has)
    return {
        "units": int(counted.sum()),
        "duration": float(duration),
        **means,
        "selection": rule,
        "labels": ", ".join(sorted(filter(None, types))),
        "types": ", ".join(f"{types[label]} {label}" for label in sorted(types) if label),
        "epoch": epoch or "",
        "windows": count,
        "window": protocol.window / MS_PER_S,
        "left_out": left_out,
        "remarks": " ".join(recording.remarks),
    }


def name_of_source(source: Any) -> str:
    return "The recording" if isinstance(source, pd.DataFrame) else str(source)


def _read(source: Any) -> Recording:
    if isinstance(source, pd.DataFrame):
        return read_spike_table(source)
    if (path := Path(source).expanduser()).is_dir():
        return read_phy(path)
    if not path.exists():
        raise SettingsError(f"there is no such file. Allowed: a path from {Path.cwd()}.")
    if path.suffix.lower() == ".nwb":
        return read_nwb(path)
    if not path.name.lower().endswith(TABLE_ENDINGS):
        kinds = ", ".join((".nwb", *TABLE_ENDINGS))
        raise SettingsError(f"its kind is unknown. Allowed: a folder of Phy or Kilosort, {kinds}.")
    return read_spike_table(path)


def _chosen_units(recording: Recording) -> tuple[Mask, str]:
    """Return which units count, and that rule in words."""
    quality = np.array([*map(quality_of, recording.labels)])
    if "good" in quality:
        chosen, rule = quality == "good", "those marked good"
    else:
        chosen, rule = quality != "noise", "all but the noise" if "noise" in quality else "all"
    if not chosen.any():
        raise SettingsError("all of its units are marked as noise. Allowed: one or more others.")
    if "good" not in quality and (any(quality) or any(c.get("quality") for c in recording.labels)):
        recording.remarks.append("None of its units is marked good.")
    if not chosen.all():
        recording.remarks.append(f"We take {chosen.sum()} of its {len(chosen)} units: {rule}.")
    return chosen, rule


def _note_doubts(recording: Recording, chosen: Mask, spans: Floats, rate: float) -> None:
    """Add remarks on units that vanish, and on times that seem to be in another unit."""
    lost = chosen & windows.vanishing_units(recording, spans) & (recording.span_units is None)
    if names := [recording.names[unit] for unit in np.flatnonzero(lost)]:
        recording.remarks.append(
            f"Units that vanish for good, or appear late: {joined(names)}. "
            "They count as silent for that time, so remove them if the electrode lost them."
        )
    are_whole = len(recording.time) >= 100 and not (recording.time[:10_000] % 1).any()
    if are_whole or 0 < rate < _LOWEST_RATE:
        doubt = f"Its units fire {rate:.2g} spikes/s for {np.diff(spans).sum():,.0f} s."
        recording.remarks.append(f"{doubt} {UNIT_OF_TIME}")


def _means_over_windows(
    recording: Recording, chosen: Mask, spans: Floats, protocol: Protocol
) -> tuple[Mask, int, float, dict[str, float]]:
    """Return the units that count, the number of whole windows, the time used in s, and measures.

    The rates also take in what is left after a stretch's last whole window. Without that, they
    would lack the end of every trial. The other measures depend on the window's length.
    """
    stretches, window = nanoseconds(spans), round(protocol.window * NS_PER_MS)
    (starts, lengths), times = windows.cut_up(stretches, window), nanoseconds(recording.time)
    # A spike on the border of two windows belongs to the earlier one, as a run includes its end.
    follows_another = ~np.isin(starts, stretches[:, 0])
    firsts = np.searchsorted(times, np.where(follows_another, starts + 1, starts))
    ends = np.searchsorted(times, starts + lengths, "right")
    looked_at = np.flatnonzero((ends > firsts) | (recording.span_units is not None))
    if len(looked_at) > _MOST_FILLED:
        raise SettingsError(f"it has spikes in over {_MOST_FILLED:,} windows. {UNIT_OF_TIME}")
    types = np.where(chosen, recording.types(), "").tolist()
    groups, empty = _groups(types, protocol), np.delete(lengths, looked_at)
    counted, rows, repeats = chosen & (len(empty) > 0), [], 0
    presence = windows.units_present(recording, starts[looked_at], lengths[looked_at])
    for index, is_observed in zip(looked_at, presence, strict=True):
        own, present = slice(firsts[index], ends[index]), chosen & is_observed
        if present.any():
            counted |= present
            time, unit = _once_each(times[own] - starts[index], recording.unit[own], len(chosen))
            repeats += ends[index] - firsts[index] - len(time)
            members = {name: has & present for name, has in groups.items()}
            row = _measures(Spikes.from_nanoseconds(time, unit), members, protocol)
            rows.append(row | {"share": lengths[index] / window})
    if recording.is_table and repeats > _MOST_REPEATED * (ends - firsts).sum():
        raise SettingsError(
            f"{repeats:,} of its rows repeat another's unit and time. Allowed: each spike once. "
            "Delete them; in pandas, with drop_duplicates."
        )
    if repeats:  # from rounding, or from a sorter that has merged clusters
        recording.remarks.append(f"{repeats:,} spikes are there twice, and count once.")
    rates = [*map(rate_column, groups)]
    others = ["cv", "lv", "spikes_per_window", *(["correlation"] if "E" in groups else [])]
    table = pd.DataFrame(rows, columns=[*rates, *others, "share"], dtype=float)
    if not (count := int((table.share == 1).sum() + (empty == window).sum())):
        return np.zeros_like(counted), 0, 0.0, {}
    # Each row's rates are its spikes over a whole window, and its time is a share of one.
    silent = empty.sum() / window
    means = table[rates].sum() / (table[rates].notna().mul(table.share, axis=0).sum() + silent)
    used = (table.share.sum() + silent) * window / NS_PER_S
    return counted, count, used, means.to_dict() | table[others][table.share == 1].mean().to_dict()


def _once_each(times: np.ndarray, units: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the spikes without those that repeat another's unit and time."""
    keys = np.sort(times * size + units)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return keys // size, (keys % size).astype(np.int32)


def _groups(labels: Sequence[str], protocol: Protocol) -> dict[str, Mask]:
    """Return which units count for each group that has any.

    A unit counts for the group that its type names. Units whose types name every population of a
    group count for that too.
    """
    known = {name: name for name in protocol.groups} | dict(protocol.types)
    folded = {label.casefold(): group for label, group in known.items()}
    named = [known.get(label) or folded.get(label.casefold(), label) for label in labels]
    types = np.array([group_name(name) if GROUP_NAME.fullmatch(name) else "" for name in named])
    present = set(types.tolist()) - {"", "all", "exc", "inh"}  # those would clash with our columns
    groups = {"all": np.ones(len(types), bool)} | {name: types == name for name in sorted(present)}
    for name, populations in protocol.groups.items():
        if set(populations) <= present:
            groups[name] = np.isin(types, [name, *populations])
    return groups


def _measures(spikes: Spikes, groups: Mapping[str, Mask], protocol: Protocol) -> dict[str, Any]:
    """Return the measures of one window. `spikes_per_window` is the median of the CV's units."""

    def of(group: str) -> tuple[Spikes, int]:
        members, own = groups[group], groups[group][spikes.neuron]
        return Spikes(spikes.time[own], spikes.neuron[own]).among(members), int(members.sum())

    counts, everyone = spikes.counts(len(groups["all"])), of("all")
    row: dict[str, Any] = {
        rate_column(name): statistics.rate(counts[own].sum(), own.sum(), protocol.window)
        for name, own in groups.items()
        if own.any()
    }
    if len(enough := counts[groups["all"] & (counts >= statistics.FEWEST_SPIKES)]):
        row["cv"] = statistics.coefficient_of_variation(*everyone)[0]
        row["lv"] = statistics.local_variation(*everyone)
        row["spikes_per_window"] = np.median(enough)
    if "rate_exc" in row:
        row["correlation"] = statistics.mean_correlation(*of("E"), protocol.window, protocol.bin)
    return row
