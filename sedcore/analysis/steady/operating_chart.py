"""The operating chart: the steady state of every throughput and underflow concentration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from ...language import gettext
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.steady.bisection import edge
from ...simulation.steady.state import Regime, regime_of
from .capacity import WIDEST_SEARCH, Capacity, at_density, scaled_feed
from .duties import Baseline
from .ratings import PUMP_MINIMUM, RatingKind

REGIMES: tuple[Regime, ...] = get_args(Regime)
MOST_POINTS = 300
# Capacity curves span this factor either way from today's feed.
_MOST_SHARE = 1e3


@dataclass(frozen=True, eq=False)
class OperatingChart:
    """The steady states of a grid of duties, made by `operating_chart`.

    Attributes
    ----------
    feed_solids : ndarray
        The throughput of each row, in m³/s of solids.
    concentrations : ndarray
        The underflow concentration of each column, as a volume fraction.
    regimes : ndarray of int
        0 for no bed, 1 for conventional, 2 for high-rate and 3 for overloaded.
    bed_levels : ndarray
        In m, and nan where the unit is overloaded.
    duty : Duty
        The duty whose feed each row scales.
    equipment_limits : dict
        By row and column, the first of the pump's and the rake's limits that a steady state breaks.
    """

    scenario: Scenario
    feed_solids: Floats
    concentrations: Floats
    regimes: NDArray[np.int8]
    bed_levels: Floats
    duty: Duty
    equipment_limits: dict[tuple[int, int], RatingKind]

    def summary(self) -> dict[str, Any]:
        """Plain data in SI."""
        rows, columns = map(range, self.regimes.shape)
        broken = [[self.equipment_limits.get((row, column)) for column in columns] for row in rows]
        return {
            "feed_solids_kg_s": (self.feed_solids * self.scenario.material.solids_density).tolist(),
            "underflow_concentration": self.concentrations.tolist(),
            "regime": [[REGIMES[index] for index in row] for row in self.regimes],
            "bed_level_m": [[None if math.isnan(bed) else bed for bed in row] for row in self.bed_levels.tolist()],
            **({"equipment_limit": broken} if self.scenario.equipment.limits() else {}),
        }


@public
def operating_chart(scenario: Scenario, points: int = 60) -> OperatingChart:
    """The regime and the bed level of each throughput and underflow concentration.

    The feed concentration is the first row's, and the throughput goes up to twice the first row's.

    Parameters
    ----------
    scenario : Scenario
        If its first row lacks a feed or a pump rate, a workable one is assumed.
    points : int, optional
        Along each axis, from 2 to 300.

    Returns
    -------
    OperatingChart
        `figures.operating_figure` draws it, and its `summary()` is plain data in SI.

    Examples
    --------
    >>> import sedcore
    >>> chart = sedcore.operating_chart(sedcore.preset("tailings-steady"), points=4)
    >>> chart.summary()["regime"][1]
    ['no-bed', 'conventional', 'overloaded', 'overloaded']
    """
    if not 2 <= points <= MOST_POINTS:
        cause = gettext("{number} is outside the range {least} to {most}.", number=points, least=2, most=MOST_POINTS)
        raise InputError.at(("points",), cause)
    return chart_around(Baseline(scenario), points)


def chart_around(baseline: Baseline, points: int) -> OperatingChart:
    scenario = baseline.scenario
    duty = baseline.workable_duty
    capacity = Capacity(scenario.material, scenario.vessel.shape)
    rated = Capacity.of(scenario) if scenario.equipment.limits() else capacity
    broken: dict[tuple[int, int], RatingKind] = {}
    shares = np.linspace(0, 2, points + 1)[1:]
    concentrations = np.linspace(*_span(scenario, capacity, duty), points)
    regimes = np.full((points, points), REGIMES.index("overloaded"), np.int8)
    beds = np.full((points, points), np.nan)
    for row, share in enumerate(shares.tolist()):
        fed = scaled_feed(duty, share)
        for column, u in enumerate(concentrations.tolist()):
            bed = capacity.bed_level(at_density(fed, u))
            if math.isnan(bed):
                break  # still less pumping cannot help
            regimes[row, column] = REGIMES.index(regime_of(scenario, bed, u))
            beds[row, column] = bed
            for kind in rated.broken_ratings(at_density(fed, u))[:1] if rated.ratings.limits else ():
                broken[row, column] = kind
    return OperatingChart(scenario, shares * duty.feed_solids, concentrations, regimes, beds, duty, broken)


def capacity_curves(baseline: Baseline, bed_limits: Sequence[float], points: int = 40) -> tuple[Floats, list[Floats]]:
    """Underflow concentrations, and for each bed limit the most feed solids at each; nan where there is no most."""
    scenario = baseline.scenario
    duty = baseline.workable_duty
    rated = Capacity.of(scenario)
    thinnest, densest = _span(scenario, rated.without(*rated.ratings.limits), duty)
    if rated.ratings.limits:
        # The curves end where even a small feed is too thick for the equipment.
        small_feed = partial(at_density, scaled_feed(duty, 0.01))
        last, _ = rated.without(PUMP_MINIMUM).boundary(small_feed, densest / WIDEST_SEARCH, densest)
        densest = last.underflow_concentration if last and last.underflow_concentration > 1.2 * thinnest else densest
    concentrations = np.linspace(max(thinnest, 1.05 * duty.feed_concentration), densest, points)
    curves = [np.array([most_feed(rated, duty, u, limit) for u in concentrations.tolist()]) for limit in bed_limits]
    return concentrations, [np.where((curve > 0) & (curve < math.inf), curve, math.nan) for curve in curves]


def most_feed(rated: Capacity, duty: Duty, u: float, bed_limit: float, within: float = 1e-3) -> float:
    """The most feed solids at an underflow concentration: zero if none can be held, and infinite if any can."""
    capacity = rated.without(PUMP_MINIMUM)

    def works(share: float) -> bool:
        return capacity.works(at_density(scaled_feed(duty, share), u), bed_limit)

    if works(_MOST_SHARE):
        return math.inf
    if not works(1 / _MOST_SHARE):
        return 0.0
    fed = scaled_feed(duty, edge(works, 1 / _MOST_SHARE, _MOST_SHARE, within)[0])
    return 0.0 if rated.broken_ratings(at_density(fed, u)) else fed.feed_solids


def _span(scenario: Scenario, capacity: Capacity, duty: Duty) -> tuple[float, float]:
    """Concentrations that take in the gel point, today's point and the edge of overload."""
    top = float(capacity.tables.knots[-1])
    marks = [min(duty.underflow_concentration, top)]
    for fed in (scaled_feed(duty, 0.1), scaled_feed(duty, 2)):
        densest, _ = capacity.boundary(partial(at_density, fed), top / WIDEST_SEARCH, top)
        marks += [densest.underflow_concentration] if densest else []
    return 0.8 * min(*marks, scenario.material.gel_point), min(1.1 * max(marks), top)
