"""How far plant data can be trusted: faults tag by tag, and tonnes in against tonnes out."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ....model.columns.plant_roles import INPUTS, MAIN_INPUTS
from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from .data import PlantData, Signal
from .flows import recorded_flows, solids_fed
from .gaps import Spell, during, length, middles, outside

_BALANCE_STEPS = 20_000
WORRYING_IMBALANCE = 0.015


@dataclass(frozen=True)
class Balance:
    """Volumes of solids, in m³. `stored` is the gain of the bed, estimated from its level or its pressure."""

    fed: float
    discharged: float
    stored: float
    overflowed: float = 0.0

    @property
    def imbalance(self) -> float:
        """The share of the feed that is not accounted for."""
        return (self.fed - self.discharged - self.stored - self.overflowed) / self.fed

    def correction(self, meter: str) -> float:
        """The factor on one meter's readings that closes the balance."""
        if meter == "feed":
            return (self.discharged + self.stored + self.overflowed) / self.fed
        return (self.fed - self.stored - self.overflowed) / self.discharged if meter == "underflow" else 1.0


@dataclass(frozen=True)
class SampleCounts:
    good: int
    bad: int
    duplicates: int
    gaps: int
    flat_lines: int


@dataclass(frozen=True)
class TagQuality:
    """An input holds its last good value through a fault, and a measurement is left out.

    `unknown` are the gaps in which this tag makes the time unknown while others go on, and `bridged` those that do not
    make it unknown. With `starts_late`, the first of those comes before the first sample.
    """

    signal: Signal
    counts: SampleCounts
    is_input: bool
    unknown: list[Spell]
    bridged: list[Spell]
    starts_late: bool


@dataclass(frozen=True)
class Quality:
    data: PlantData
    balance: Balance | None
    tags: list[TagQuality]

    @property
    def unbalanced(self) -> bool:
        return self.balance is not None and abs(self.balance.imbalance) > WORRYING_IMBALANCE


def quality(data: PlantData) -> Quality:
    return Quality(data, balance(data), [_tag_quality(data, signal) for signal in data.signals.values()])


def _tag_quality(data: PlantData, signal: Signal) -> TagQuality:
    shared = np.all([during(each.unknown, middles(signal.unknown)) for each in data.signals.values()], axis=0)
    bridged = list(compress(signal.gaps, ~during(data.unknown, middles(signal.gaps))))
    counts = SampleCounts(
        good=signal.times.size,
        bad=sum(signal.bad.values()),
        duplicates=int(signal.duplicates),
        gaps=len(signal.gaps),
        flat_lines=len(signal.flat_lines),
    )
    return TagQuality(
        signal,
        counts,
        is_input=signal.role in INPUTS,
        unknown=list(compress(signal.unknown, ~shared)) if signal.role in MAIN_INPUTS else [],
        bridged=bridged,
        starts_late=bool(bridged and bridged[0][0] < signal.times[0]),
    )


def balance(data: PlantData) -> Balance | None:
    """Over the times with data. None without a measured underflow density, or with no solids fed or discharged."""
    if (density := data.signals.get("underflow_concentration")) is None:
        return None
    spells = outside([*data.unknown, *density.unknown], data.duration)
    step = length(spells) / _BALANCE_STEPS
    totals = sum((_volumes(data, spell, step) for spell in spells), np.zeros(4))
    found = Balance(*totals.tolist())
    return found if found.fed > 0 and found.discharged > 0 else None


def _volumes(data: PlantData, spell: Spell, step: float) -> Floats:
    """The fields of a Balance, for one spell."""
    edges = np.linspace(*spell, max(round(length([spell]) / step), 1) + 1)
    flows = recorded_flows(data, edges)
    thickness = data.signals["underflow_concentration"].means(edges)
    lost = 0.0
    if (overflow := data.signals.get("overflow_concentration")) and data.scenario.vessel.shape.feed_height is not None:
        feed = flows["feed_flow"] if "feed_flow" in flows else flows["feed_solids"] / flows["feed_concentration"]
        measured = ~during(overflow.unknown, edges[1:])
        lost = float((np.maximum(feed - flows["underflow"], 0) * overflow.means(edges))[measured].sum())
    held = _held_by_bed(data, edges, thickness)
    ends = max(thickness.size // 200, 1)
    stored = held[-ends:].mean() - held[:ends].mean()
    width = edges[1] - edges[0]
    return np.array([solids_fed(flows).sum() * width, flows["underflow"] @ thickness * width, stored, lost * width])


def _held_by_bed(data: PlantData, edges: Floats, thickness: Floats) -> Floats:
    """The bed's solids, from its level or else its pressure, at the mean of the gel point and the underflow."""
    material = data.scenario.material
    mean = (material.gel_point + thickness) / 2
    if material.compression and (level := data.signals.get("bed_level")):
        levels = level.means(edges)
    elif material.compression and (pressure := data.signals.get("bed_pressure")):
        # A gauge on flushing water says nothing of the bed.
        mean = np.full(thickness.size, max(float(np.median(mean)), material.gel_point))
        levels = (pressure.means(edges) - data.water_head) / (GRAVITY * material.densities.difference * mean)
    else:
        return np.zeros(thickness.size)
    return data.scenario.vessel.shape.volume_below(np.maximum(levels, 0)) * mean
