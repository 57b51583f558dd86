"""Inverse questions: from a wanted density, throughput or bed level to the steady state that gives it.

Values are typed with their units, as in a scenario file. What is not given comes from normal running, and the
bed limit from the scenario's own limits. The answers keep within what its pump and rake can take.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal

from ...language import gettext
from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.public import public
from ...model.scenario import Scenario
from ...model.typed_values import SteadyInputs
from ...simulation.steady.state import SteadyState, steady_state
from .capacity import WIDEST_SEARCH, Capacity, Limit, at_density, own_bed_limit
from .duties import Baseline, scaled_duty
from .ratings import NO_RATINGS, PUMP_MAXIMUM, Ratings
from .safe_side import Side, printable, printable_duty

if TYPE_CHECKING:
    from ..ranges.spread import Range

Question = Literal["pump", "throughput", "density", "bed"]
Typed = str | float | None

# A bed level counts as matched within this share of the vessel's height.
_MATCH = 2e-3
# Rounding never takes a density under this share of itself.
_LEAST_PRINTED = 0.95
# A smaller change in the pump rate is not worth a word about the water.
_NOTABLE_SHARE = 0.005


@dataclass(frozen=True)
class PrintablePoint:
    """A state's feed and pump rate in m³/s, and its volume fraction, rounded so that they work as they are printed."""

    feed_solids: float
    underflow: float
    underflow_concentration: float


@dataclass(frozen=True, eq=False)
class Answer:
    """The answer to an inverse question. It prints as its sentence.

    Attributes
    ----------
    met : bool
        Whether the target can be reached.
    state : SteadyState or None
        The answer if `met`, and otherwise the nearest state that works, if there is one.
    limit : Limit or None
        What stops the vessel from going further.
    range : Range or None
        What the material's members answer, by the keys of `summary()`. They are asked when it is first needed.
    """

    question: Question
    baseline: Baseline
    # The density or the bed level that was asked for, in SI.
    target: float | None
    met: bool
    state: SteadyState | None
    # The last duty that works before `limit` binds.
    furthest: Duty | None
    limit: Limit | None
    bed_limit: float = math.inf
    # The keywords that it was asked with.
    typed: dict[str, Typed] = field(default_factory=dict)

    @cached_property
    def range(self) -> "Range | None":
        from ..ranges.steady import answer_range

        return answer_range(self)

    @property
    def scenario(self) -> Scenario:
        return self.baseline.scenario

    @property
    def unbounded(self) -> bool:
        """Whether the search for the most throughput ended with no limit found."""
        return self.question == "throughput" and self.met and self.limit is None

    @property
    def water_gain(self) -> float:
        """How much more water than today the state recovers, in m³/s. Zero if that is slight, or the feed differs."""
        today = self.baseline.duty
        if (
            not self.state
            or not today.underflow
            or today.loop
            or not math.isclose(today.feed_solids, self.state.duty.feed_solids)
        ):
            return 0.0
        gain = today.underflow - self.state.duty.underflow
        return gain if abs(gain) >= _NOTABLE_SHARE * today.underflow else 0.0

    def printable_point(self, display: Display) -> PrintablePoint:
        assert self.state
        capacity = _capacity(self.scenario, is_rated=self.question != "bed")
        most_flow = capacity.ratings.limits.get(PUMP_MAXIMUM, math.inf)
        works = partial(capacity.without(PUMP_MAXIMUM).works_in_a_run, bed_limit=self.bed_limit)
        feed_side: Side = "down" if self.question == "throughput" else "nearest"
        duty = printable_duty(self.state.duty, display, works, feed_side, most_flow)
        density_side: Side = "up" if self.limit and self.limit.kind == PUMP_MAXIMUM else "nearest"
        density = printable(display, "concentration", self.state.underflow_concentration, density_side)
        while density > 0 and not works(at_density(duty, density)):
            if density < _LEAST_PRINTED * self.state.underflow_concentration:
                break
            density = printable(display, "concentration", density * (1 - 1e-8), "down")
        return PrintablePoint(duty.feed_solids, duty.underflow, density)

    @public
    def sentence(self, units: str = "metric") -> str:
        """The answer in words, in "metric", "us" or "model" units. Its figures work as they are printed."""
        from ...text.ranges.steady import ranged_answer_text

        return ranged_answer_text(self, units)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentences."""
        from ...text.ranges.steady import ranged_answer_summary

        return ranged_answer_summary(self, units)

    def __str__(self) -> str:
        return self.sentence()


def _capacity(scenario: Scenario, is_rated: bool) -> Capacity:
    """A measured bed is a fact, so the equipment's limits do not bound the search for it."""
    ratings = Ratings.of(scenario) if is_rated else NO_RATINGS
    return Capacity(scenario.material, scenario.vessel.shape, ratings=ratings)


class _Search:
    def __init__(self, scenario: Scenario, **typed: Typed) -> None:
        self.typed = typed
        self.given = SteadyInputs.of(**typed).in_si(scenario)
        self.baseline = Baseline(scenario)
        self.capacity = _capacity(scenario, is_rated="bed_level" not in typed)
        self.bed_limit = self.given.get("bed_limit", own_bed_limit(scenario))
        today = self.baseline.duty
        if scenario.vessel.shape.feed_height is not None and not scenario.first_feed_concentration:
            raise InputError.at(("operation", "schedule"), gettext("This question needs a row with a feed density."))
        if "feed_solids" in typed and "feed_solids" not in self.given and not today.feed_solids:
            raise InputError.at(
                ("feed_solids",), gettext("The first schedule row feeds no solids, so a value is needed.")
            )
        self.duty = self.baseline.with_feed(self.given["feed_solids"]) if "feed_solids" in self.given else today

    def required(self, key: str) -> float:
        if key not in self.given:
            raise InputError.at((key,), gettext("A value is needed."))
        return self.given[key]

    def densest(self, bed_limit: float, to_run: bool = True) -> tuple[Duty | None, Limit | None]:
        top = float(self.capacity.tables.knots[-1]) * 1.001
        return self.capacity.boundary(self.duty.thickening_to, top / WIDEST_SEARCH, top, bed_limit, to_run)

    def state(self, duty: Duty | None) -> SteadyState | None:
        return steady_state(self.baseline.scenario, duty) if duty else None


@public
def pump_for_density(
    scenario: Scenario, underflow_concentration: Typed, *, feed_solids: Typed = None, bed_limit: Typed = None
) -> Answer:
    """The pump rate that gives an underflow concentration.

    Parameters
    ----------
    scenario : Scenario
        The vessel, the material and the normal duty.
    underflow_concentration : str or float
        With its unit, such as "60 %w/w". A bare number is a volume fraction.
    feed_solids : str, optional
        With its unit, such as "800 t/h". By default, the first row's.
    bed_limit : str, optional
        The highest bed allowed, such as "3.5 m". By default, the scenario's `max_bed_level`.

    Returns
    -------
    Answer
        The pump rate is `state.duty.underflow`, in m³/s. If the density is out of reach, `met` is False.

    Examples
    --------
    >>> import sedcore
    >>> answer = sedcore.pump_for_density(sedcore.preset("tailings-steady"), "60 %w/w")
    >>> answer.met, round(3600 * answer.state.duty.underflow)
    (True, 830)
    """
    search = _Search(
        scenario, underflow_concentration=underflow_concentration, feed_solids=feed_solids, bed_limit=bed_limit
    )
    target = search.required("underflow_concentration")
    duty = search.duty.thickening_to(target)
    furthest, limit = search.densest(search.bed_limit)
    met = search.capacity.works_in_a_run(duty, search.bed_limit)
    most_flow = search.capacity.ratings.limits.get(PUMP_MAXIMUM, math.inf)
    if furthest and not met and duty.underflow > most_flow:
        # The target is too thin, and the nearest state lies at the other end.
        furthest = duty.pumping(float(most_flow))
        limit = search.capacity.rating_limit(PUMP_MAXIMUM, furthest)
    state = search.state(duty if met else furthest)
    return Answer("pump", search.baseline, target, met, state, furthest, limit, search.bed_limit, search.typed)


@public
def most_throughput(scenario: Scenario, underflow_concentration: Typed, *, bed_limit: Typed = None) -> Answer:
    """The most solids that can be fed at an underflow concentration.

    Parameters
    ----------
    scenario : Scenario
        The vessel, the material and the feed concentration.
    underflow_concentration : str or float
        With its unit, such as "57 %w/w". A bare number is a volume fraction.
    bed_limit : str, optional
        The highest bed allowed, such as "3.5 m". By default, the scenario's `max_bed_level`.

    Returns
    -------
    Answer
        The throughput is `state.duty.feed_solids`, in m³/s of solids. `limit` says what stops it there.

    Examples
    --------
    >>> import sedcore
    >>> answer = sedcore.most_throughput(sedcore.preset("tailings-steady"), "57 %w/w", bed_limit="3.5 m")
    >>> answer.sentence().partition(",")[0], answer.limit.kind
    ('At most 1357 t/h at 57.0 %w/w', 'bed limit')
    """
    search = _Search(scenario, underflow_concentration=underflow_concentration, bed_limit=bed_limit)
    target = search.required("underflow_concentration")
    duty = at_density(search.baseline.workable_duty, target)
    if scenario.vessel.shape.feed_height is not None and target <= duty.feed_concentration:
        raise InputError.at(("underflow_concentration",), gettext("This must be denser than the feed."))
    typical = float(search.capacity.tables.flux.max()) * scenario.vessel.shape.widest_area / duty.feed_solids
    furthest, limit = search.capacity.boundary(
        lambda share: scaled_duty(duty, share),
        typical / WIDEST_SEARCH,
        typical * WIDEST_SEARCH,
        search.bed_limit,
        to_run=True,
    )
    state = search.state(furthest)
    return Answer(
        "throughput", search.baseline, target, state is not None, state, furthest, limit, search.bed_limit, search.typed
    )


@public
def highest_density(scenario: Scenario, feed_solids: Typed = None, *, bed_limit: Typed = None) -> Answer:
    """The densest underflow at a throughput.

    Parameters
    ----------
    scenario : Scenario
        The vessel, the material and the normal duty.
    feed_solids : str, optional
        With its unit, such as "800 t/h". By default, the first row's.
    bed_limit : str, optional
        The highest bed allowed, such as "3.5 m". By default, the scenario's `max_bed_level`.

    Returns
    -------
    Answer
        The density is `state.underflow_concentration`, a volume fraction. `limit` says what stops it there.

    Examples
    --------
    >>> import sedcore
    >>> answer = sedcore.highest_density(sedcore.preset("tailings-steady"), "780 t/h", bed_limit="3.5 m")
    >>> round(answer.state.underflow_concentration, 3), answer.limit.kind
    (0.357, 'bed limit')
    """
    search = _Search(scenario, feed_solids=feed_solids, bed_limit=bed_limit)
    furthest, limit = search.densest(search.bed_limit)
    state = search.state(furthest)
    return Answer(
        "density", search.baseline, None, state is not None, state, furthest, limit, search.bed_limit, search.typed
    )


@public
def match_bed_level(scenario: Scenario, bed_level: Typed, *, feed_solids: Typed = None) -> Answer:
    """The steady state whose bed stands at a measured level, found by varying the pump rate.

    Parameters
    ----------
    scenario : Scenario
        Its material must compress.
    bed_level : str
        Above the outlet, with its unit, such as "3 m".
    feed_solids : str, optional
        With its unit, such as "800 t/h". By default, the first row's.

    Returns
    -------
    Answer
        It is `met` if the bed of `state` is within 0.2 % of the vessel's height from the level.

    Examples
    --------
    >>> import sedcore
    >>> print(sedcore.match_bed_level(sedcore.preset("tailings-steady"), "3.54 m"))
    A steady bed at 3.54 m means 60.0 %w/w at 800 t/h, pumping 830 m³/h.
    """
    search = _Search(scenario, bed_level=bed_level, feed_solids=feed_solids)
    height = scenario.vessel.shape.height
    target = search.required("bed_level")
    if not scenario.material.compression:
        raise InputError.at(("bed_level",), gettext("This material does not compress, so it forms no bed to match."))
    if target > height * (1 + 1e-9):
        raise InputError.at(("bed_level",), gettext("This is above the top of the vessel."))
    state = search.state(search.densest(target, to_run=False)[0])
    met = state is not None and abs(state.bed_level - target) <= _MATCH * height
    if not met:
        state = search.state(search.densest(target)[0])
    return Answer("bed", search.baseline, target, met, state, *search.densest(math.inf), typed=search.typed)
