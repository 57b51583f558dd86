"""Key figures and trends under their names, in the reader's units."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ...analysis.runs.judgement import watched_events
from ...analysis.runs.key_figures import PER_DAY, PER_YEAR, SERIES_FIGURES, measure
from ...analysis.runs.readings import COLUMNS, readings
from ...language import gettext
from ...model.display import Display, Kind
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ...simulation.result import Result
from ..ranges.runs import ranged_cells
from .events import event_label

NO_VALUE = "–"


@dataclass(frozen=True)
class KeyFigure:
    name: str
    kind: Kind

    def label(self, display: Display) -> str:
        return display.label(self.name, self.kind)

    def show(self, si: float | None, display: Display) -> float | None:
        return None if si is None else float(display.show(self.kind, si))

    def text(self, si: float | None, display: Display) -> str:
        if (shown := self.show(si, display)) is not None:
            return rounded(shown)
        return gettext("never") if self.kind == "time" else NO_VALUE


def key_figures(scenarios: Iterable[Scenario]) -> dict[str, KeyFigure]:
    """The figures that runs of these scenarios can have: the times of events first."""
    times = {
        key: KeyFigure(event_label(key, scenario.vessel.shape.feed_height is not None), "time")
        for scenario in scenarios
        for key in watched_events(scenario)
    }
    gains = {
        PER_DAY: KeyFigure(gettext("Gain in a day"), "money"),
        PER_YEAR: KeyFigure(gettext("Gain in a year"), "money"),
    }
    return (
        times | {key: KeyFigure(gettext(figure.label), figure.kind) for key, figure in SERIES_FIGURES.items()} | gains
    )


def common_displays(scenarios: Sequence[Scenario], units: str) -> list[Display]:
    """A display for each, with its own densities, all in the units that suit the longest run."""
    shared = Display.of(max(scenarios, key=lambda scenario: scenario.operation.duration), units)
    return [replace(Display.of(each, units), units=shared.units, duration=shared.duration) for each in scenarios]


def key_figure_rows(results: Sequence[Result], units: str) -> list[list[str]]:
    """A row for each figure: its name and unit, then its value in each run."""
    scenarios = [result.scenario for result in results]
    displays = common_displays(scenarios, units)
    runs = [measure(result) for result in results]
    rows = []
    for key, figure in key_figures(scenarios).items():
        if any(key in run for run in runs):
            cells = [
                figure.text(run[key], display) if key in run else NO_VALUE
                for run, display in zip(runs, displays, strict=True)
            ]
            rows.append([figure.label(displays[0]), *cells])
    return rows


def ranged_figure_rows(result: Result, units: str) -> list[list[str]]:
    """The rows of one run, each value with its range if it has one."""
    rows = key_figure_rows([result], units)
    if not result.range:
        return rows
    display = Display.of(result.scenario, units)
    cells = ranged_cells(result.range, display)
    by_label = {figure.label(display): cells.get(key) for key, figure in key_figures([result.scenario]).items()}
    return [[label, by_label[label] or value] for label, value in rows]


def labelled_trends(result: Result, display: Display, columns: Iterable[str] = COLUMNS) -> dict[str, Floats]:
    """The trends of a run in the display's units, by name and unit."""
    return {display.label(each.name, each.kind): each.shown(display) for each in readings(result, columns)}
