"""How far plant data can be trusted: faults tag by tag, and tonnes in against tonnes out."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from ..model.concentration import Floats
from ..model.display import Display
from ..model.duty import Duty
from ..model.numbers import duration_text
from ..model.scenario import Scenario
from .plant_data import INPUTS, PlantData, Signal, Spell

MOST_STEPS = 500_000
_BALANCE_STEPS = 20_000
WORRYING_IMBALANCE = 0.015
_SPELLS_NAMED = 3


@dataclass(frozen=True)
class Balance:
    """Volumes of solids, in m³. `stored` is the gain of the bed, estimated from its level."""

    fed: float
    discharged: float
    stored: float

    @property
    def imbalance(self) -> float:
        """The share of the feed that is not accounted for."""
        return (self.fed - self.discharged - self.stored) / self.fed

    def correction(self, meter: str) -> float:
        """The factor on one meter's readings that closes the balance."""
        if meter == "feed":
            return (self.discharged + self.stored) / self.fed
        return (self.fed - self.stored) / self.discharged if meter == "underflow" else 1.0


@dataclass(frozen=True)
class Quality:
    """The first row of `table` is its headings."""

    headline: str
    worrying: bool
    table: list[list[str]]
    findings: list[str]


def recorded_flows(data: PlantData, scenario: Scenario, edges: Floats) -> dict[str, Floats]:
    """The inputs' means between edges. What the file lacks comes from the scenario's first row."""
    flows = {role: data.signals[role].means(edges) for role in INPUTS if role in data.signals}
    duty, ones = Duty.of_first_row(scenario), np.ones(edges.size - 1)
    if "feed_flow" in flows and "feed_solids" in flows:
        solids = flows.pop("feed_solids")
        ratio = np.divide(solids, flows["feed_flow"], out=0 * ones, where=flows["feed_flow"] > 0)
        flows.setdefault("feed_concentration", np.minimum(ratio, scenario.material.u_max))
    if "feed_flow" not in flows and "feed_solids" not in flows:
        flows["feed_solids"] = duty.feed_solids * ones
    flows.setdefault("underflow", duty.underflow * ones)
    flows.setdefault("feed_concentration", duty.feed_concentration * ones)
    if "feed_solids" in flows and scenario.vessel.shape.feed_height is not None:
        # A density gauge on water, with a weightometer that still counts, would mean a boundless flow.
        density = flows["feed_concentration"]
        least = 0.1 * np.median(density[density > 0]) if density.any() else duty.feed_concentration
        flows["feed_concentration"] = np.maximum(flows["feed_concentration"], least)
    return flows


def balance(data: PlantData, scenario: Scenario, until: float | None = None) -> Balance | None:
    """None without a measured underflow density, or with no solids fed or discharged."""
    if (density := data.signals.get("underflow_concentration")) is None:
        return None
    edges = np.linspace(0, until or data.duration, _BALANCE_STEPS + 1)
    flows, thickness = recorded_flows(data, scenario, edges), density.means(edges)
    solids = flows["feed_solids"] if "feed_solids" in flows else flows["feed_flow"] * flows["feed_concentration"]
    fed, discharged, stored = solids.sum() * edges[1], (flows["underflow"] * thickness).sum() * edges[1], 0.0
    if (bed := data.signals.get("bed_level")) and scenario.material.compression:
        ends = [slice(None, _BALANCE_STEPS // 200), slice(-_BALANCE_STEPS // 200, None)]
        volumes = scenario.vessel.shape.volume_below(bed.means(edges))
        held = volumes * (scenario.material.gel_point + thickness) / 2
        stored = held[ends[1]].mean() - held[ends[0]].mean()
    return Balance(float(fed), float(discharged), float(stored)) if fed > 0 and discharged > 0 else None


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
    headline = f"{duration_text(data.duration)} of data, with {found}."
    findings, worrying = [], False
    if (tonnes := balance(data, scenario)) is None:
        findings.append("Tonnes in cannot be set against tonnes out without an underflow and its measured density.")
    else:
        worrying = abs(tonnes.imbalance) > WORRYING_IMBALANCE
        headline += f" The meters show {imbalance_text(tonnes.imbalance)}."
        fed, out, stored = (display.text("mass", v * scenario.material.solids_density) for v in vars(tonnes).values())
        text = f"In {fed}; out with the underflow {out}" + f"; gained by the bed about {stored}" * bool(tonnes.stored)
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


def _spells(data: PlantData, spells: list[Spell]) -> str:
    longest = sorted(sorted(spells, key=lambda spell: spell[0] - spell[1])[:_SPELLS_NAMED])
    named = ", ".join(f"{duration_text(end - start)} from {when(data, start)}" for start, end in longest)
    return named + (f" and {len(spells) - len(longest):,} shorter" if len(spells) > len(longest) else "")


def _findings(data: PlantData, signal: Signal) -> list[str]:
    is_input, parts = signal.role in INPUTS, []
    filled = "the last good value is held" if is_input else "left out of the comparison"
    if signal.bad:
        commonest = sorted(signal.bad.items(), key=lambda item: -item[1])[:_SPELLS_NAMED]
        parts.append(f"Bad samples ({', '.join(f'{count:,} × {text}' for text, count in commonest)}): {filled}.")
    if signal.gaps:
        early = ", and the first one before it" * bool(is_input and signal.gaps[0][0] < signal.times[0])
        parts.append(f"No data for {_spells(data, signal.gaps)}: {filled}{early}.")
    if signal.flat_lines:
        parts.append(f"Flat for {_spells(data, signal.flat_lines)}: {'used as it is' if is_input else filled}.")
    if signal.zeroed:
        parts.append(f"{signal.zeroed:,} readings just under zero are taken as zero.")
    if signal.duplicates:
        parts.append(f"{signal.duplicates:,} repeated stamps are averaged.")
    return [f"{signal.heading}. {' '.join(parts)}"] if parts else []
