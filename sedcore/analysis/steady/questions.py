"""Inverse questions: from a wanted density, throughput or bed level to the steady state that gives it.

Values are typed with their units, as in a scenario file. What is not given comes from normal running, and the
bed limit from the scenario's own limits.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.scenario import Scenario
from ...model.typed_values import SteadyInputs
from ...simulation.steady.running import normal_duty
from ...simulation.steady.state import SteadyState, steady_state
from ...simulation.steady.timers import standing_timers
from .admissibility import TIMER_NOTE, limit_summary, limit_text, objections, steady_summary
from .capacity import WIDEST_SEARCH, Capacity, Limit, at_density, own_bed_limit
from .duties import reference_duty, scaled_duty, with_feed
from .safe_side import Side, at_most, printed, printed_duty

Typed = str | float | None

# A bed level counts as matched within this share of the vessel's height.
_MATCH = 2e-3
# Rounding never takes a density under this share of itself.
_LEAST_PRINTED = 0.95


@dataclass(frozen=True, eq=False)
class Answer:
    """`state` is the answer if `met`, and otherwise the nearest state that works, if there is one.

    `limit` binds at `utmost`, the furthest duty that works. `wanted` is the density or bed level asked for, in SI.
    """

    question: Literal["pump", "throughput", "density", "bed"]
    scenario: Scenario
    wanted: float | None
    met: bool
    state: SteadyState | None
    utmost: Duty | None
    limit: Limit | None
    bed_limit: float = math.inf

    @property
    def unbounded(self) -> bool:
        """Whether the search for the most throughput ended with no limit found."""
        return self.question == "throughput" and self.met and self.limit is None

    def sentence(self, units: str = "metric") -> str:
        display = Display.of(self.scenario, units)
        cause = limit_text(self.limit, display) if self.limit else "the search ends, with no limit found"
        if self.state is None or self.utmost is None:
            return f"No steady state gives this, since {cause}."
        if self.unbounded:
            asked = display.text("concentration", self.wanted or 0)
            return f"The model finds no limit to the throughput at {asked}: the pump alone carries that down."
        feed, density, pump = self.figures(display)
        level = self.state.bed_level
        bed = f", with the bed at {display.text('length', level)}" if level > 0 else ", with no bed"
        if self.state.regime == "high-rate":
            bed += ", above the feedwell"
        utmost = at_most(display, "concentration", self.utmost.feed_solids / self.utmost.underflow)
        if self.question == "throughput":
            text = f"At most {feed} at {density}, pumping {pump}{bed}. Beyond that, {cause}."
        elif self.question == "density":
            text = f"At most {density} at {feed}, pumping {pump}{bed}. Beyond that, {cause}."
        elif not self.met:
            asked = display.text("length" if self.question == "bed" else "concentration", self.wanted or 0)
            refusal = f"No steady bed stands at {asked}" if self.question == "bed" else f"{asked} is out of reach"
            text = f"{refusal} at {feed}. The nearest is {density}, pumping {pump}{bed}."
            text += f" Beyond {'that' if utmost == density else utmost}, {cause}."
        elif self.question == "pump":
            water = self._water(self.state.duty, display)
            text = f"Pump {pump} for {density} at {feed}{bed}.{water} Beyond {utmost}, {cause}."
        else:
            text = f"A steady bed at {display.text('length', level)} means {density} at {feed}, pumping {pump}."
        return " ".join([text, *objections(self.state, display)])

    def figures(self, display: Display) -> tuple[str, str, str]:
        """The feed, the density and the pump rate of `state`, rounded so that they work as they are printed."""
        assert self.state
        capacity = Capacity(self.scenario.material, self.scenario.vessel.shape)
        feed_side: Side = "down" if self.question == "throughput" else "nearest"
        duty = printed_duty(self.state.duty, display, partial(capacity.runs, bed_limit=self.bed_limit), feed_side)
        density = printed(display, "concentration", self.state.underflow_concentration, "nearest")
        while density > 0 and not capacity.runs(at_density(duty, density), self.bed_limit):
            if density < _LEAST_PRINTED * self.state.underflow_concentration:
                break
            density = printed(display, "concentration", density * (1 - 1e-8), "down")
        return (
            display.text("solids_rate", duty.feed_solids),
            display.text("concentration", density),
            display.text("flow", duty.underflow),
        )

    def _water(self, duty: Duty, display: Display) -> str:
        today = normal_duty(self.scenario)
        saved = today.underflow - duty.underflow
        same_feed = math.isclose(today.feed_solids, duty.feed_solids)
        if not same_feed or not today.underflow or abs(saved) < 0.005 * today.underflow:
            return ""
        return f" That recovers {display.text('flow', abs(saved))} {'more' if saved > 0 else 'less'} water than now."

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentences."""
        return {
            "answer": " ".join([self.sentence(units), *[TIMER_NOTE] * bool(standing_timers(self.scenario))]),
            "met": self.met,
            "limit": self.limit and limit_summary(self.limit),
            "state": self.state and steady_summary(self.state, units),
        }

    def __str__(self) -> str:
        return self.sentence()


def reach_text(throughput: Answer | None, density: Answer | None, display: Display) -> str:
    """The answers of `most_throughput` and `highest_density`, in one sentence."""
    clauses = []
    for answer, wording in ((throughput, "take {feed} at {density}"), (density, "reach {density} at {feed}")):
        if answer and answer.state and not answer.unbounded:
            feed, reached, _ = answer.figures(display)
            clauses.append(wording.format(feed=feed, density=reached))
    return f"It can {', or '.join(clauses)}." if clauses else "No steady state meets these targets."


class _Search:
    def __init__(self, scenario: Scenario, **typed: Typed) -> None:
        self.scenario, self.given = scenario, SteadyInputs.of(**typed).in_si(scenario)
        self.capacity = Capacity(scenario.material, scenario.vessel.shape)
        self.bed_limit = self.given.get("bed_limit", own_bed_limit(scenario))
        today = normal_duty(scenario)
        if scenario.vessel.shape.feed_height is not None and not scenario.plan.first_positive("feed_concentration"):
            raise InputError.at(("operation", "schedule"), "This question needs a row with a feed density.")
        if "feed_solids" in typed and "feed_solids" not in self.given and not today.feed_solids:
            raise InputError.at(("feed_solids",), "The first schedule row feeds no solids, so a value is needed.")
        self.duty = with_feed(scenario, self.given["feed_solids"]) if "feed_solids" in self.given else today

    def need(self, key: str) -> float:
        if key not in self.given:
            raise InputError.at((key,), "A value is needed.")
        return self.given[key]

    def densest(self, bed_limit: float, to_run: bool = True) -> tuple[Duty | None, Limit | None]:
        top = float(self.capacity.tables.knots[-1]) * 1.001
        return self.capacity.boundary(lambda u: at_density(self.duty, u), top / WIDEST_SEARCH, top, bed_limit, to_run)

    def state(self, duty: Duty | None) -> SteadyState | None:
        return steady_state(self.scenario, duty) if duty else None


def pump_for_density(
    scenario: Scenario, underflow_concentration: Typed, *, feed_solids: Typed = None, bed_limit: Typed = None
) -> Answer:
    """The pump rate that gives an underflow concentration, such as "60 %w/w"."""
    search = _Search(
        scenario, underflow_concentration=underflow_concentration, feed_solids=feed_solids, bed_limit=bed_limit
    )
    wanted = search.need("underflow_concentration")
    duty, (utmost, limit) = at_density(search.duty, wanted), search.densest(search.bed_limit)
    met = search.capacity.runs(duty, search.bed_limit)
    return Answer("pump", scenario, wanted, met, search.state(duty if met else utmost), utmost, limit, search.bed_limit)


def most_throughput(scenario: Scenario, underflow_concentration: Typed, *, bed_limit: Typed = None) -> Answer:
    """The most solids that can be fed at an underflow concentration, with the bed under a limit such as "3.5 m"."""
    search = _Search(scenario, underflow_concentration=underflow_concentration, bed_limit=bed_limit)
    wanted = search.need("underflow_concentration")
    duty = at_density(reference_duty(scenario), wanted)
    if scenario.vessel.shape.feed_height is not None and wanted <= duty.feed_concentration:
        raise InputError.at(("underflow_concentration",), "This must be denser than the feed.")
    typical = float(search.capacity.tables.flux.max()) * scenario.vessel.shape.widest_area / duty.feed_solids
    utmost, limit = search.capacity.boundary(
        lambda share: scaled_duty(duty, share),
        typical / WIDEST_SEARCH,
        typical * WIDEST_SEARCH,
        search.bed_limit,
        to_run=True,
    )
    return Answer(
        "throughput", scenario, wanted, utmost is not None, search.state(utmost), utmost, limit, search.bed_limit
    )


def highest_density(scenario: Scenario, feed_solids: Typed = None, *, bed_limit: Typed = None) -> Answer:
    """The densest underflow at a throughput, such as "800 t/h"."""
    search = _Search(scenario, feed_solids=feed_solids, bed_limit=bed_limit)
    utmost, limit = search.densest(search.bed_limit)
    return Answer("density", scenario, None, utmost is not None, search.state(utmost), utmost, limit, search.bed_limit)


def match_bed_level(scenario: Scenario, bed_level: Typed, *, feed_solids: Typed = None) -> Answer:
    """The steady state whose bed stands at a measured level, found by varying the pump rate."""
    search, height = _Search(scenario, bed_level=bed_level, feed_solids=feed_solids), scenario.vessel.shape.height
    wanted = search.need("bed_level")
    if not scenario.material.compression:
        raise InputError.at(("bed_level",), "This material does not compress, so it forms no bed to match.")
    if wanted > height * (1 + 1e-9):
        raise InputError.at(("bed_level",), "This is above the top of the vessel.")
    state = search.state(search.densest(wanted, to_run=False)[0])
    met = state is not None and abs(state.bed_level - wanted) <= _MATCH * height
    if not met:
        state = search.state(search.densest(wanted)[0])
    return Answer("bed", scenario, wanted, met, state, *search.densest(math.inf))
