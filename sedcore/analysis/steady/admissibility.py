"""What to make of a steady state: where the solids go, what fails, and the nearest setting that works."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from ...model.duty import Duty
from ...model.sludge_words import is_sludge
from ...simulation.setup import BED_AT_FEED
from ...simulation.steady.bisection import edge
from ...simulation.steady.state import Regime, SteadyState
from ..runs.judgement import judge_steady
from .capacity import WIDEST_SEARCH, Capacity, Limit, own_bed_limit, scaled_feed

# The first three have no feed. In the next two the solids leave without forming a bed.
Balance = Literal["pumped-empty", "empty", "at-rest", "under-gel-point", "incompressible", "bed", "bed-above-feedwell"]
Standing = Regime | Literal["outside-limits", "bed-at-feedwell", "bed-at-top", "make-up"]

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


@dataclass(frozen=True)
class BrokenLimit:
    """One of the user's limits, by its key, and the value that breaks it. Both are in SI."""

    key: str
    limit: float
    value: float


@dataclass(frozen=True)
class Objections:
    """What stands against a state besides overload. `make_up` is the clear water that it needs, in m³/s.

    `off_table` names the end of the table of yield stresses that the underflow lies past.
    """

    broken_limits: tuple[BrokenLimit, ...]
    make_up: float
    off_table: Literal["thicker", "thinner"] | None = None


@dataclass(frozen=True, eq=False)
class SteadyFinding:
    """`outcome` is a Diagnosis for an overload, and otherwise says where the solids go.

    `may_return` if more pumping is a remedy, and the underflow is a sludge that may go back to the feed.
    `least_return` is then the rate that would do, in m³/s, or None if none would.
    """

    state: SteadyState
    outcome: Balance | Diagnosis
    objections: Objections
    may_return: bool = False
    least_return: float | None = None


def steady_finding(state: SteadyState) -> SteadyFinding:
    diagnosis = diagnose(state)
    finding = SteadyFinding(state, diagnosis or _balance(state), objections_to(state))
    may_return = is_sludge(state.scenario.material) and state.duty.overflow > 0 and not state.duty.loop
    if diagnosis and diagnosis.more_pumping and may_return:
        return replace(finding, may_return=True, least_return=least_return(state))
    return finding


def _balance(state: SteadyState) -> Balance:
    duty = state.duty
    if duty.feed_solids == 0 and duty.top_concentration is None:
        if duty.underflow > 0:
            return "pumped-empty"
        return "empty" if state.underflow_concentration == 0 else "at-rest"
    if state.regime == "no-bed":
        return "under-gel-point" if state.scenario.material.compression else "incompressible"
    return "bed-above-feedwell" if state.regime == "high-rate" else "bed"


def objections_to(state: SteadyState) -> Objections:
    judged = judge_steady(state)
    densities = state.scenario.material.densities
    broken = [
        BrokenLimit(key, condition.threshold(densities), state.trends[condition.trend])
        for key, condition in state.scenario.limit_conditions.items()
        if key in judged.breaches
    ]
    objections = Objections(tuple(broken), judged.make_up)
    curve = state.scenario.yield_curve
    if curve and curve.is_past(state.underflow_concentration, last_row=True):
        return replace(objections, off_table="thicker")
    if curve and curve.is_past(state.underflow_concentration, last_row=False):
        return replace(objections, off_table="thinner")
    return objections


def standing_of(state: SteadyState) -> Standing:
    """The gravest thing that can be said of a state, or else its regime."""
    judged = judge_steady(state)
    if set(judged.breaches) - {BED_AT_FEED}:
        return "outside-limits"
    if judged.breaches and state.regime != "high-rate":
        return "bed-at-feedwell" if state.grid.has_feedwell else "bed-at-top"
    return "make-up" if judged.make_up and not judged.overloaded else state.regime


def diagnose(state: SteadyState) -> Diagnosis | None:
    """None for an admissible state."""
    if state.admissible:
        return None
    duty = state.duty
    capacity = Capacity.of(state.scenario)
    limit = capacity.limit(duty)
    if limit is None:
        return None
    if duty.feed_solids == 0:  # a held top concentration has no feed to cut or to match
        return Diagnosis(limit, None, None)
    bed_limit = own_bed_limit(state.scenario)

    least = max(duty.underflow, duty.feed_solids / 2)
    most = max(duty.underflow, duty.feed_solids) * WIDEST_SEARCH
    slowest, _ = capacity.boundary(duty.pumping, most, least, bed_limit, to_run=True)
    fullest, _ = capacity.boundary(partial(scaled_feed, duty), 1 / WIDEST_SEARCH, 1.0, bed_limit, to_run=True)
    return Diagnosis(
        limit,
        more_pumping=slowest
        and duty.pumping(min(slowest.underflow * _MARGIN, state.scenario.equipment.pump.maximum or most)),
        less_feed=fullest and scaled_feed(fullest, 1 / _MARGIN),
    )


def least_return(state: SteadyState) -> float | None:
    """The least underflow that holds an overloaded clarifier whose overflow and feed concentration stay as they are."""
    duty = state.duty
    capacity = Capacity.of(state.scenario)

    def works(rate: float) -> bool:
        returning = replace(scaled_feed(duty, (duty.overflow + rate) / duty.feed_flow), underflow=rate)
        return capacity.works_in_a_run(returning, own_bed_limit(state.scenario))

    most = min(_MOST_RETURN * duty.feed_flow, state.scenario.equipment.pump.maximum or math.inf)
    if not works(most):
        return None
    least = edge(works, most, max(duty.underflow, most / WIDEST_SEARCH))[0] * _MARGIN
    return min(least, state.scenario.equipment.pump.maximum or math.inf)
