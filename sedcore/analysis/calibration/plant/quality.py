"""How far plant data can be trusted: faults tag by tag, and tonnes in against tonnes out."""

import datetime as dt
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ....model.display import Display
from ....model.quantities.concentration import Floats
from ....model.quantities.numbers import duration_text
from ....model.quantities.units import GRAVITY
from ....model.scenario import Scenario
from .data import INPUTS, MAIN_INPUTS, PlantData, Signal
from .flows import recorded_flows, solids_fed
from .gaps import Spell, during, length, middles, outside

# A year is replayed on five-minute means. Finer steps would only cost memory: reports are hours apart by then.
MOST_STEPS = 105_120
_BALANCE_STEPS = 20_000
WORRYING_IMBALANCE = 0.015
_SPELLS_NAMED = 3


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
class Quality:
    """The first row of `table` is its headings."""

    headline: str
    worrying: bool
    table: list[list[str]]
    findings: list[str]


def balance(data: PlantData, scenario: Scenario, until: float | None = None) -> Balance | None:
    """Over the times with data. None without a measured underflow density, or with no solids fed or discharged."""
    if (density := data.signals.get("underflow_concentration")) is None:
        return None
    spells = outside([*data.unknown, *density.unknown], until or data.duration)
    step = length(spells) / _BALANCE_STEPS
    totals = sum((_volumes(data, scenario, spell, step) for spell in spells), np.zeros(4))
    found = Balance(*totals.tolist())
    return found if found.fed > 0 and found.discharged > 0 else None


def _volumes(data: PlantData, scenario: Scenario, spell: Spell, step: float) -> Floats:
    """The fields of a Balance, for one spell."""
    edges = np.linspace(*spell, max(round(length([spell]) / step), 1) + 1)
    flows = recorded_flows(data, scenario, edges)
    thickness = data.signals["underflow_concentration"].means(edges)
    lost = 0.0
    if (overflow := data.signals.get("overflow_concentration")) and scenario.vessel.shape.feed_height is not None:
        feed = flows["feed_flow"] if "feed_flow" in flows else flows["feed_solids"] / flows["feed_concentration"]
        measured = ~during(overflow.unknown, edges[1:])
        lost = float((np.maximum(feed - flows["underflow"], 0) * overflow.means(edges))[measured].sum())
    held = _held_by_bed(data, scenario, edges, thickness)
    ends = max(thickness.size // 200, 1)
    stored = held[-ends:].mean() - held[:ends].mean()
    width = edges[1] - edges[0]
    return np.array([solids_fed(flows).sum() * width, flows["underflow"] @ thickness * width, stored, lost * width])


def _held_by_bed(data: PlantData, scenario: Scenario, edges: Floats, thickness: Floats) -> Floats:
    """The bed's solids, from its level or else its pressure, at the mean of the gel point and the underflow."""
    material = scenario.material
    mean = (material.gel_point + thickness) / 2
    if material.compression and (level := data.signals.get("bed_level")):
        levels = level.means(edges)
    elif material.compression and (pressure := data.signals.get("bed_pressure")):
        # A gauge on flushing water says nothing of the bed.
        mean = np.full(thickness.size, max(float(np.median(mean)), material.gel_point))
        levels = (pressure.means(edges) - data.water_head) / (GRAVITY * material.densities.difference * mean)
    else:
        return np.zeros(thickness.size)
    return scenario.vessel.shape.volume_below(np.maximum(levels, 0)) * mean


def when(data: PlantData, seconds: float) -> str:
    if data.start is None:
        return duration_text(seconds, data.duration)
    return f"{data.start + dt.timedelta(seconds=round(seconds)):%Y-%m-%d %H:%M}"


def imbalance_text(share: float) -> str:
    return f"{100 * abs(share):.1f} % {'more' if share > 0 else 'less'} solids going in than coming out"


def quality(data: PlantData, scenario: Scenario, units: str = "metric") -> Quality:
    display, signals = Display.of(scenario, units), list(data.signals.values())
    faults = [
        (sum(sum(signal.bad.values()) for signal in signals), "bad sample"),
        (sum(len(signal.gaps) for signal in signals), "gap"),
        (sum(len(signal.flat_lines) for signal in signals), "flat line"),
    ]
    found = ", ".join(f"{count:,} {name}{'s' * (count != 1)}" for count, name in faults if count) or "no faults"
    headline = f"{duration_text(length(data.stretches))} of data, with {found}."
    findings = []
    worrying = False
    if data.unknown:
        headline += f" Another {duration_text(length(data.unknown))} are unknown."
        findings.append(
            f"The flows are unknown for {spells_text(data, data.unknown)}. That counts in no balance or fit."
        )
    if (tonnes := balance(data, scenario)) is None:
        findings.append("Tonnes in cannot be set against tonnes out without an underflow and its measured density.")
    else:
        worrying = abs(tonnes.imbalance) > WORRYING_IMBALANCE
        headline += f" The meters show {imbalance_text(tonnes.imbalance)}."
        density = scenario.material.solids_density
        fed, out, stored, lost = (display.text("mass", volume * density) for volume in vars(tonnes).values())
        text = f"In {fed}; out with the underflow {out}" + f"; over the weir {lost}" * bool(tonnes.overflowed)
        text += f"; gained by the bed about {stored}" * bool(tonnes.stored)
        advice = " Unless solids overflowed, a meter is biased, and a replay drifts without a correction." * worrying
        findings.append(f"{text}.{advice}")
    findings += [*data.notes, *(text for signal in signals for text in _findings(data, signal))]
    table = [["Tag", "Good", "Bad", "Duplicates", "Gaps", "Flat lines"]]
    table += [[signal.heading, *(f"{count:,}" for count in sample_counts(signal).values())] for signal in signals]
    return Quality(headline, worrying, table, findings)


def sample_counts(signal: Signal) -> dict[str, int]:
    return {
        "good": signal.times.size,
        "bad": sum(signal.bad.values()),
        "duplicates": int(signal.duplicates),
        "gaps": len(signal.gaps),
        "flat_lines": len(signal.flat_lines),
    }


def spells_text(data: PlantData, spells: list[Spell]) -> str:
    longest = sorted(sorted(spells, key=lambda spell: spell[0] - spell[1])[:_SPELLS_NAMED])
    named = ", ".join(f"{duration_text(end - start)} from {when(data, start)}" for start, end in longest)
    return named + (f" and {len(spells) - len(longest):,} shorter" if len(spells) > len(longest) else "")


def _findings(data: PlantData, signal: Signal) -> list[str]:
    is_input, parts = signal.role in INPUTS, []
    filled = "the last good value is held" if is_input else "left out of the comparison"
    if signal.bad:
        commonest = sorted(signal.bad.items(), key=lambda item: -item[1])[:_SPELLS_NAMED]
        parts.append(f"Bad samples ({', '.join(f'{count:,} × {text}' for text, count in commonest)}): {filled}.")
    # A gap of the whole export is named once, above the tags.
    shared = np.all([during(each.unknown, middles(signal.unknown)) for each in data.signals.values()], axis=0)
    if signal.role in MAIN_INPUTS and (own := list(compress(signal.unknown, ~shared))):
        parts.append(f"No data for {spells_text(data, own)}: unknown time.")
    if bridged := list(compress(signal.gaps, ~during(data.unknown, middles(signal.gaps)))):
        early = ", and the first one before it" * bool(is_input and bridged[0][0] < signal.times[0])
        parts.append(f"No data for {spells_text(data, bridged)}: {filled}{early}.")
    if signal.flat_lines:
        parts.append(f"Flat for {spells_text(data, signal.flat_lines)}: {'used as it is' if is_input else filled}.")
    if signal.zeroed:
        parts.append(f"{signal.zeroed:,} readings just under zero are taken as zero.")
    if signal.duplicates:
        parts.append(f"{signal.duplicates:,} repeated stamps are averaged.")
    return [f"{signal.heading}. {' '.join(parts)}"] if parts else []
