"""Finds the time in which a recording's units were observed, and cuts it into windows.

Windows are in whole ns. Our own spikes are stored so too, which makes an export come back exactly.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from synloss.errors import SettingsError
from synloss.inputs.recordings.intervals import outside, time_before, union, without
from synloss.inputs.recordings.recording import Floats, Recording

Nanoseconds = NDArray[np.int64]
NS_PER_S, _LATEST = 1e9, 4e9  # s; later times do not fit into 64 bits
UNIT_OF_TIME = "Times must be in s. Are they in milliseconds, or in samples?"
_MOST_WINDOWS = 50_000_000
# A silence is no pause of the neurons if it lasts this long, and would have held this many spikes.
_LONG_PAUSE, _MISSING_SPIKES = 10.0, 100
# From here on it may be either, so it counts, and the user is told.
_DOUBTFUL_PAUSE, _DOUBTFUL_SPIKES = 2.0, 30


def nanoseconds(seconds: Floats) -> Nanoseconds:
    if len(wrong := seconds[~(np.abs(seconds) < _LATEST)]):
        raise SettingsError(f"it has the time {wrong[0]:g}. {UNIT_OF_TIME}")
    return np.rint(seconds * NS_PER_S).astype(np.int64)


def observed_time(
    recording: Recording, start: float | None, stop: float | None, epoch: str | None
) -> tuple[Floats, float]:
    """Return the intervals to measure, and how long the silence is that was left out, all in s.

    The recording's spikes must be in order of time. It gets remarks on what was guessed.
    """
    spans = recording.spans
    if spans is None:
        spans = np.array([_guessed_span(recording, start, stop)], float)
    asked = np.array([[-np.inf if start is None else start, np.inf if stop is None else stop]])
    if epoch:
        if (tagged := recording.epochs.get(epoch.casefold())) is None:
            tags = ", ".join(recording.epochs) or "an empty cell, as it has no tagged NWB epochs"
            raise SettingsError(f"it has no epoch {epoch}. Allowed: {tags}.")
        asked = without(asked, outside(tagged))
    spans = without(spans, np.vstack([recording.gaps, outside(asked)]))
    if recording.span_units is not None or not len(recording.time):  # silence counts
        return spans, 0.0
    silences = _silences(recording.time, spans, _LONG_PAUSE, _MISSING_SPIKES)
    doubtful = _silences(recording.time, spans, _DOUBTFUL_PAUSE, _DOUBTFUL_SPIKES)
    left_out, more = float(np.diff(silences).sum()), len(silences) - 1
    if (paused := np.diff(doubtful).sum() - left_out) > 0.05 * (np.diff(spans).sum() - left_out):
        recording.remarks.append(
            f"No unit fires for {paused:.0f} s in all, in long pauses that count as silence. If "
            "these were not recorded, as between trials, the rates are too low."
        )
    if not left_out:
        return spans, 0.0
    recording.remarks.append(
        f"No unit fires from {silences[0, 0]:g} to {silences[0, 1]:g} s"
        + (f", and in {more} more such stretch{'es' if more > 1 else ''}" if more else "")
        + f". These {left_out:g} s are left out, as not recorded."
    )
    return without(spans, silences), left_out


def vanishing_units(recording: Recording, spans: Floats) -> NDArray[np.bool_]:
    """Return for each unit whether it is silent at either end of the spans for far too long."""
    size = len(recording.names)
    first, last = np.full(size, np.inf), np.full(size, -np.inf)
    np.minimum.at(first, recording.unit, recording.time)
    np.maximum.at(last, recording.unit, recording.time)
    rates = np.bincount(recording.unit, minlength=size) / (np.abs(last - first) + _LONG_PAUSE)
    silence = np.maximum(time_before(first, spans), np.diff(spans).sum() - time_before(last, spans))
    return (silence >= _LONG_PAUSE) & (silence * rates >= _MISSING_SPIKES)


def cut_up(spans: Nanoseconds, window: int) -> tuple[Nanoseconds, Nanoseconds]:
    """Return the start and the length of each whole window, and of what is left after them.

    A span that is shorter than one window is skipped.
    """
    spans = spans[np.diff(spans).ravel() >= window]
    counts = -(-np.diff(spans).ravel() // window)  # rounded up
    if counts.sum() > _MOST_WINDOWS:
        raise SettingsError(f"it spans over {_MOST_WINDOWS:,} windows. {UNIT_OF_TIME}")
    within = np.arange(counts.sum()) - (np.cumsum(counts) - counts).repeat(counts)
    starts = spans[:, 0].repeat(counts) + within * window
    return starts, np.minimum(spans[:, 1].repeat(counts) - starts, window)


def units_present(
    recording: Recording, starts: Nanoseconds, lengths: Nanoseconds
) -> Iterator[NDArray[np.bool_]]:
    """Yield for each window which units were observed for all of it."""
    size = len(recording.names)
    if recording.span_units is None:
        yield from (np.ones(size, bool) for _ in starts)
        return
    by_unit = pd.DataFrame(recording.spans).groupby(recording.span_units)
    joined = {unit: union(rows.to_numpy()) for unit, rows in by_unit}
    spans = nanoseconds(np.concatenate([*joined.values()]))
    units = np.repeat([*joined], [*map(len, joined.values())])
    order = np.argsort(spans[:, 0])
    begun = np.searchsorted(spans[order, 0], starts, "right")
    until = np.full(size, np.iinfo(np.int64).min)  # the end of each unit's latest span
    for end, rows in zip(starts + lengths, np.split(order, begun), strict=False):
        np.maximum.at(until, units[rows], spans[rows, 1])
        yield until >= end


def _silences(times: Floats, spans: Floats, pause: float, missing: int) -> Floats:
    """Return the parts of the spans in which no unit fires for at least `pause` seconds.

    At the rate of all units, each would have held `missing` spikes. That rate counts a silence as
    `pause`. So gaps hardly lower it, and the bursts of a sparse network hardly raise it.
    """
    ends = np.r_[spans.min(initial=times[0]), times, spans.max(initial=times[-1])]
    long = np.flatnonzero(np.diff(ends) >= pause)
    lengths = ends[long + 1] - ends[long]
    rate = len(times) / max(ends[-1] - ends[0] - (lengths - pause).sum(), pause)
    long = long[lengths * rate >= missing]
    return without(spans, outside(np.column_stack([ends[long], ends[long + 1]])))


def _guessed_span(recording: Recording, start: float | None, stop: float | None) -> list[float]:
    if start is not None and stop is not None:
        return [start, stop]
    if not len(times := recording.time):
        raise SettingsError("it has no spike, and does not tell its span. Give start and stop.")
    span = [times[0] if start is None else start, times[-1] if stop is None else stop]
    recording.remarks.append(
        f"Its span is guessed from the spikes, as {span[0]:g} to {span[1]:g} s. If you know it, "
        "give start and stop."
    )
    return span
