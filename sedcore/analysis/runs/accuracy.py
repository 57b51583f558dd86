"""How far a run's key figures move on a finer grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...language import N_, gettext
from ...model.display import Kind
from ...model.errors import InputError
from ...model.operating.operation import MOST_CELLS
from ...model.public import public
from ...model.scenario import Scenario
from ...model.trends import BY_COLUMN
from ...simulation.resolution import MOST_REPORTED_VALUES, Resolution, resolution_with
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ...simulation.simulation import Progress, run_at

SETTLED_WITHIN = 0.01

# The trends that are checked, with the names of their final value and of their mean.
_CHECKED = {
    "underflow_concentration": (N_("Final underflow"), N_("Mean underflow")),
    "bed_level_m": (N_("Final bed level"), N_("Mean bed level")),
    "interface_level_m": (N_("Final interface level"), N_("Mean interface level")),
    "inventory_kg": (N_("Final solids held"), N_("Mean solids held")),
}


class _Figure(NamedTuple):
    name: str
    kind: Kind
    value: float | None
    scale: float


@dataclass(frozen=True)
class Shift:
    """One key figure on both grids, in SI; None if it never happens. `share` is its move over its own scale.

    The name is untranslated, since a job's result stores it.
    """

    name: str
    kind: Kind
    coarse: float | None
    fine: float | None
    share: float


@dataclass(frozen=True)
class AccuracyCheck:
    """How far the key figures move on a finer grid.

    Attributes
    ----------
    settled : bool
        Whether no key figure moves by more than 1 %.
    conclusion : str
        The largest move, in a sentence.
    """

    cells: int
    fine_cells: int
    shifts: tuple[Shift, ...]

    @property
    def settled(self) -> bool:
        return all(shift.share <= SETTLED_WITHIN for shift in self.shifts)

    @property
    def worst(self) -> Shift:
        return max(self.shifts, key=lambda shift: shift.share)

    @property
    def conclusion(self) -> str:
        from ...text.runs.accuracy import accuracy_conclusion

        return accuracy_conclusion(self)


def refined(scenario: Scenario, own: Resolution) -> Resolution:
    """Four times the cells at a quarter of the tolerance; twice the cells for the papers' costlier schemes."""
    scheme = scenario.solver.scheme
    room = min(MOST_CELLS, MOST_REPORTED_VALUES // scenario.operation.report_times().size - 1)
    cells = min(own.cells * (4 if scheme == "adaptive" else 2), room)
    if cells < 1.5 * own.cells:
        cause = gettext("There is no room for a finer grid. Use fewer cells or fewer reports.")
        raise InputError.at(("solver", "cells"), cause)
    order = 1 if scheme == "semi-implicit" else 2
    return Resolution(cells, max(own.tolerance / 4, 1e-9), own.time_step * (own.cells / cells) ** order)


@public
def check_accuracy(result: Result, *, progress: Progress | None = None) -> AccuracyCheck:
    """Run the scenario again on a finer grid and compare.

    Levels move as a share of the vessel's height, times of the run's length, solids lost of all the solids, and
    the rest of their own peak.

    Parameters
    ----------
    result : Result
        The run to check.
    progress : callable, optional
        Called with the share of the finer run that is done, from 0 to 1.

    Returns
    -------
    AccuracyCheck
        Whether the figures are `settled`, and the `conclusion` in a sentence.

    Raises
    ------
    InputError
        If the run has too many cells or reports for a finer grid, or an `Engine` steered it.

    Examples
    --------
    >>> import sedcore
    >>> coarse = sedcore.preset("tailings-pump-trip").replace({"solver.cells": 10})
    >>> sedcore.check_accuracy(sedcore.simulate(coarse)).settled
    False
    """
    scenario = result.scenario_to_repeat()
    finer = run_at(scenario, refined(scenario, resolution_with(scenario, result.heights.size - 1)), progress)
    shifts = []
    for coarse, fine in zip(_figures(result), _figures(finer), strict=True):
        if coarse.value is not None and fine.value is not None:
            share = abs(fine.value - coarse.value) / (fine.scale or 1.0)
            shifts.append(Shift(coarse.name, coarse.kind, coarse.value, fine.value, share))
        elif coarse.value != fine.value:
            shifts.append(Shift(coarse.name, coarse.kind, coarse.value, fine.value, 1.0))
    return AccuracyCheck(result.heights.size - 1, finer.heights.size - 1, tuple(shifts))


def _figures(result: Result) -> Iterator[_Figure]:
    series = result.series
    scenario = result.scenario
    end = float(result.times[-1])
    for column, (final_name, mean_name) in _CHECKED.items():
        if not BY_COLUMN[column].shown(scenario):
            continue
        kind = BY_COLUMN[column].kind
        values = series[column]
        scale = scenario.vessel.shape.height if kind == "length" else float(values.max())
        yield _Figure(final_name, kind, float(values[-1]), scale)
        yield _Figure(mean_name, kind, float(np.trapezoid(values, result.times)) / (end or 1.0), scale)
    if scenario.vessel.shape.feed_height is not None:
        solids = float(series["fed_kg"][-1] + series["inventory_kg"][0])
        yield _Figure(N_("Solids over the weir"), "mass", float(series["overflowed_kg"][-1]), solids)
    duration = float(scenario.operation.duration)
    milestones = result.record.milestones
    yield _Figure(N_("Bed reaches the feed at"), "time", milestones.get(BED_AT_FEED), duration)
    yield _Figure(N_("Solids overflow at"), "time", milestones.get(SOLIDS_OVERFLOW), duration)
    yield _Figure(N_("Run stops at"), "time", end if result.record.stop else None, duration)
