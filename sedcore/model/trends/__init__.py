"""The trends of a run. Each is declared once, in table.py, and all that follows from it is looked up here."""

from dataclasses import dataclass
from typing import get_args

from ..quantities.concentration import Floats
from .declaration import Limited, Moments, Trend, View
from .plant import PERMIT_WINDOWS
from .table import TABLE

__all__ = [
    "BY_COLUMN",
    "KEY_FIGURES",
    "LIMITS",
    "PERMIT_LIMITS",
    "PLANT_LIMITS",
    "RUNNING_TOTALS",
    "SHOWN",
    "TRENDS",
    "VIEWS",
    "WATCHED",
    "Moments",
    "Trend",
    "series_of",
]


@dataclass(frozen=True)
class LimitKey:
    """One key of a scenario's [limits], or a limit of its equipment."""

    trend: Trend
    declared: Limited
    is_upper: bool


def _reading_order(trend: Trend) -> tuple[int, int]:
    """Key figures first, then as the charts stand."""
    if trend.key_figure:
        return -1, 0
    return (VIEWS.index(trend.chart.view), trend.chart.panel) if trend.chart else (len(VIEWS), 0)


def _limit_keys() -> dict[str, LimitKey]:
    limited = [(trend, trend.limits) for trend in TABLE if trend.limits]
    return {
        f"{side}_{trend.name}": LimitKey(trend, declared, side == "max")
        for trend, declared in sorted(limited, key=lambda pair: pair[1].rank)
        for side in declared.sides
    }


VIEWS: tuple[View, ...] = get_args(View)
TRENDS = {trend.name: trend for trend in TABLE}
BY_COLUMN = {trend.column: trend for trend in TABLE}
WATCHED = {trend.name: trend for trend in TABLE if trend.formula is None}
SHOWN = sorted((trend for trend in TABLE if trend.label), key=_reading_order)
KEY_FIGURES = [trend for trend in SHOWN if trend.key_figure]
LIMITS = _limit_keys()
RUNNING_TOTALS = frozenset(trend.column for trend in TABLE if trend.is_total)
PLANT_LIMITS = tuple(key for key, limit in LIMITS.items() if limit.declared.of_plant)
PERMIT_LIMITS = tuple(f"max_{name}" for name in PERMIT_WINDOWS)


def series_of(run: Moments) -> dict[str, Floats]:
    return {trend.column: trend.of(run) for trend in TABLE if trend.present(run)}
