"""The trends of a result or a steady state as a plant reads them, and the limits that are set on them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...language import gettext
from ...model.display import Display, Kind
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ...model.trends import BY_COLUMN, KEY_FIGURES, LIMITS, PLANT_LIMITS, SHOWN, Trend
from ...simulation.result import Result
from ...simulation.steady.state import SteadyState
from .judgement import limit_values

COLUMNS = tuple(trend.column for trend in SHOWN)
KEY_COLUMNS = tuple(trend.column for trend in KEY_FIGURES)


@dataclass(frozen=True, eq=False)
class Reading:
    """One trend over time, in the SI of a `Display`; nan means that it has no value."""

    trend: Trend
    values: Floats
    of_batch: bool

    @property
    def name(self) -> str:
        if self.of_batch and self.trend.name == "underflow_concentration":
            return gettext("At the bottom")
        return gettext(self.trend.label)

    @property
    def kind(self) -> Kind:
        return self.trend.kind

    def unit(self, display: Display) -> str:
        return display.unit(self.kind)

    def shown(self, display: Display) -> Floats:
        values = display.show(self.kind, self.values)
        # Traces of solids far below any instrument's reach read as zero.
        return np.where(np.abs(values) < max(1e-6 * np.nanmax(np.abs(values), initial=0), 1e-9), 0.0, values)

    def texts(self, display: Display) -> list[str]:
        values = self.shown(display)
        # Most values read the same as another, and wording each costs more than solving the run.
        magnitudes = np.floor(np.log10(np.abs(values), out=np.zeros_like(values), where=np.abs(values) > 0))
        last_digit = 10 ** np.minimum(magnitudes - 2, 0)
        _, firsts, places = np.unique(np.rint(values / last_digit) * last_digit, return_index=True, return_inverse=True)
        texts = [self._text(value) for value in values[firsts].tolist()]
        return [texts[place] for place in places.tolist()]

    def _text(self, value: float) -> str:
        if math.isnan(value):
            return "–"
        # A growing bed pushes the vessel's own water out, besides all of the feed's.
        return "100+" if self.trend.name == "water_recovery" and value >= 100.5 else rounded(value)


@dataclass(frozen=True)
class SetLimit:
    """One of the user's limits, in the SI of a `Display`, and when the run first broke it."""

    trend: Trend
    value: float
    crossed_at: float | None

    @property
    def name(self) -> str:
        return gettext(self.trend.label)

    @property
    def kind(self) -> Kind:
        return self.trend.kind


def readings(result: Result, columns: Iterable[str] = KEY_COLUMNS) -> list[Reading]:
    """Those of the columns that mean something for this kind of run; by default, the key figures."""
    series = {BY_COLUMN[column]: result.series[column] for column in columns if column in result.series}
    return _readings(result.scenario, series)


def steady_readings(state: SteadyState) -> list[Reading]:
    trends = [trend for trend in KEY_FIGURES if trend.key_figure == "always" and trend.present(state.moments)]
    return _readings(state.scenario, {trend: trend.of(state.moments) for trend in trends})


def _readings(scenario: Scenario, series: dict[Trend, Floats]) -> list[Reading]:
    return [
        Reading(trend, trend.for_display(values, scenario.material.densities), of_batch=not len(scenario.plan))
        for trend, values in series.items()
        if trend.shown(scenario)
    ]


def set_limits(result: Result) -> list[SetLimit]:
    """For several units, those that every unit has and that mean something against the plant's trend."""
    crossings = result.record.milestones
    values = limit_values(result.scenario)
    for tank in result.scenario.tanks if result.units else ():
        own = limit_values(tank)
        shared = [key for key in own if own[key] == values.get(key) and LIMITS[key].trend.over_units != "sum"]
        values = {key: value for key, value in values.items() if key in (*shared, *PLANT_LIMITS)}
    return [SetLimit(LIMITS[key].trend, value, crossings.get(key)) for key, value in values.items()]
