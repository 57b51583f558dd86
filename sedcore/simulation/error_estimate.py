"""A run's error, estimated from its distance to the same run on a coarser grid.

The distance is scaled as if the error fell with the cell size. The underflow's is taken to fall only with its root, as
it does where a smeared front meets the outlet. Concentrations count against their peak at the outlet or the weir,
levels against the vessel's height, times against the run, and the rest against their own peaks.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..model.quantities.concentration import Floats
from ..model.trends import LIMITS, PLANT_LIMITS, WATCHED
from .result import ErrorEstimate, Result
from .setup import BED_AT_FEED, SOLIDS_OVERFLOW, overflow_threshold

# The key under which a run that stops on one grid, and not on the other, is too close to call.
STOPS = "stops"

_LEVELS = ("bed_level_m", "interface_level_m")
_CONCENTRATIONS = ("underflow_concentration", "overflow_concentration")
_CHECKED = (*_CONCENTRATIONS, *_LEVELS, "inventory_kg", "bed_pressure_pa")
# A front may be this share of the run early or late. Otherwise every jump would count as an error of its full size.
FRONT_SHIFT = 0.005
_SAFETY = 1.25
# A level converges a little more slowly than the cells shrink.
_FURTHER_SAFETY_OF_LEVELS = 1.2
# A bed rests if it has stayed within a cell for this share of the run.
_REST = 0.1
# No trend is trusted to be nearer to a limit than this share of it.
_LEAST_DOUBT = 1e-3


def estimate_error(fine: Result, coarse: Result) -> ErrorEstimate:
    comparison = _Comparison(fine, coarse)
    if fine.units:
        estimates = [estimate_error(*pair) for pair in zip(fine.tanks, coarse.tanks, strict=True)]
        calls = [key for each in estimates for key in each.close_calls]
        calls += [key for key in comparison.close_calls() if key in PLANT_LIMITS]
        return replace(max(estimates, key=lambda each: each.share), close_calls=tuple(dict.fromkeys(calls)))
    shares = {column: comparison.error(column) for column in _CHECKED}
    shares["time_s"] = comparison.error_of_times()
    worst = max(shares, key=shares.__getitem__)
    return ErrorEstimate(float(shares[worst]), worst, tuple(comparison.close_calls()))


class _Comparison:
    """One run on two grids. Errors are those of the finer."""

    def __init__(self, fine: Result, coarse: Result) -> None:
        self.fine = fine
        self.coarse = coarse
        self.scenario = fine.scenario
        ratio = max((fine.heights.size - 1) / (coarse.heights.size - 1), 1.5)
        # What the runs' distance is multiplied by, if the error falls as the cell size does, or as its square root.
        self.first_order = _SAFETY / (ratio - 1)
        self.half_order = 1 / (math.sqrt(ratio) - 1)
        self.half_cell = float(np.diff(fine.heights).max() / 2)
        # A run that stops ends with a report of its own moment.
        stopped = bool(fine.record.stop or coarse.record.stop)
        self.reports = max(min(fine.times.size, coarse.times.size) - stopped, 1)
        self.reach = round(FRONT_SHIFT * (ratio - 1) / 2 * (self.reports - 1))

    def error(self, column: str) -> float:
        """As a share of the trend's peak. Levels count against the height, and the overflow against the underflow."""
        if column not in self.fine.series:
            return 0.0
        distance = self._distance(column)
        if column in _LEVELS:
            # Within two cells, the runs differ by where their grids put a surface. Beyond, a front is smeared.
            coarse_cells = 2 * float(np.diff(self.coarse.heights).max())
            smeared = self.half_order * (distance - coarse_cells)
            sharp = _FURTHER_SAFETY_OF_LEVELS * self.first_order * distance
            return max(sharp, smeared, self.half_cell) / float(self.fine.heights[-1])
        if column in _CONCENTRATIONS:
            peak = max(self.fine.series[each].max() for each in _CONCENTRATIONS if each in self.fine.series)
            # A smeared front that meets the outlet leaves a dip or a peak there, which sharpens slowly.
            factor = self.half_order if column == "underflow_concentration" else self.first_order
            return factor * distance / (float(peak) or 1.0)
        least = _SAFETY * self._inventory_step(self._resting()) if column == "inventory_kg" else 0.0
        return max(self.first_order * distance, least) / (float(self.fine.series[column].max()) or 1.0)

    def error_of_times(self) -> float:
        """Of the milestones and of any stop, as a share of the run."""
        fine, coarse = self.fine.record, self.coarse.record
        shifts = [abs(time - coarse.milestones.get(key, time)) for key, time in fine.milestones.items()]
        if fine.stop and coarse.stop:
            shifts.append(abs(self.fine.times[-1] - self.coarse.times[-1]))
        return self.first_order * max(shifts, default=0.0) / float(self.fine.times[-1] or 1.0)

    def _distance(self, column: str) -> float:
        """The furthest that the fine trend strays from all that the coarse one is near the same moment."""
        fine = self.fine.series[column][: self.reports]
        coarse = self.coarse.series[column][: self.reports]
        least, greatest = extremes_nearby(coarse, self.reach)
        # What a unit does while it is out of service is held to nothing.
        counts = self.fine.series.get("in_service", np.ones(fine.size))[: self.reports] > 0
        return float(np.maximum(least - fine, fine - greatest).max(where=counts, initial=0.0))

    def _resting(self) -> NDArray[np.bool_]:
        """Where a bed moves from cell to cell, two grids cannot go on agreeing by chance."""
        levels = self.fine.series["bed_level_m"]
        earlier = np.maximum(np.arange(levels.size) - math.ceil(_REST * levels.size), 0)
        resting: NDArray[np.bool_] = np.abs(levels - levels[earlier]) < 2 * self.half_cell
        resting[earlier == 0] &= self.scenario.operation.initial == "steady"
        return resting

    def _inventory_step(self, at: NDArray[np.bool_] | bool = True) -> float:
        """The most solids in half a cell of the bed's surface, which two grids may happen to misplace alike."""
        run = self.fine
        levels = run.series["bed_level_m"]
        reports = np.flatnonzero(at & (levels > 0) & (levels < run.heights[-3]))
        surface = np.searchsorted(run.heights, levels[reports])
        jumps = run.concentration[reports, surface - 1] - run.concentration[reports, surface + 2]
        areas = self.scenario.vessel.shape.area_at(levels[reports])
        volumes = areas * (run.heights[surface] - run.heights[surface - 1]) / 2
        return float((jumps * volumes).max(initial=0.0) * self.scenario.material.solids_density)

    def close_calls(self) -> Iterator[str]:
        """The milestones that the exact run may reach although this one does not, or the other way round."""
        if bool(self.fine.record.stop) != bool(self.coarse.record.stop):
            yield STOPS
            return
        shape = self.scenario.vessel.shape
        near = {key: self._near_limit(key) for key in self.scenario.limits.conditions()}
        if self.scenario.material.compression and len(self.scenario.plan):
            near[BED_AT_FEED] = self._near_feed(shape.feed_height or shape.height)
        if shape.feed_height is not None and len(self.scenario.plan):
            near[SOLIDS_OVERFLOW] = self._near_overflow()
        for key, is_near in near.items():
            if is_near or (key in self.fine.record.milestones) != (key in self.coarse.record.milestones):
                yield key

    def _doubt(self, fine: float, coarse: float, least: float = 0.0) -> float:
        return max(self.first_order * abs(fine - coarse), least)

    def _near_limit(self, key: str) -> bool:
        limit = LIMITS[key]
        column = limit.trend.column
        if column not in self.fine.series or np.isnan(self.fine.series[column]).all():
            return False
        threshold = self.scenario.limits.conditions()[key].threshold(self.scenario.material.densities)
        extreme = np.nanmax if limit.is_upper else np.nanmin
        fine, coarse = (float(extreme(run.series[column])) for run in (self.fine, self.coarse))
        least = self._inventory_step() if column == WATCHED["inventory"].column else _LEAST_DOUBT * threshold
        return abs(fine - threshold) < self._doubt(fine, coarse, self.half_cell if column in _LEVELS else least)

    def _near_feed(self, height: float) -> bool:
        fine, coarse = (run.series["bed_level_m"] for run in (self.fine, self.coarse))
        near = abs(fine.max() - height) < self._doubt(fine.max(), coarse.max()) + 2 * self.half_cell
        if not near or BED_AT_FEED not in self.fine.record.milestones:
            return bool(near)
        # A thin feed holds a rising bed at its own level, so what shows a clear crossing is the time spent there.
        fine_stay, coarse_stay = (_reports_at(run, height) for run in (self.fine, self.coarse))
        return fine_stay <= 1 + self._doubt(fine_stay, coarse_stay, FRONT_SHIFT * self.reports)

    def _near_overflow(self) -> bool:
        if SOLIDS_OVERFLOW in self.fine.record.milestones:
            fine, coarse = (float(run.series["overflowed_kg"][-1]) for run in (self.fine, self.coarse))
            is_at_the_end = self.fine.record.milestones[SOLIDS_OVERFLOW] > (1 - FRONT_SHIFT) * self.fine.times[-1]
            return bool(is_at_the_end or fine < self._doubt(fine, coarse))
        fine, coarse = (clear_depth(run) for run in (self.fine, self.coarse))
        return fine < self._doubt(fine, coarse, self.half_cell)


def extremes_nearby(values: Floats, reach: int) -> tuple[Floats, Floats]:
    """scipy.ndimage has these filters, but importing it would slow every command."""
    nearby = values.take(np.arange(values.size) + np.arange(-reach, reach + 1)[:, None], mode="clip")
    return nearby.min(axis=0), nearby.max(axis=0)


def _reports_at(run: Result, height: float) -> int:
    """How many reports have the bed in the cell at this height, or higher."""
    node = int(np.abs(run.heights - height).argmin())
    return int((run.series["bed_level_m"] >= (run.heights[node] + run.heights[node - 1]) / 2).sum())


def clear_depth(run: Result, reports: slice = slice(None)) -> float:
    """The least depth under the weir, while it flows, that is clear enough not to count as overflowing."""
    flowing = run.series["overflow_m3_s"][reports] > 0
    thickest: Floats = run.concentration[reports].max(axis=0, where=flowing[:, None], initial=0.0)
    cloudy = run.heights[thickest >= overflow_threshold(run.scenario)]
    return float(run.heights[-1] - cloudy.max(initial=0.0))
