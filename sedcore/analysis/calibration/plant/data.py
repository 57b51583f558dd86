"""Plant signals, cleaned, with an account of everything that the cleaning did."""

import datetime as dt
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ....model.columns.bad_samples import OUT_OF_RANGE
from ....model.columns.plant_roles import MAIN_INPUTS, MEASUREMENTS
from ....model.public import public
from ....model.quantities.concentration import Floats
from ....model.quantities.numbers import duration_text
from ....model.scenario import Scenario
from .gaps import Spell, during, gaps, outside

if TYPE_CHECKING:
    from ....text.runs.verdict import Verdict

Meter = Literal["none", "feed", "underflow"]

# A meter at rest reads a little under zero; anything lower than this share of its usual reading is a fault.
_ZERO_DRIFT = 0.05
# No flow or level is this many times its own high readings.
_SPIKE = 20.0
_LEAST_FLAT_SECONDS = 2 * 3600.0
_LEAST_FLAT_SAMPLES = 8


@dataclass(frozen=True, eq=False)
class Signal:
    """The good samples of one tag, in order. Inputs hold their last good value; measurements are never filled.

    Values are in SI, with solids as a volume rate, concentrations as volume fractions and the dose in kg/kg.
    `unknown` are those of the `gaps` through which no value is held. `unit` is given only where it is not SI's.
    """

    role: str
    heading: str
    times: Floats
    values: Floats
    bad: dict[str, int] = field(default_factory=dict)
    duplicates: int = 0
    zeroed: int = 0
    gaps: list[Spell] = field(default_factory=list)
    flat_lines: list[Spell] = field(default_factory=list)
    bad_times: Floats = field(default_factory=lambda: np.zeros(0))
    unknown: list[Spell] = field(default_factory=list)
    unit: str = ""

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.times))) if self.times.size > 1 else np.inf

    @property
    def trusted(self) -> NDArray[np.bool_]:
        """The samples outside flat lines."""
        return ~during(self.flat_lines, self.times)

    def means(self, edges: Floats) -> Floats:
        """The held signal averaged between edges, so that no tonne is lost by resampling."""
        return held_means(self.times, self.values, edges)


def held_means(times: Floats, values: Floats, edges: Floats) -> Floats:
    """The means between edges of values that each hold from their time on. The first also holds before it."""
    first = max(int(np.searchsorted(times, edges[0], "right")) - 1, 0)
    last = max(int(np.searchsorted(times, edges[-1])), first + 1)
    knots = np.concatenate((edges[:1], times[first + 1 : last], edges[-1:]))
    integral = np.concatenate(([0.0], np.cumsum(np.diff(knots) * values[first:last])))
    return np.maximum(np.diff(np.interp(edges, knots, integral)) / np.diff(edges), 0.0)


@dataclass(frozen=True, eq=False)
class PlantData:
    """A historian's export, cleaned and in SI, from `read_plant_data`.

    Attributes
    ----------
    scenario : Scenario
        The vessel and the material for which it was read, and in which it is replayed.
    duration : float
        From the first sample to the last, in s.
    start : datetime or None
        The time of the first sample, from which all times count. None if the file has no dates.
    """

    scenario: Scenario
    signals: dict[str, Signal]
    duration: float
    start: dt.datetime | None = None
    notes: tuple[str, ...] = ()
    # The part of the bed pressure's readings that is the weight of the water, in Pa.
    water_head: float = 0.0
    # Whether the user said so. If not, it was judged from all the readings.
    water_is_stated: bool = False
    # Whether the feed is this unit's usual share of a meter that several have in common.
    shares_feed: bool = False

    @property
    def unknown(self) -> list[Spell]:
        """The times through which a main input is not known. They count in no balance, fit or score."""
        return outside(self.stretches, self.duration)

    @property
    def stretches(self) -> list[Spell]:
        """The times for which every main input is known."""
        inputs = (self.signals[role] for role in MAIN_INPUTS if role in self.signals)
        return outside((spell for signal in inputs for spell in signal.unknown), self.duration)

    @property
    def measurements(self) -> list[Signal]:
        return [self.signals[role] for role in MEASUREMENTS if role in self.signals]

    def stamp(self, seconds: float) -> str:
        """A moment as the file would give it: its date and time, or else the time since the start."""
        if self.start is None:
            return duration_text(seconds, self.duration)
        return f"{self.start + dt.timedelta(seconds=round(seconds)):%Y-%m-%d %H:%M}"

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The faults in the data, and tonnes in against tonnes out. It is abnormal if they do not balance."""
        from ....text.calibration.quality import quality_verdict

        return quality_verdict(self, units)

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """What replay.json holds under "quality": the sentences, and each tag's count of good and faulty samples."""
        from ....text.calibration.quality import quality_summary

        return quality_summary(self, units)


def _usual(values: Floats, ordinary: float) -> float:
    """A high reading of a tag. That of a pump which seldom runs is its greatest, up to `ordinary`."""
    known = values[~np.isnan(values)]
    return max(float(np.percentile(np.abs(known), 90)), min(float(known.max()), ordinary)) if known.size else 0.0


def impossibly_negative(values: Floats, ordinary: float = np.inf) -> NDArray[np.bool_]:
    return values < -_ZERO_DRIFT * _usual(values, ordinary)


def clean(
    role: str,
    heading: str,
    times: Floats,
    values: Floats,
    bad: dict[str, int],
    most: float,
    duration: float,
    ordinary: float = 0.0,
) -> Signal | None:
    """None if no sample is good. `most` is the greatest value that is physically possible.

    A value up to `ordinary` is never taken for a spike.
    """
    known = ~np.isnan(values)
    highest = most if np.isfinite(most) else _SPIKE * _usual(values, ordinary) or most
    possible = ~impossibly_negative(values, ordinary) & (values <= highest)
    # A blank is no sample at all. Among many blanks, the bad samples cannot be told from them.
    faulty = ~possible if 2 * sum(bad.values()) >= (~known).sum() else known & ~possible
    if impossible := int((known & ~possible).sum()):
        bad = bad | {OUT_OF_RANGE: impossible}
    if not possible.any():
        return None
    moments, slot, counts = np.unique(times[possible], return_inverse=True, return_counts=True)
    means = np.bincount(slot, np.maximum(values[possible], 0.0)) / counts
    return Signal(
        role,
        heading,
        moments,
        means,
        bad,
        duplicates=int(counts.sum() - counts.size),
        zeroed=int((values[possible] < 0).sum()),
        gaps=gaps(moments, duration),
        flat_lines=flat_lines(moments, means),
        bad_times=np.sort(times[faulty]),
    )


def flat_lines(times: Floats, values: Floats) -> list[Spell]:
    """Long runs of one value. A stopped pump is not one, nor are the short runs of a coarse sensor."""
    firsts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lasts = np.append(firsts[1:], values.size) - 1
    lengths = lasts - firsts + 1
    least = max(_LEAST_FLAT_SAMPLES, 20 * np.median(lengths) if lengths.size > 4 and np.median(lengths) > 1 else 0)
    flat = (lengths >= least) & (times[lasts] - times[firsts] >= _LEAST_FLAT_SECONDS) & (values[firsts] != 0)
    return list(zip(times[firsts[flat]].tolist(), times[lasts[flat]].tolist(), strict=True))
