"""How far a run's key figures move on a finer grid."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...model.display import Display, Kind
from ...model.errors import InputError
from ...model.operating.operation import MOST_CELLS
from ...model.scenario import Scenario
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, MOST_REPORTED_VALUES, SOLIDS_OVERFLOW, cells_for
from ...simulation.simulation import Progress, simulate

SETTLED_WITHIN = 0.01


@dataclass(frozen=True)
class Shift:
    """One key figure on both grids, in SI; None if it never happens. `share` is its move over its own scale."""

    name: str
    kind: Kind
    coarse: float | None
    fine: float | None
    share: float


@dataclass(frozen=True)
class AccuracyCheck:
    cells: int
    fine_cells: int
    shifts: tuple[Shift, ...]

    @property
    def settled(self) -> bool:
        return all(shift.share <= SETTLED_WITHIN for shift in self.shifts)

    @property
    def conclusion(self) -> str:
        worst = max(self.shifts, key=lambda shift: shift.share)
        grids = f"From {self.cells} to {self.fine_cells} cells"
        if self.settled:
            return f"{grids}, no key figure moves by more than {100 * worst.share:.2g} %."
        return f'{grids}, "{worst.name}" moves by {100 * worst.share:.3g} %. Use more cells if that matters.'

    def table(self, display: Display) -> list[tuple[str, str, str, str]]:
        """Rows of text, under a row of headings."""

        def text(shift: Shift, value: float | None) -> str:
            return "never" if value is None else display.text(shift.kind, value, 4)

        rows = [(s.name, text(s, s.coarse), text(s, s.fine), f"{100 * s.share:.2f} %") for s in self.shifts]
        return [("Figure", f"{self.cells} cells", f"{self.fine_cells} cells", "Moves by"), *rows]


def refined(scenario: Scenario) -> Scenario:
    """Four times the cells at a quarter of the tolerance; twice the cells for the papers' costlier schemes."""
    solver, cells = scenario.solver, cells_for(scenario)
    room = min(MOST_CELLS, MOST_REPORTED_VALUES // scenario.operation.report_times().size - 1)
    fine = min(cells * (4 if solver.scheme == "adaptive" else 2), room)
    if fine < 1.5 * cells:
        raise InputError.at(("solver", "cells"), "There is no room for a finer grid. Use fewer cells or fewer reports.")
    changes: dict[str, object] = {"solver.cells": fine, "solver.tolerance": max(solver.tolerance / 4, 1e-9)}
    if solver.time_step:
        order = 1 if solver.scheme == "semi-implicit" else 2
        changes["solver.time_step"] = f"{solver.time_step * (cells / fine) ** order!r} s"
    return scenario.replace(changes)


def check_accuracy(result: Result, *, progress: Progress | None = None) -> AccuracyCheck:
    """Run the scenario again on a finer grid and compare.

    Levels move as a share of the vessel's height, times of the run's length, solids lost of all the solids, and
    the rest of their own peak.
    """
    fine = simulate(refined(result.scenario), progress=progress)
    shifts = []
    for (name, kind, coarse_value, _), (_, _, value, scale) in zip(_figures(result), _figures(fine), strict=True):
        if coarse_value is not None and value is not None:
            shifts.append(Shift(name, kind, coarse_value, value, abs(value - coarse_value) / (scale or 1.0)))
        elif coarse_value != value:
            shifts.append(Shift(name, kind, coarse_value, value, 1.0))
    return AccuracyCheck(result.heights.size - 1, fine.heights.size - 1, tuple(shifts))


def _figures(result: Result) -> Iterator[tuple[str, Kind, float | None, float]]:
    series, scenario, duration = result.series, result.scenario, float(result.scenario.operation.duration)
    height = scenario.vessel.shape.height
    trends: list[tuple[str, Kind, str]] = [
        ("underflow", "concentration", "underflow_concentration"),
        ("bed level", "length", "bed_level_m"),
        ("interface level", "length", "interface_level_m"),
        ("solids held", "mass", "inventory_kg"),
    ]
    for name, kind, column in trends:
        if column == "bed_level_m" and not scenario.material.compression:
            continue
        values = series[column]
        scale = height if kind == "length" else float(values.max())
        yield f"Final {name}", kind, float(values[-1]), scale
        yield f"Mean {name}", kind, float(np.trapezoid(values, result.times) / (result.times[-1] or 1.0)), scale
    if scenario.vessel.shape.feed_height is not None:
        solids = float(series["fed_kg"][-1] + series["inventory_kg"][0])
        yield "Solids over the weir", "mass", float(series["overflowed_kg"][-1]), solids
    yield "Bed reaches the feed at", "time", result.record.milestones.get(BED_AT_FEED), duration
    yield "Solids overflow at", "time", result.record.milestones.get(SOLIDS_OVERFLOW), duration
    yield "Run stops at", "time", float(result.times[-1]) if result.record.stop_reason else None, duration
