"""Which silences in an export are unknown time, and which only mean that a value did not change.

A silence is unknown time if it has a bad sample in it. A silence of the whole export is unknown if some tag is logged
by the clock, or if it lasts far longer than the export's long intervals. That of one tag is unknown if the tag is
logged by the clock, unless it follows a zero and the tag never repeats a value. Any other is held.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ....model.quantities.concentration import Floats

if TYPE_CHECKING:
    from .data import Signal

Spell = tuple[float, float]

# A gap is this many times a tag's usual interval.
_GAP_INTERVALS = 4.5
# Flows are held through shorter gaps than these: of the whole export, and of one tag while others go on.
LONG_OUTAGE = 3600.0
LONG_TAG_GAP = 3 * 3600.0
# In a short export, a gap is also long from this share of it.
_LONG_SHARE = 0.2
# Among many irregular samples, a silence is an outage from this many times the long intervals.
_OUTAGE_INTERVALS = 8.0
_LEAST_STAMPS = 30


def gaps(times: Floats, duration: float) -> list[Spell]:
    edges = np.concatenate(([0.0], times, [duration]))
    steps = np.diff(times)
    usual = float(np.percentile(steps, 75, method="lower")) if steps.size else 0.0
    found = np.flatnonzero(np.diff(edges) > _GAP_INTERVALS * usual)
    return [(float(edges[index]), float(edges[index + 1])) for index in found]


def has_long_silence(times: Floats) -> bool:
    stamps = np.unique(times - times.min()) if times.size else np.zeros(1)
    return any(end - start > LONG_OUTAGE for start, end in gaps(stamps, float(stamps[-1])))


def during(spells: Sequence[Spell], times: Floats) -> NDArray[np.bool_]:
    """Which times lie after the start of one of these ordered spells, and no later than its end."""
    return np.asarray(np.searchsorted(np.ravel(spells), times) % 2 == 1)


def merged(spells: Iterable[Spell]) -> list[Spell]:
    found: list[Spell] = []
    for start, end in sorted(spells):
        if found and start <= found[-1][1]:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        else:
            found.append((start, end))
    return found


def outside(spells: Iterable[Spell], duration: float) -> list[Spell]:
    """What the spells leave of the time from zero to `duration`."""
    edges = np.minimum([0.0, *np.ravel(merged(spells)), duration], duration).reshape(-1, 2)
    return [(start, end) for start, end in edges.tolist() if end - start >= 1]


def length(spells: Iterable[Spell]) -> float:
    return sum(end - start for start, end in spells)


def longest(spells: Iterable[Spell], count: int) -> list[Spell]:
    """So many of the longest, in order of time."""
    return sorted(sorted(spells, key=lambda spell: spell[0] - spell[1])[:count])


def middles(spells: Iterable[Spell]) -> Floats:
    return np.array([(start + end) / 2 for start, end in spells])


def unknown_spells(signals: Sequence["Signal"], duration: float, answer: str = "") -> dict[str, list[Spell]]:
    """By role, the long gaps through which a tag's value is not known.

    `answer` is the user's word on silences: "held" for a historian that logs only on change, or "unknown".
    """
    stamps = np.unique(np.concatenate([signal.times for signal in signals]))
    regular = {signal.role: _is_regular(signal.times) for signal in signals}
    steps = np.diff(stamps)
    long_step = float(np.percentile(steps, 95, method="lower")) if steps.size >= _LEAST_STAMPS else np.inf

    def is_unknown(signal: "Signal", start: float, end: float) -> bool:
        others = stamps[np.searchsorted(stamps, start, "right") : np.searchsorted(stamps, end)]
        silence = float(np.diff([start, *others.tolist(), end]).max())
        is_outage = silence > max(min(LONG_OUTAGE, _LONG_SHARE * duration), (end - start) / 2)
        if not is_outage and end - start <= min(LONG_TAG_GAP, _LONG_SHARE * duration):
            return False
        if np.searchsorted(signal.bad_times, end) > np.searchsorted(signal.bad_times, start):
            return True
        if answer in ("held", "unknown"):
            return answer == "unknown"
        if is_outage:
            return any(regular.values()) or silence > _OUTAGE_INTERVALS * long_step
        return regular[signal.role] and not _rests_unlogged(signal, start)

    return {signal.role: [gap for gap in signal.gaps if is_unknown(signal, *gap)] for signal in signals}


def _is_regular(times: Floats) -> bool:
    """Whether a tag is logged by the clock, or changes so often that it might as well be."""
    steps = np.diff(times)
    return steps.size >= 4 and bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.25) >= 0.75)


def _rests_unlogged(signal: "Signal", since: float) -> bool:
    """A stopped pump has no noise, so a historian that never logs a value twice falls silent on it."""
    last = int(np.searchsorted(signal.times, since, "right")) - 1
    return last >= 0 and signal.values[last] == 0 and bool(np.diff(signal.values).all())
