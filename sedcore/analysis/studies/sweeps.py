"""One scenario run many times, over a range of one input or a grid of two."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING, Literal

import numpy as np

from ...model.errors import InputError
from ...model.public import public
from ...model.scenario import Scenario
from ...simulation.notices import Stop, Worded
from ...simulation.result import Result
from ...simulation.simulation import Progress, simulate
from ..runs.judgement import judge_run, watched_events
from ..runs.key_figures import PER_DAY, PER_YEAR, measure
from ..runs.worth import has_usage, worth
from .axes import Axis, plan_at, points, variant
from .trials import RATE_KEYS, Rows, Trials, keeps_tuning

if TYPE_CHECKING:
    import pandas as pd

    from ...text.runs.key_figures import KeyFigure
    from ...text.runs.verdict import Verdict

Status = Literal["inside", "outside", "stopped", "invalid"]


@dataclass(frozen=True)
class Outcome:
    """One run: whether it kept inside its limits, and its key figures in SI."""

    point: list[float]
    status: Status
    # The limits that it crossed, in order of time, and then the way in which it stopped thickening.
    events: list[str] = field(default_factory=list)
    stop: Stop | Worded | None = None
    # The input error for which it could not be run.
    problem: str = ""
    figures: dict[str, float | None] = field(default_factory=dict)
    # The run's own solids density, liquid density and widest area, which a sweep can vary and conversions need.
    scales: list[float] = field(default_factory=list)
    # Whether its status is too close to call, or a trend may be over 1 % off.
    in_doubt: bool = False


class PointRunner:
    """Runs the points of one sweep, on any thread.

    Where the sweep varies only rates after the first row, the points share the run up to there. Any other input changes
    the run from its start, so each point is then a scenario of its own.
    """

    def __init__(self, scenario: Scenario, axes: list[Axis], progress: Progress | None = None) -> None:
        self._scenario = scenario
        self._axes = axes
        self._changing = _changing_rates(axes)
        self._trials = None
        self._baseline = None
        if scenario.prices.given:
            with suppress(InputError):
                self._baseline = simulate(scenario, progress=progress)
        if self._changing and keeps_tuning(scenario, self._changing):
            # If the scenario cannot be run, each point will say why.
            with suppress(InputError):
                self._trials = Trials(scenario, self._changing, progress)

    def run(self, point: list[float], progress: Progress | None = None) -> Outcome:
        if self._trials and (plan := plan_at(self._scenario, self._axes, point)):
            return _outcome(
                point, self._trials.run({key: plan.columns[key] for key in self._changing}, progress), self._baseline
            )
        try:
            return _outcome(
                point, simulate(variant(self._scenario, self._axes, point), progress=progress), self._baseline
            )
        except InputError as error:
            return Outcome(point, "invalid", problem=error.problems[0].message)


def _changing_rates(axes: list[Axis]) -> dict[str, Rows]:
    """The rows that are swept, by key; none unless each axis is a rate after the first row."""
    rows: dict[str, list[int]] = {}
    for axis in axes:
        if not axis.cell or axis.cell.row == 0 or axis.cell.key not in RATE_KEYS:
            return {}
        rows.setdefault(axis.cell.key, []).append(axis.cell.row)
    return {key: np.array(indices) for key, indices in rows.items()}


def _outcome(point: list[float], result: Result, baseline: Result | None) -> Outcome:
    material = result.scenario.material
    scales = [float(material.solids_density), float(material.liquid_density), result.scenario.vessel.shape.widest_area]
    figures = measure(result)
    if result.record.stop:
        # Its peaks and final values are those of a shorter run, so only the times of its events stand.
        times = {key: figures[key] for key in watched_events(result.scenario)}
        return Outcome(point, "stopped", stop=result.record.stop, figures=times, scales=scales)
    if baseline and has_usage(baseline):
        gain = worth(result, baseline)
        figures |= {PER_DAY: gain.per_day, PER_YEAR: gain.per_year}
    judged = judge_run(result)
    status: Status = "inside" if judged.inside_limits else "outside"
    events = [*judged.breaches, *judged.failings]
    return Outcome(point, status, events, figures=figures, scales=scales, in_doubt=bool(result.record.cautions))


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The runs of a `sweep`, each with its status and its key figures.

    Attributes
    ----------
    figures : dict
        The key figures that at least one run has, by the key that `figures.sweep_figure` takes.

    Examples
    --------
    >>> import sedcore
    >>> plant = sedcore.preset("tailings-steady").replace({"solver.cells": 30})
    >>> done = sedcore.sweep(plant, sedcore.Axis.over(plant, "operation.schedule.0.underflow", 900, 1000, 2))
    >>> "peak_bed_level" in done.figures
    True
    """

    scenario: Scenario
    axes: list[Axis]
    outcomes: list[Outcome]

    @property
    def figures(self) -> "dict[str, KeyFigure]":
        from ...text.studies.sweeps import figures_of

        return figures_of(self)

    def table(self, units: str = "metric") -> "pd.DataFrame":
        """One row per run: its inputs, status, key figures and reason, in "metric", "us" or "model" units."""
        from ...text.studies.sweeps import sweep_table

        return sweep_table(self, units)

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """How many runs stay inside the limits, and for one input which, in "metric", "us" or "model" units."""
        from ...text.studies.sweeps import sweep_verdict

        return sweep_verdict(self, units)

    @property
    def material_label(self) -> str:
        """A fit or a paper vouches for its own parameters, and not for a range of them."""
        varied = any(axis.path.startswith("material.") for axis in self.axes)
        return "illustrative" if varied else self.scenario.material.label

    def with_status(self, status: Status) -> list[Outcome]:
        return [run for run in self.outcomes if run.status == status]

    def inside_ranges(self) -> list[tuple[float, float]]:
        """The first and last value of each stretch of runs inside the limits, in a sweep of one input."""
        groups = groupby(self.outcomes, lambda run: run.status == "inside")
        stretches = [list(runs) for inside, runs in groups if inside]
        return [(runs[0].point[0], runs[-1].point[0]) for runs in stretches]

    def __repr__(self) -> str:
        return f"<Sweep of {self.scenario.name!r}: {len(self.outcomes)} runs>"  # untranslated: for programmers


@public
def sweep(scenario: Scenario, *axes: Axis, workers: int | None = None, progress: Progress | None = None) -> Sweep:
    """Run a scenario for each value of one input, or for each pair of values of two.

    Parameters
    ----------
    scenario : Scenario
        What the runs have in common.
    *axes : Axis
        One or two, from `Axis.over`, which together make at most 2,500 runs.
    workers : int, optional
        The number of threads. By default there is one for each core.
    progress : callable, optional
        Called after each run with the share that is done, from 0 to 1.

    Returns
    -------
    Sweep
        Every run, even one that stops early or whose values are invalid.

    Examples
    --------
    >>> import sedcore
    >>> plant = sedcore.preset("tailings-steady").replace({"solver.cells": 30})
    >>> pump = sedcore.Axis.over(plant, "operation.schedule.0.underflow", "300 m3/h", "900 m3/h", 2)
    >>> sedcore.sweep(plant, pump).table()["Status"].tolist()
    ['outside', 'inside']
    """
    grid = points(axes)
    runner = PointRunner(scenario, list(axes))
    outcomes = []
    ended = threading.Event()

    def go_on(_: float) -> None:
        if ended.is_set():
            raise InterruptedError

    with ThreadPoolExecutor(workers or os.cpu_count()) as threads:
        try:
            for outcome in threads.map(lambda point: runner.run(point, go_on), grid):
                outcomes.append(outcome)
                if progress:
                    progress(len(outcomes) / len(grid))
        finally:
            ended.set()  # so that Ctrl+C does not wait for the runs under way
            threads.shutdown(cancel_futures=True)
    return Sweep(scenario, list(axes), outcomes)
