"""A run that can be advanced, saved and resumed."""

import math
import time
from collections.abc import Callable
from typing import Self

import numpy as np

from ..model.duty import Duty
from ..model.errors import InputError
from ..model.operating.operation import MOST_CELLS
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..solver import arrays, driver
from ..solver.arrays import Reports, State
from ..solver.trends import BED_PRESSURE, INVENTORY, RAKE_LOAD
from . import archive
from .derived import plant_trends
from .notices import notices, stop_reason
from .result import Record, Result
from .setup import check_size, make_reports, make_setup, make_state
from .start import typed_profile
from .steady.state import settle

Progress = Callable[[float], None]

# Cell-steps between progress reports: a few hundredths of a second.
_WORK_PER_SLICE = 1_500_000
_TREND_COLUMNS = ("underflow_concentration", "overflow_concentration", "bed_level_m", "interface_level_m")


class Simulation:
    """With the default scheme, a run made in pieces equals the run made at once, bit for bit."""

    def __init__(self, scenario: Scenario) -> None:
        self._set_up(scenario)
        self._state = make_state(self._setup, self._initial_profile(), scenario)
        self._run_kernel(0.0, 0)  # reports time zero, and keeps compilation out of the timing

    def _set_up(self, scenario: Scenario, heights: Floats | None = None) -> None:
        check_size(scenario)
        self.scenario = scenario
        self.time = self._solve_seconds = 0.0
        self._setup = setup = make_setup(scenario, heights)
        self._work = arrays.make_work(setup.grid.face_areas)
        self._reports = make_reports(scenario.operation.report_times(), setup.grid.heights.size)

    @property
    def stopped(self) -> bool:
        """Whether the run has come to a point from which it cannot go on."""
        clock = self._state.clock[0]
        return bool(clock["status"] != arrays.RUNNING and self.time >= clock["time"])

    @property
    def finished(self) -> bool:
        return self.time >= self.scenario.operation.duration or self.stopped

    def advance(self, until: float = math.inf, *, progress: Progress | None = None) -> Self:
        """Go on to the time `until`, in s, or to the end.

        `progress` gets the share of the run done, and may raise to interrupt it; the run stays usable.
        """
        duration = float(self.scenario.operation.duration)
        until = min(float(until), duration)
        while self.time < until and not self.stopped:
            started = time.perf_counter()
            self._run_kernel(until, _WORK_PER_SLICE // self._state.u.size)
            self._solve_seconds += time.perf_counter() - started
            self.time = min(until, float(self._state.clock["time"][0]))
            if progress:
                progress(self.time / duration)
        return self

    def result(self) -> Result:
        """The run so far, ending with a report of the present moment."""
        reports, state, setup = self._reports_until_now(), self._state, self._setup
        series = self._series(reports)
        start, end = reports.trends[[0, -1], INVENTORY]
        fed, discharged, overflowed = reports.totals[-1]
        crossings = zip(setup.milestones, state.first_crossings.tolist(), strict=True)
        record = Record(
            steps=int(state.clock["steps"][0]),
            solve_seconds=self._solve_seconds,
            mass_balance_error=float((start + fed - discharged - overflowed - end) / (start + fed or 1.0)),
            status="stopped" if self.stopped else "finished" if self.finished else "paused",
            stop_reason=stop_reason(int(state.clock["status"][0]), setup) if self.stopped else None,
            notices=tuple(notices(self.scenario, setup, state, series["bed_level_m"], self.time)),
            milestones={name: moment for name, moment in crossings if moment <= self.time},
            row_starts=tuple(moment if moment <= self.time else None for moment in state.row_starts.tolist()),
        )
        return Result(self.scenario, setup.grid.heights, reports.profiles, series, record)

    def to_bytes(self) -> bytes:
        """The whole run so far, for `from_bytes`."""
        done = int(self._state.clock["next_report"][0])
        header = {"scenario": self.scenario.to_dict(), "time": self.time, "solve_seconds": self._solve_seconds}
        reports = {f"report_{name}": values[:done] for name, values in self._reports._asdict().items()}
        return archive.pack("run", header, {"heights": self._setup.grid.heights} | self._state._asdict() | reports)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """A saved run, on the grid that it was saved with."""
        header, saved = archive.unpack("run", content)
        run, scenario = cls.__new__(cls), Scenario.from_dict(header.get("scenario", {}))
        try:
            heights = saved["heights"].astype(float)
            if not _spans(heights, scenario.vessel.shape.height):
                raise ValueError("not a grid")
            run._set_up(scenario, heights)
            run._state = make_state(run._setup, np.zeros(heights.size), scenario)
            for name, values in zip(State._fields, run._state, strict=True):
                values[...] = saved[name].reshape(values.shape)
            clock = run._state.clock[0]
            for name, values in zip(Reports._fields, run._reports, strict=True):
                values[: clock["next_report"]] = saved[f"report_{name}"]
            run.time, run._solve_seconds = float(header["time"]), float(header["solve_seconds"])
            # The kernels index with these unchecked.
            if min(clock["next_row"], clock["next_report"], clock["makeup_spells"]) < 0:
                raise ValueError("a negative count")
        except (KeyError, ValueError, TypeError):
            raise InputError.at((), "The saved run does not match its own scenario; it is damaged.") from None
        return run

    def _initial_profile(self) -> Floats:
        setup = self._setup
        if self.scenario.operation.initial != "steady":
            return typed_profile(self.scenario, setup.grid)
        u, exists = settle(self.scenario, Duty.of_first_row(self.scenario), setup.grid, setup.controls.sharpen)
        if not exists:
            cause = "The first row has no steady state: it packs the vessel to the top. Feed less, or pump more."
            raise InputError.at(("operation", "initial"), cause)
        return u

    def _run_kernel(self, until: float, budget: int) -> None:
        self._setup.advance(self._state, self._work, self._reports, until, budget)

    def _reports_until_now(self) -> Reports:
        done = Reports(*(values[: self._state.clock["next_report"][0]] for values in self._reports))
        if done.times[-1] >= self.time:
            return done
        return Reports(*(np.concatenate(pair) for pair in zip(done, self._report_now(), strict=True)))

    def _report_now(self) -> Reports:
        setup, now = self._setup, make_reports(np.array([self.time]), self._state.u.size)
        driver.report(setup.tables, setup.grid, setup.controls, self._state, now, 0)
        return now

    def _series(self, reports: Reports) -> dict[str, Floats]:
        density, flows = float(self.scenario.material.solids_density), reports.flows
        series = {
            "time_s": reports.times,
            **{name: reports.trends[:, index] for index, name in enumerate(_TREND_COLUMNS)},
            "inventory_kg": reports.trends[:, INVENTORY] * density,
            "feed_solids_kg_s": flows["feed_solids"] * density,
            "feed_flow_m3_s": flows["feed_flow"],
            "feed_concentration": flows["feed_concentration"],
            "underflow_m3_s": flows["underflow"],
            "overflow_m3_s": np.maximum(flows["overflow"], 0.0),
            "fed_kg": reports.totals[:, arrays.FED] * density,
            "discharged_kg": reports.totals[:, arrays.DISCHARGED] * density,
            "overflowed_kg": reports.totals[:, arrays.OVERFLOWED] * density,
        }
        scenario, named = self.scenario, self.scenario.plan.names
        optional = {
            "rake_load": (scenario.material.compression, reports.trends[:, RAKE_LOAD]),
            "top_concentration": (
                named("top_concentration").any(),
                np.where(flows["top_concentration"] < 0, np.nan, flows["top_concentration"]),
            ),
            "recirculation_m3_s": (named("recirculation").any(), flows["recirculation"]),
            "flocculant_kg_kg": (scenario.uses_flocculant, flows["flocculant"]),
            "settling_factor": (scenario.varies_settling, flows["settling_factor"]),
            "underflow_settling_factor": (scenario.varies_settling, reports.outlet_factors),
        }
        series |= plant_trends(scenario, series) | {"bed_pressure_pa": reports.trends[:, BED_PRESSURE]}
        return series | {name: values for name, (applies, values) in optional.items() if applies}


def _spans(heights: Floats, top: float) -> bool:
    rising = heights.ndim == 1 and 2 < heights.size <= 2 * MOST_CELLS and (np.diff(heights) > 0).all()
    return bool(rising and heights[0] == 0 and math.isclose(heights[-1], top))


def simulate(scenario: Scenario, *, progress: Progress | None = None) -> Result:
    """Run a scenario to its end, or to the point where it cannot go on."""
    return Simulation(scenario).advance(progress=progress).result()
