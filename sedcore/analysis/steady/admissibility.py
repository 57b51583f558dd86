"""A steady state in plain language: its regime, the condition that fails, and the nearest setting that works."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...model.display import Display, is_sludge
from ...model.duty import Duty
from ...model.scenario import Scenario
from ...simulation.branching import MEASURE_KINDS
from ...simulation.setup import BED_AT_FEED
from ...simulation.steady.bisection import edge
from ...simulation.steady.running import Running, setpoints_in_force
from ...simulation.steady.state import SteadyState
from ..runs.judgement import judge_steady
from ..runs.readings import limit_column
from .capacity import WIDEST_SEARCH, Capacity, Limit, own_bed_limit, scaled_feed

REGIME_NAMES = {
    "no-bed": "No bed",
    "conventional": "Conventional",
    "high-rate": "High-rate",
    "overloaded": "Overloaded",
}
TIMER_NOTE = "Timers cycle the flows, so these are their means. Run the scenario to see the swing."
# A remedy stands a little inside the edge, so that it still works once it is rounded for reading.
_MARGIN = 1.006
# As a multiple of the feed flow.
_MOST_RETURN = 10


@dataclass(frozen=True)
class Diagnosis:
    """Why a duty overloads a vessel, and the nearest duties that do not: with more pumping, and with less feed."""

    limit: Limit
    more_pumping: Duty | None
    less_feed: Duty | None


def diagnose(state: SteadyState) -> Diagnosis | None:
    """None for an admissible state."""
    duty, capacity = state.duty, Capacity(state.scenario.material, state.scenario.vessel.shape)
    limit = None if state.admissible else capacity.limit(duty)
    if limit is None:
        return None
    if duty.feed_solids == 0:  # a held top concentration has no feed to cut or to match
        return Diagnosis(limit, None, None)
    own_limit = own_bed_limit(state.scenario)

    def pumped(rate: float) -> Duty:
        return replace(duty, underflow=rate)

    pumping = feeding = None
    least, most = max(duty.underflow, duty.feed_solids / 2), max(duty.underflow, duty.feed_solids) * WIDEST_SEARCH
    if slowest := capacity.boundary(pumped, most, least, own_limit, to_run=True)[0]:
        pumping = pumped(slowest.underflow * _MARGIN)
    if fullest := capacity.boundary(partial(scaled_feed, duty), 1 / WIDEST_SEARCH, 1.0, own_limit, to_run=True)[0]:
        feeding = scaled_feed(fullest, 1 / _MARGIN)
    return Diagnosis(limit, pumping, feeding)


def limit_text(limit: Limit, display: Display) -> str:
    """A clause that says what fails, where, and at what concentration."""
    height = display.text("length", limit.height)
    concentration = display.text("concentration", limit.concentration) if math.isfinite(limit.concentration) else ""
    return {
        "pump": "the pump is stopped, so no solids leave at the bottom",
        "packing": f"the underflow would have to be denser than the packing limit, {concentration}",
        "thickening": f"at {concentration} and a height of {height}, solids cannot move down as fast as they are fed",
        "height": f"the bed that this underflow needs is taller than the vessel's {height}",
        "feedwell": f"the bed reaches the feedwell at {height}, and cannot stand in the upflow",
        "clarification": f"at {concentration} and a height of {height}, the water rises faster than the solids settle",
        "bed limit": f"the bed passes its limit of {height}",
    }[limit.kind]


def reason(state: SteadyState, units: str = "metric") -> str:
    """Why the state is, or is not, admissible, and what else stands against it."""
    display = Display.of(state.scenario, units)
    diagnosis = diagnose(state)
    text = _overload_text(state, diagnosis, display) if diagnosis else _balance_text(state, display)
    return " ".join([text, *objections(state, display)])


def objections(state: SteadyState, display: Display) -> list[str]:
    """A sentence for each of the user's limits that the state breaks, and one if it takes make-up water."""
    judged = judge_steady(state)
    sentences = []
    for key, condition in state.scenario.limits.conditions().items():
        if key in judged.breaches:
            name, kind = limit_column(key)
            limit = display.text(kind, condition.threshold(state.scenario.material.densities))
            value = display.text(kind, state.trends[condition.trend])
            side = "over" if key.startswith("max") else "under"
            sentences.append(f"{name} is {side} your limit of {limit}, at {value}.")
    if judged.make_up:
        sentences.append(
            f"The pump draws more than is fed, so it takes {display.text('flow', judged.make_up)} of make-up water."
        )
    return sentences


def standing(state: SteadyState) -> str:
    """The judgement of a state in a word or two."""
    judged = judge_steady(state)
    if set(judged.breaches) - {BED_AT_FEED}:
        return "Outside the limits"
    if judged.breaches and state.regime != "high-rate":
        return "Bed at the feedwell" if state.grid.has_feedwell else "Bed at the top"
    return "Needs make-up water" if judged.make_up and not judged.overloaded else REGIME_NAMES[state.regime]


def running_notes(scenario: Scenario, running: Running, display: Display) -> list[str]:
    """Where the duty comes from, if it is not simply the first row's."""
    notes = [TIMER_NOTE] if running.timed else []
    for name, on_setpoint in running.loops.items():
        setpoint = display.text(
            MEASURE_KINDS[scenario.control.loops()[name].measure], setpoints_in_force(scenario)[name]
        )
        if on_setpoint:
            notes.append(f"The {name} loop holds its setpoint of {setpoint}.")
        else:
            notes.append(f"The {name} loop cannot hold its setpoint of {setpoint}.")
    return notes


def _balance_text(state: SteadyState, display: Display) -> str:
    duty, underflow = state.duty, display.text("concentration", state.underflow_concentration)
    bed = display.text("length", state.bed_level)
    if duty.feed_solids == 0 and duty.top_concentration is None:
        if duty.underflow > 0:
            return "No solids are fed, so the pump empties the vessel."
        if state.underflow_concentration == 0:
            return "Nothing flows, and the vessel starts with no solids."
        return f"Nothing flows. The solids that the vessel starts with settle to {underflow} at the bottom."
    leaving = f"All the solids leave in the underflow, at {underflow}"
    if state.overflow_concentration > 0:
        fines = display.text("dilute", state.overflow_concentration)
        leaving = f"Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {underflow}"
    if state.regime == "no-bed":
        cause = "below the gel point" if state.scenario.material.compression else "and the material does not compress"
        return f"{leaving}, {cause}, so no bed forms."
    place = ", above the feedwell" if state.regime == "high-rate" else ""
    return f"{leaving}, with the bed at {bed}{place}."


def _overload_text(state: SteadyState, diagnosis: Diagnosis, display: Display) -> str:
    cause = limit_text(diagnosis.limit, display)
    text = f"{cause[0].upper()}{cause[1:]}."
    if state.overflow_concentration > 0:
        text += (
            f" The overflow ends up carrying {display.text('dilute', state.overflow_concentration)}, "
            f"with {display.text('concentration', state.underflow_concentration)} at the outlet."
        )
    remedies = []
    if diagnosis.more_pumping:
        remedies.append(f"raise the underflow to {display.text('flow', diagnosis.more_pumping.underflow)}")
    if diagnosis.less_feed:
        remedies.append(f"cut the feed to {display.text('solids_rate', diagnosis.less_feed.feed_solids)}")
    if remedies:
        text += f" To hold the solids, {' or '.join(remedies)}."
    if diagnosis.more_pumping and is_sludge(state.scenario.material) and state.duty.overflow > 0:
        rate = least_return(state)
        need = f"it needs {display.text('flow', rate)}" if rate else "no rate will do"
        text += f" If the underflow returns to the feed and adds to its flow, {need}."
    return text


def least_return(state: SteadyState) -> float | None:
    """The least underflow that holds an overloaded clarifier whose overflow and feed concentration stay as they are."""
    duty, capacity = state.duty, Capacity(state.scenario.material, state.scenario.vessel.shape)

    def works(rate: float) -> bool:
        returning = replace(scaled_feed(duty, (duty.overflow + rate) / duty.feed_flow), underflow=rate)
        return capacity.runs(returning, own_bed_limit(state.scenario))

    most = _MOST_RETURN * duty.feed_flow
    return edge(works, most, max(duty.underflow, most / WIDEST_SEARCH))[0] * _MARGIN if works(most) else None


def steady_summary(state: SteadyState, units: str = "metric", notes: Sequence[str] = ()) -> dict[str, Any]:
    """The JSON of `sedcore steady`. Its numbers are in SI; `units` are those of the reason, which ends with `notes`."""
    judged = judge_steady(state)
    duty, density = state.duty, state.scenario.material.solids_density
    summary: dict[str, Any] = {
        "regime": state.regime,
        "admissible": state.admissible,
        "inside_limits": judged.inside_limits,
        "broken_limits": list(judged.breaches),
        "make_up_m3_s": judged.make_up,
        "reason": " ".join([reason(state, units), *notes]),
        "underflow_concentration": state.underflow_concentration,
        "overflow_concentration": state.overflow_concentration,
        "bed_level_m": state.bed_level,
        "inventory_kg": state.inventory,
        "feed_solids_kg_s": duty.feed_solids * density,
        "underflow_m3_s": duty.underflow,
        "material_label": state.scenario.material.label,
    }
    if diagnosis := diagnose(state):
        limit, pumping, feeding = diagnosis.limit, diagnosis.more_pumping, diagnosis.less_feed
        summary["limit"] = limit_summary(limit)
        summary["least_underflow_m3_s"] = pumping and pumping.underflow
        summary["most_feed_solids_kg_s"] = feeding and feeding.feed_solids * density
    return summary


def limit_summary(limit: Limit) -> dict[str, Any]:
    concentration = limit.concentration if math.isfinite(limit.concentration) else None
    return {"kind": limit.kind, "height_m": limit.height, "concentration": concentration}
