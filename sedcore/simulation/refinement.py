"""Runs a scenario on finer and finer grids, until its error is small enough or the next would cost too much."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain

from ..model.errors import InputError
from .borderline import borderline_layers
from .engine import Progress
from .error_estimate import estimate_error
from .notices import Imprecise, Notice, TooCloseToCall
from .plant_outcome import by_unit
from .resolution import Resolution
from .result import ErrorEstimate, Result

Runner = Callable[[Resolution, Progress | None], Result]

# Work is counted in cells times steps, so that the answer does not depend on the machine. This is about 0.3 s.
_AFFORDABLE_WORK = 1e7
# A long run may still be refined once.
_AFFORDABLE_FIRST_RUNS = 4
# On finer grids than this, a close call is too close to matter.
_MOST_CELLS_FOR_A_CALL = 1200
# A run that ends in one of these ways has no answer to refine.
_FAILURES = ("stalled", "step-limit", "unstable")

# Where the progress stands after the first run, and after its check. Each further run takes half of what is left.
_AFTER_FIRST = 0.7
_AFTER_CHECK = 0.8


def refine(run: Runner, ladder: Sequence[Resolution], progress: Progress | None = None) -> Result:
    """The run on the first of these resolutions that is good enough, with its estimated error."""
    resolution, *finer = ladder
    result = run(resolution, part_of(progress, 0.0, _AFTER_FIRST))
    if _failed(result):
        return result
    affordable = max(_AFFORDABLE_WORK, _AFFORDABLE_FIRST_RUNS * _work(result))
    check = _try(run, resolution.coarser(), part_of(progress, _AFTER_FIRST, _AFTER_CHECK))
    estimate = estimate_error(result, check) if check else None
    seconds = result.record.solve_seconds + (check.record.solve_seconds if check else 0.0)
    done = _AFTER_CHECK
    for rung in finer:
        # The steps grow about as the square root of the cells.
        if not _needs(estimate, rung) or _work(result) * (rung.cells / resolution.cells) ** 1.5 > affordable:
            break
        better = _try(run, rung, part_of(progress, done, (done + 1) / 2))
        if better is None:
            break
        estimate = estimate_error(better, result)
        result = better
        resolution = rung
        seconds += better.record.solve_seconds
        done = (done + 1) / 2
    if progress:
        progress(1.0)
    layers = [list(borderline_layers(tank)) for tank in result.tanks]
    doubts = by_unit(dict(zip(result.units, layers, strict=True))) if result.units else layers[0]
    notices = (*_cautions(result, estimate), *doubts, *result.record.notices)
    for layer in chain(*layers):
        if estimate and layer.share > estimate.share:
            estimate = replace(estimate, share=layer.share, column=layer.column)
    return replace(result, record=replace(result.record, solve_seconds=seconds, error=estimate, notices=notices))


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """The progress of one stage, which fills this span of the whole."""
    return progress and (lambda share: progress(start + (end - start) * share))


def _try(run: Runner, resolution: Resolution, progress: Progress | None) -> Result | None:
    """None if there is no answer on this grid, which may lack the steady start that another has."""
    try:
        result = run(resolution, progress)
    except InputError:
        return None
    return None if _failed(result) else result


def _failed(result: Result) -> bool:
    return bool(result.record.stop and result.record.stop.kind in _FAILURES)


def _work(result: Result) -> int:
    """For each tank, so that several are refined as far as one would be."""
    return result.record.steps * result.heights.size // len(result.tanks)


def _needs(estimate: ErrorEstimate | None, rung: Resolution) -> bool:
    if estimate is None or not estimate.is_small:
        return True
    return bool(estimate.close_calls) and rung.cells <= _MOST_CELLS_FOR_A_CALL


def _cautions(result: Result, estimate: ErrorEstimate | None) -> list[Notice]:
    if estimate is None:
        return [Imprecise(cells=result.heights.size - 1)]
    cautions: list[Notice] = []
    if estimate.close_calls:
        has_feedwell = result.scenario.vessel.shape.feed_height is not None
        cautions.append(TooCloseToCall(milestones=estimate.close_calls, has_feedwell=has_feedwell))
    if not estimate.is_small:
        cautions.append(Imprecise(cells=result.heights.size - 1, column=estimate.column, share=estimate.share))
    return cautions
