"""Plant signals, cleaned, with an account of everything that the cleaning did."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..model.concentration import Floats
from ..model.display import Kind

# In SI, with solids as a volume rate, concentrations as volume fractions and the dose in kg/kg.
INPUTS = ("feed_flow", "feed_solids", "feed_concentration", "underflow", "flocculant")
MEASUREMENTS: dict[str, tuple[str, Kind, str]] = {
    "underflow_concentration": ("Underflow density", "concentration", "underflow_concentration"),
    "bed_level": ("Bed level", "length", "bed_level_m"),
    "interface_level": ("Interface level", "length", "interface_level_m"),
}
Meter = Literal["none", "feed", "underflow"]

# A meter at rest reads a little under zero; anything lower than this share of its usual reading is a fault.
_ZERO_DRIFT = 0.05
# No flow or level is this many times its own high readings.
_SPIKE = 20.0
_LEAST_FLAT_SECONDS, _LEAST_FLAT_SAMPLES = 2 * 3600.0, 8

Spell = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Signal:
    """The good samples of one tag, in order. Inputs hold their last good value; measurements are never filled."""

    role: str
    heading: str
    times: Floats
    values: Floats
    bad: dict[str, int] = field(default_factory=dict)
    duplicates: int = 0
    zeroed: int = 0
    gaps: list[Spell] = field(default_factory=list)
    flat_lines: list[Spell] = field(default_factory=list)

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.times))) if self.times.size > 1 else np.inf

    @property
    def trusted(self) -> NDArray[np.bool_]:
        """The samples outside flat lines."""
        return np.asarray(np.searchsorted(np.ravel(self.flat_lines), self.times) % 2 == 0)

    def means(self, edges: Floats) -> Floats:
        """The held signal averaged between edges, so that no tonne is lost by resampling."""
        knots = np.concatenate(([min(edges[0], self.times[0])], self.times[1:], [max(edges[-1], self.times[-1])]))
        integral = np.concatenate(([0.0], np.cumsum(np.diff(knots) * self.values)))
        return np.maximum(np.diff(np.interp(edges, knots, integral)) / np.diff(edges), 0.0)


@dataclass(frozen=True, eq=False)
class PlantData:
    """Times count from `start`, which is None if the file has no dates."""

    signals: dict[str, Signal]
    duration: float
    start: dt.datetime | None = None
    notes: tuple[str, ...] = ()

    @property
    def measurements(self) -> list[Signal]:
        return [self.signals[role] for role in MEASUREMENTS if role in self.signals]


def clean(
    role: str, heading: str, times: Floats, values: Floats, bad: dict[str, int], most: float, duration: float
) -> Signal | None:
    """None if no sample is good. `most` is the greatest value that is physically possible."""
    known = ~np.isnan(values)
    usual = float(np.percentile(np.abs(values[known]), 90)) if known.any() else 0.0
    possible = (values >= -_ZERO_DRIFT * usual) & (values <= (most if np.isfinite(most) else _SPIKE * usual or most))
    if impossible := int((known & ~possible).sum()):
        bad = bad | {"out of range": impossible}
    if not possible.any():
        return None
    moments, slot, counts = np.unique(times[possible], return_inverse=True, return_counts=True)
    means = np.bincount(slot, np.maximum(values[possible], 0.0)) / counts
    zeroed, duplicates = int((values[possible] < 0).sum()), int(counts.sum() - counts.size)
    return Signal(
        role, heading, moments, means, bad, duplicates, zeroed, _gaps(moments, duration), _flat(moments, means)
    )


def _gaps(times: Floats, duration: float) -> list[Spell]:
    edges = np.concatenate(([0.0], times, [duration]))
    steps = np.diff(edges)
    usual = float(np.percentile(np.diff(times), 75)) if times.size > 1 else 0.0
    return [(float(edges[index]), float(edges[index + 1])) for index in np.flatnonzero(steps > 4.5 * usual)]


def _flat(times: Floats, values: Floats) -> list[Spell]:
    """Long runs of one value. A stopped pump is not one, nor are the short runs of a coarse sensor."""
    firsts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lasts = np.append(firsts[1:], values.size) - 1
    lengths = lasts - firsts + 1
    least = max(_LEAST_FLAT_SAMPLES, 20 * np.median(lengths) if lengths.size > 4 and np.median(lengths) > 1 else 0)
    flat = (lengths >= least) & (times[lasts] - times[firsts] >= _LEAST_FLAT_SECONDS) & (values[firsts] != 0)
    return list(zip(times[firsts[flat]].tolist(), times[lasts[flat]].tolist(), strict=True))
