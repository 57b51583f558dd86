"""A run summed up in single numbers, for setting it beside other runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...language import N_
from ...model.display import Kind
from ...model.quantities.concentration import Floats
from ...simulation.result import Result
from .judgement import watched_events
from .readings import COLUMNS, readings

# Traces of solids below this, in SI, are far beyond any instrument's reach.
_TRACE = 1e-9


@dataclass(frozen=True)
class SeriesFigure:
    """One number picked from a column of the trends. Without a kind it is a share."""

    label: str
    kind: Kind | None
    column: str
    pick: Callable[[Floats], Any]


def _last(values: Floats) -> Any:
    return values[-1]


SERIES_FIGURES = {
    "peak_bed_level": SeriesFigure(N_("Highest bed level"), "length", "bed_level_m", np.max),
    "final_bed_level": SeriesFigure(N_("Final bed level"), "length", "bed_level_m", _last),
    "peak_interface_level": SeriesFigure(N_("Highest interface level"), "length", "interface_level_m", np.max),
    "final_interface_level": SeriesFigure(N_("Final interface level"), "length", "interface_level_m", _last),
    "final_underflow": SeriesFigure(N_("Final underflow"), "concentration", "underflow_concentration", _last),
    "lowest_underflow": SeriesFigure(N_("Thinnest underflow"), "concentration", "underflow_concentration", np.min),
    "peak_overflow": SeriesFigure(N_("Highest overflow solids"), "dilute", "overflow_concentration", np.max),
    "overflowed": SeriesFigure(N_("Solids over the weir"), "mass", "overflowed_kg", _last),
    "fed": SeriesFigure(N_("Solids fed"), "mass", "fed_kg", _last),
    "final_inventory": SeriesFigure(N_("Final solids held"), "mass", "inventory_kg", _last),
    "final_water_recovery": SeriesFigure(N_("Final water recovered"), None, "water_recovery", _last),
    "peak_bed_pressure": SeriesFigure(N_("Highest bed pressure"), "pressure", "bed_pressure_pa", np.max),
    "peak_rake_load": SeriesFigure(N_("Highest rake load index"), "index", "rake_load", np.max),
}


def measure(result: Result) -> dict[str, float | None]:
    """The key figures that mean something for this run, in SI. An event that never came has None."""
    found = {key: result.record.milestones.get(key) for key in watched_events(result.scenario)}
    meaningful = _meaningful_columns(result)
    for key, figure in SERIES_FIGURES.items():
        if figure.column in meaningful:
            value = float(figure.pick(result.series[figure.column]))
            floor = _TRACE * (1 + result.series["inventory_kg"].max() if figure.kind == "mass" else 1)
            found[key] = None if np.isnan(value) else 0.0 if abs(value) < floor else value
    return found


def _meaningful_columns(result: Result) -> set[str]:
    columns = {column for column in COLUMNS if readings(result, [column])}
    if len(result.scenario.plan):
        columns.add("fed_kg")
    if "overflow_concentration" in columns:
        columns.add("overflowed_kg")
    return columns
