"""One scenario run many times, over a range of one input or a grid of two."""

import itertools
import math
import os
import threading
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from ...model.display import Display, pretty_unit
from ...model.errors import InputError, shorten, suggest
from ...model.quantities.concentration import Densities
from ...model.quantities.numbers import parse_number, split_number
from ...model.quantities.units import plain_unit
from ...model.scenario import Scenario
from ...simulation.simulation import Progress, simulate
from ...text.runs.events import event_phrase, limits_text
from ...text.runs.key_figures import KeyFigure, key_figures
from ...text.runs.verdict import Verdict
from ..runs.judgement import judge_run, watched_events
from ..runs.key_figures import measure
from ..runs.variables import unit_suffix, variables

if TYPE_CHECKING:
    import pandas as pd

MOST_RUNS = 2500

Status = Literal["inside", "outside", "stopped", "invalid"]


@dataclass(frozen=True)
class Axis:
    """The values that one input takes. `Axis.over` builds one."""

    path: str
    name: str
    unit: str
    numbers: list[float]

    @classmethod
    def over(
        cls, scenario: Scenario, path: str, start: object, stop: object, count: object, display: Display | None = None
    ) -> Self:
        """`count` even steps. A bare number takes the other end's unit, or else that of the scenario or `display`."""
        numeric = {key: each for key, each in variables(scenario).items() if each.number()}
        if path not in numeric:
            raise InputError.at(
                ("input",), f'The scenario has no number at "{shorten(path)}". {suggest(path, numeric)}'
            )
        variable = numeric[path]
        (low, low_unit), (high, high_unit) = _end("from", start), _end("to", stop)
        if low_unit and high_unit and plain_unit(low_unit) != plain_unit(high_unit):
            raise InputError.at(("to",), f"Give both ends in one unit, not in {low_unit} and {high_unit}.")
        if low == high:
            raise InputError.at(("to",), "The two ends are the same.")
        unit = low_unit or high_unit or (variable.number(display) or (0, ""))[1]
        numbers = np.linspace(min(low, high), max(low, high), _count(count))
        numbers = numbers.round() if type(variable.value) is int else numbers
        axis = cls(path, variable.name, unit, list(dict.fromkeys(float(f"{number:.10g}") for number in numbers)))
        axis._check_some_value_fits(scenario)
        return axis

    @property
    def label(self) -> str:
        return f"{self.name} ({pretty_unit(self.unit)})" if self.unit else self.name

    def typed(self, number: float) -> str:
        return f"{number:.10g}{unit_suffix(self.unit)}"

    def text(self, number: float) -> str:
        return f"{number:.5g} {pretty_unit(self.unit)}".strip()

    def _check_some_value_fits(self, scenario: Scenario) -> None:
        """A wrong unit is refused at once. A range that is only partly valid is run."""
        problems = []
        for index in np.linspace(0, len(self.numbers) - 1, 5).astype(int):
            try:
                scenario.replace({self.path: self.typed(self.numbers[index])})
            except InputError as error:
                problems.append(error.problems[0].message)
            else:
                return
        raise InputError.at(("from",), problems[0])


def _end(place: str, value: object) -> tuple[float, str]:
    try:
        number, unit = split_number(str(value))
    except ValueError as error:
        raise InputError.at((place,), str(error)) from None
    if abs(number) > 1e100:
        raise InputError.at((place,), f'"{value}" is too large.')
    return number, unit


def _count(value: object) -> int:
    try:
        count = parse_number(value)
    except ValueError as error:
        raise InputError.at(("count",), str(error)) from None
    if count != int(count) or not 2 <= count <= MOST_RUNS:
        raise InputError.at(("count",), f"Give a whole number from 2 to {MOST_RUNS:,}.")
    return int(count)


@dataclass(frozen=True)
class Outcome:
    """One run: whether it kept inside its limits, why not, and its key figures in SI."""

    point: list[float]
    status: Status
    reason: str = ""
    figures: dict[str, float | None] = field(default_factory=dict)
    # The run's own solids density, liquid density and widest area, which a sweep can vary and conversions need.
    scales: list[float] = field(default_factory=list)


def points(axes: Iterable[Axis]) -> list[list[float]]:
    """Every combination, with the last axis changing fastest."""
    axes = list(axes)
    if not 1 <= len(axes) <= 2 or len({axis.path for axis in axes}) < len(axes):
        raise InputError.at(("input",), "Sweep one input, or two different ones.")
    if (runs := math.prod(len(axis.numbers) for axis in axes)) > MOST_RUNS:
        raise InputError.at(("count",), f"That makes {runs:,} runs; the limit is {MOST_RUNS:,}.")
    return [list(point) for point in itertools.product(*(axis.numbers for axis in axes))]


def variant(scenario: Scenario, axes: Iterable[Axis], point: list[float]) -> Scenario:
    return scenario.replace({axis.path: axis.typed(number) for axis, number in zip(axes, point, strict=True)})


def run_point(scenario: Scenario, axes: list[Axis], point: list[float], progress: Progress | None = None) -> Outcome:
    try:
        result = simulate(variant(scenario, axes, point), progress=progress)
    except InputError as error:
        return Outcome(point, "invalid", str(error.problems[0]))
    run, figures, judged = result.scenario, measure(result), judge_run(result)
    scales = [float(run.material.solids_density), float(run.material.liquid_density), run.vessel.shape.widest_area]
    if reason := result.record.stop_reason:
        # Its peaks and final values are those of a shorter run, so only the times of its events stand.
        return Outcome(point, "stopped", reason, {key: figures[key] for key in watched_events(run)}, scales)
    has_feedwell = run.vessel.shape.feed_height is not None
    phrases = [event_phrase(key, has_feedwell) for key in judged.breaches | judged.failings]
    return Outcome(point, "inside" if judged.inside_limits else "outside", "; ".join(phrases), figures, scales)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    scenario: Scenario
    axes: list[Axis]
    outcomes: list[Outcome]

    @property
    def figures(self) -> dict[str, KeyFigure]:
        """The key figures that at least one run has."""
        present = {key for outcome in self.outcomes for key, value in outcome.figures.items() if value is not None}
        return {key: figure for key, figure in key_figures([self.scenario]).items() if key in present}

    @property
    def material_label(self) -> str:
        """A fit or a paper vouches for its own parameters, and not for a range of them."""
        varied = any(axis.path.startswith("material.") for axis in self.axes)
        return "illustrative" if varied else self.scenario.material.label

    def shown(self, key: str, units: str = "metric") -> list[float | None]:
        """One key figure for each run, in a unit system."""
        figures, display = key_figures([self.scenario]), Display.of(self.scenario, units)
        if key not in figures:
            raise InputError.at((), f'"{shorten(key)}" is not a key figure. {suggest(key, figures)}')
        return [
            figures[key].show(
                run.figures.get(key), replace(display, densities=Densities(*run.scales[:2]), area=run.scales[2])
            )
            if run.scales
            else None
            for run in self.outcomes
        ]

    def columns(self, units: str = "metric") -> dict[str, list[Any]]:
        display = Display.of(self.scenario, units)
        return {
            **{axis.label: [run.point[index] for run in self.outcomes] for index, axis in enumerate(self.axes)},
            "Status": [run.status for run in self.outcomes],
            **{figure.label(display): self.shown(key, units) for key, figure in self.figures.items()},
            "Reason": [run.reason for run in self.outcomes],
        }

    def table(self, units: str = "metric") -> "pd.DataFrame":
        """One row per run."""
        import pandas as pd

        return pd.DataFrame(self.columns(units))

    def verdict(self, units: str = "metric") -> Verdict:
        statuses = [run.status for run in self.outcomes]
        inside = statuses.count("inside")
        headline = f"{inside:,} of {len(statuses):,} runs {'stays' if inside == 1 else 'stay'} inside the limits"
        if len(self.axes) == 1 and 0 < inside < len(statuses):
            headline += f": {self._inside_ranges()}"
        details = [limits_text(self.scenario, Display.of(self.scenario, units))]
        failing = Counter(run.reason for run in self.outcomes if run.status == "inside" and run.reason)
        details += [f"In {count:,} of those that stay inside, {reason}." for reason, count in failing.items()]
        for status, words in (("stopped", "stopped early"), ("invalid", "could not be run")):
            if status in statuses:
                reason = self.outcomes[statuses.index(status)].reason
                details.append(f"{statuses.count(status):,} {words}. {reason}")
        return Verdict(f"{headline}.", " ".join(details), inside == 0)

    def _inside_ranges(self) -> str:
        [axis], ranges = self.axes, []
        for inside, group in itertools.groupby(self.outcomes, lambda run: run.status == "inside"):
            first, *rest = (run.point[0] for run in group)
            if inside:
                ranges.append(f"{first:.5g} to {axis.text(rest[-1])}" if rest else axis.text(first))
        return " and ".join(ranges[:3]) + (" and more" if len(ranges) > 3 else "")

    def __repr__(self) -> str:
        return f"<Sweep of {self.scenario.name!r}: {len(self.outcomes)} runs>"


def sweep(scenario: Scenario, *axes: Axis, workers: int | None = None, progress: Progress | None = None) -> Sweep:
    """Run every combination of the axes' values, on `workers` threads; by default one for each core."""
    grid, outcomes, ended = points(axes), [], threading.Event()

    def go_on(_: float) -> None:
        if ended.is_set():
            raise InterruptedError

    with ThreadPoolExecutor(workers or os.cpu_count()) as threads:
        try:
            for outcome in threads.map(lambda point: run_point(scenario, list(axes), point, go_on), grid):
                outcomes.append(outcome)
                if progress:
                    progress(len(outcomes) / len(grid))
        finally:
            ended.set()  # so that Ctrl+C does not wait for the runs under way
            threads.shutdown(cancel_futures=True)
    return Sweep(scenario, list(axes), outcomes)
