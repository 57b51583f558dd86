"""A scenario's own run, which can be paused, saved and resumed."""

import math
from functools import partial
from typing import Self

from ..model.public import checks_its_arguments, public
from ..model.scenario import Scenario
from . import saved_run
from .engine import Progress as Progress
from .parallel import engine_at
from .refinement import refine
from .resolution import Resolution, ladder
from .result import Result

# A run on no more cells than this is its own preview.
_PREVIEW_CELLS = 150


class Simulation:
    """A scenario's run, made in pieces. To change it as it goes, use `Engine`.

    With the default scheme, a run made in pieces equals the run made at once, bit for bit. Its error is estimated,
    and its grid refined if need be, when it reaches its end.

    Parameters
    ----------
    scenario : Scenario
        What to run.

    Examples
    --------
    >>> import sedcore
    >>> saved = sedcore.Simulation(sedcore.preset("tailings-steady")).advance(3600).to_bytes()
    >>> sedcore.Simulation.from_bytes(saved).time
    3600.0
    """

    @checks_its_arguments
    def __init__(self, scenario: Scenario) -> None:
        self._engine = engine_at(scenario, ladder(scenario)[0])
        self._refined: Result | None = None

    @property
    def scenario(self) -> Scenario:
        return self._engine.scenario

    @property
    def time(self) -> float:
        """How far the run has come, in s."""
        return self._engine.time

    @property
    def stopped(self) -> bool:
        """Whether the run has come to a point from which it cannot go on."""
        return self._engine.stopped

    @property
    def finished(self) -> bool:
        return self._engine.finished

    def advance(self, until: float = math.inf, *, progress: Progress | None = None) -> Self:
        """Go on to the time `until`, in s, or to the end.

        `progress` gets the share of the run done, and may raise to interrupt it; the run stays usable.
        """
        self._engine.advance_past(until, progress)
        if self.finished:
            self._refine(progress and (lambda _: progress(self.time / self.scenario.operation.duration)))
        return self

    def _refine(self, progress: Progress | None) -> Result:
        own = self._engine.resolution
        rungs = ladder(self.scenario)

        def run(resolution: Resolution, progress: Progress | None) -> Result:
            return self._engine.result() if resolution == own else run_at(self.scenario, resolution, progress)

        # A run that was saved on a grid of another release keeps it.
        self._refined = self._refined or refine(run, rungs if own == rungs[0] else [own], progress)
        return self._refined

    def result(self) -> Result:
        """The run so far, ending with a report of the present moment."""
        return self._refine(None) if self.finished else self._engine.result()

    def to_bytes(self) -> bytes:
        """The whole run so far, for `from_bytes`."""
        return saved_run.write(self._engine)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """A saved run, on the grid that it was saved with."""
        run = cls.__new__(cls)
        run._engine = saved_run.read(content)
        run._refined = None
        return run


@public
def simulate(scenario: Scenario, *, progress: Progress | None = None) -> Result:
    """Run a scenario to its end, or to the point where it cannot go on.

    The run's error is estimated. Unless the scenario sets its cells, its tolerance or another scheme, the grid is
    refined until that is within 1 %. If it cannot be, or a verdict is too close to call, the result has a notice.

    Parameters
    ----------
    scenario : Scenario
        What to run.
    progress : callable, optional
        Gets the share of the run done, from 0 to 1. It may raise to interrupt the run.

    Returns
    -------
    Result
        Profiles and trends at each report, in SI.

    References
    ----------
    Bürger, Karlsen and Towers (2005), A model of continuous sedimentation of flocculated suspensions in
    clarifier-thickener units. The scheme is in docs/model.md.

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady"))
    >>> round(float(result.series["bed_level_m"][-1]), 2)
    2.73
    """
    return refine(partial(run_at, scenario), ladder(scenario), progress)


def run_at(scenario: Scenario, resolution: Resolution, progress: Progress | None = None) -> Result:
    """One run, whose error is not estimated."""
    return engine_at(scenario, resolution).advance(progress=progress).result()


def preview(scenario: Scenario, *, progress: Progress | None = None) -> Result:
    """One quick run on a coarse grid."""
    first = ladder(scenario)[0]
    return run_at(scenario, first.coarser() if first.cells > _PREVIEW_CELLS else first, progress)
