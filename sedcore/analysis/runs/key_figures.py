"""A run summed up in single numbers, for setting it beside other runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...language import N_
from ...model.display import Kind
from ...model.quantities.concentration import Floats
from ...model.trends import BY_COLUMN
from ...simulation.result import Result
from .judgement import watched_events

# A sweep's figures for the money that a run gains against the scenario as it stands.
PER_DAY = "gain_per_day"
PER_YEAR = "gain_per_year"

# Traces of solids below this, in SI, are far beyond any instrument's reach.
_TRACE = 1e-9
# Running totals, which no chart shows, and the trend without which each means nothing.
_TOTALS = {
    "fed_kg": "feed_solids_kg_s",
    "overflowed_kg": "overflow_concentration",
    "water_recovered_m3": "overflow_concentration",
    "water_in_underflow_m3": "underflow_m3_s",
    "flocculant_used_kg": "flocculant_kg_kg",
}


@dataclass(frozen=True)
class SeriesFigure:
    """One number picked from a column of the trends."""

    label: str
    column: str
    pick: Callable[[Floats], Any]

    @property
    def kind(self) -> Kind:
        return BY_COLUMN[self.column].kind


def _last(values: Floats) -> Any:
    return values[-1]


SERIES_FIGURES = {
    "peak_bed_level": SeriesFigure(N_("Highest bed level"), "bed_level_m", np.max),
    "final_bed_level": SeriesFigure(N_("Final bed level"), "bed_level_m", _last),
    "peak_interface_level": SeriesFigure(N_("Highest interface level"), "interface_level_m", np.max),
    "final_interface_level": SeriesFigure(N_("Final interface level"), "interface_level_m", _last),
    "final_underflow": SeriesFigure(N_("Final underflow"), "underflow_concentration", _last),
    "lowest_underflow": SeriesFigure(N_("Thinnest underflow"), "underflow_concentration", np.min),
    "peak_overflow": SeriesFigure(N_("Highest overflow solids"), "overflow_concentration", np.max),
    "overflowed": SeriesFigure(N_("Solids over the weir"), "overflowed_kg", _last),
    "fed": SeriesFigure(N_("Solids fed"), "fed_kg", _last),
    "final_inventory": SeriesFigure(N_("Final solids held"), "inventory_kg", _last),
    "final_water_recovery": SeriesFigure(N_("Final water recovered"), "water_recovery", _last),
    "peak_bed_pressure": SeriesFigure(N_("Highest bed pressure"), "bed_pressure_pa", np.max),
    "peak_rake_load": SeriesFigure(N_("Highest rake load index"), "rake_load", np.max),
    "water_recovered": SeriesFigure(N_("Water recovered in all"), "water_recovered_m3", _last),
    "water_in_underflow": SeriesFigure(N_("Water in the underflow"), "water_in_underflow_m3", _last),
    "flocculant_used": SeriesFigure(N_("Flocculant used"), "flocculant_used_kg", _last),
    "lowest_mlss": SeriesFigure(N_("Lowest MLSS"), "basin_concentration", np.min),
    "peak_daily_average": SeriesFigure(N_("Highest daily average"), "daily_overflow_concentration", np.max),
    "peak_weekly_average": SeriesFigure(N_("Highest weekly average"), "weekly_overflow_concentration", np.max),
}


def measure(result: Result) -> dict[str, float | None]:
    """The key figures that mean something for this run, in SI. An event that never came has None."""
    found = {key: result.record.milestones.get(key) for key in watched_events(result.scenario)}
    for key, figure in SERIES_FIGURES.items():
        trend = BY_COLUMN[_TOTALS.get(figure.column, figure.column)]
        if {figure.column, trend.column} <= result.series.keys() and trend.shown(result.scenario):
            value = float(figure.pick(result.series[figure.column]))
            floor = _TRACE * (1 + result.series["inventory_kg"].max() if figure.kind == "mass" else 1)
            found[key] = None if np.isnan(value) else 0.0 if abs(value) < floor else value
    return found
