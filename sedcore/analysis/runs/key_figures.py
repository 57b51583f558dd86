"""A run summed up in single numbers, for setting it beside other runs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.display import Display, Kind
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ...simulation.result import Result
from .judgement import events
from .readings import COLUMNS, readings

# Traces of solids below this, in SI, are far beyond any instrument's reach.
_TRACE = 1e-9


@dataclass(frozen=True)
class KeyFigure:
    """Without a kind it is a share, shown in per cent."""

    name: str
    kind: Kind | None

    def label(self, display: Display) -> str:
        return display.label(self.name, self.kind) if self.kind else f"{self.name} (%)"

    def show(self, si: float | None, display: Display) -> float | None:
        return None if si is None else float(display.show(self.kind, si)) if self.kind else 100 * si

    def text(self, si: float | None, display: Display) -> str:
        shown = self.show(si, display)
        return rounded(shown) if shown is not None else "never" if self.kind == "time" else "–"


def _last(values: Any) -> Any:
    return values[-1]


_FROM_SERIES: dict[str, tuple[KeyFigure, str, Callable[[Any], Any]]] = {
    "peak_bed_level": (KeyFigure("Highest bed level", "length"), "bed_level_m", np.max),
    "final_bed_level": (KeyFigure("Final bed level", "length"), "bed_level_m", _last),
    "peak_interface_level": (KeyFigure("Highest interface level", "length"), "interface_level_m", np.max),
    "final_interface_level": (KeyFigure("Final interface level", "length"), "interface_level_m", _last),
    "final_underflow": (KeyFigure("Final underflow", "concentration"), "underflow_concentration", _last),
    "lowest_underflow": (KeyFigure("Thinnest underflow", "concentration"), "underflow_concentration", np.min),
    "peak_overflow": (KeyFigure("Highest overflow solids", "dilute"), "overflow_concentration", np.max),
    "overflowed": (KeyFigure("Solids over the weir", "mass"), "overflowed_kg", _last),
    "fed": (KeyFigure("Solids fed", "mass"), "fed_kg", _last),
    "final_inventory": (KeyFigure("Final solids held", "mass"), "inventory_kg", _last),
    "final_water_recovery": (KeyFigure("Final water recovered", None), "water_recovery", _last),
    "peak_bed_pressure": (KeyFigure("Highest bed pressure", "pressure"), "bed_pressure_pa", np.max),
    "peak_rake_load": (KeyFigure("Highest rake load index", "index"), "rake_load", np.max),
}


def key_figures(scenarios: Iterable[Scenario]) -> dict[str, KeyFigure]:
    """The figures that runs of these scenarios can have: the times of events first."""
    watched = {key: phrase for scenario in scenarios for key, phrase in events(scenario).items()}
    times = {
        key: KeyFigure(f"{phrase.removeprefix('the ').capitalize()} at", "time") for key, phrase in watched.items()
    }
    return times | {key: figure for key, (figure, *_) in _FROM_SERIES.items()}


def measure(result: Result) -> dict[str, float | None]:
    """The key figures that mean something for this run, in SI. An event that never came has None."""
    scenario = result.scenario
    series = {column: result.series[column] for column in COLUMNS if readings(result, [column])}
    series |= {"fed_kg": result.series["fed_kg"]} if len(scenario.plan) else {}
    series |= {"overflowed_kg": result.series["overflowed_kg"]} if "overflow_concentration" in series else {}
    found = {key: result.record.milestones.get(key) for key in events(scenario)}
    for key, (_, column, pick) in _FROM_SERIES.items():
        if column in series:
            value = float(pick(series[column]))
            floor = _TRACE * (1 + result.series["inventory_kg"].max() if column.endswith("_kg") else 1)
            found[key] = None if np.isnan(value) else 0.0 if abs(value) < floor else value
    return found


def common_displays(scenarios: list[Scenario], units: str) -> list[Display]:
    """A display for each, with its own densities, all in the units that suit the longest run."""
    shared = Display.of(max(scenarios, key=lambda scenario: scenario.operation.duration), units)
    return [replace(Display.of(each, units), units=shared.units, duration=shared.duration) for each in scenarios]


def key_figure_rows(results: list[Result], units: str) -> list[list[str]]:
    """A row for each figure: its name and unit, then its value in each run."""
    scenarios, measured = [result.scenario for result in results], [measure(result) for result in results]
    runs = list(zip(measured, common_displays(scenarios, units), strict=True))
    return [
        [figure.label(runs[0][1]), *(figure.text(run[key], display) if key in run else "–" for run, display in runs)]
        for key, figure in key_figures(scenarios).items()
        if any(key in run for run in measured)
    ]


def labelled_trends(result: Result, display: Display, columns: Iterable[str] = COLUMNS) -> dict[str, Floats]:
    """The trends of a run in the display's units, by its name and unit."""
    return {f"{each.name} ({each.unit(display)})": each.shown(display) for each in readings(result, columns)}
