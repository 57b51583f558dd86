"""The numeric engine: a scenario, compiled once, that is then steered with numbers."""

import copy
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..language import gettext, paragraph
from ..model.duty import Duty
from ..model.errors import InputError, shorten, suggest
from ..model.materials.material import Material
from ..model.operating.control import LOOPS
from ..model.operating.plan import Plan
from ..model.plant.parts import UnitPart
from ..model.public import checks_its_arguments
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..model.trends import BY_COLUMN, Moments, series_of
from ..solver import arrays, driver, timeline
from ..solver.arrays import State
from ..solver.direct import Direct
from ..solver.tables import scaled, tabulate
from ..solver.trends import INVENTORY
from .equipment_watch import range_crossings
from .history import History, joined, make_reports
from .inputs import change_of, finite_number, in_solver_units
from .outcome import moments_of, result_of
from .rake import torque_per_stress
from .resolution import Resolution, fixed_resolution
from .result import Result
from .setup import check_size, first_step, make_setup, make_state, schedule_rows, start_dosing
from .start import typed_profile
from .steady.settling import settle

Progress = Callable[[float], None]

# Cell-steps between progress reports: a few hundredths of a second.
_WORK_PER_SLICE = 1_500_000

_ADVANCE = Direct(driver.advance)
_REPORT = Direct(driver.report)
_STEER = Direct(timeline.steer)


class Engine:
    """A run that a program steers with numbers, between any two moments.

    The scenario is read once. After that no call parses, validates or sets up a scenario, and `advance` releases the
    GIL, so copies can run in threads. The scenario's own schedule and loops go on acting.

    Parameters
    ----------
    scenario : Scenario
        The vessel, the material, the start, the schedule and the duration.

    Attributes
    ----------
    time : float
        The present moment, in s.

    Examples
    --------
    >>> import sedcore
    >>> engine = sedcore.Engine(sedcore.preset("tailings-steady"))
    >>> stopped = engine.copy().set_inputs(underflow=0.0).advance(3600)
    >>> round(engine.read("bed_level_m"), 1), round(stopped.read("bed_level_m"), 1)
    (2.7, 3.5)
    """

    @checks_its_arguments
    def __init__(self, scenario: Scenario) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError.at((), gettext("Expected a Scenario, such as one from sedcore.load or sedcore.preset."))
        self._start(scenario, fixed_resolution(scenario))

    @classmethod
    def at(cls, scenario: Scenario, resolution: Resolution, part: UnitPart | None = None) -> Self:
        """With these cells and this tolerance, in place of the scenario's. `part` is its place among several units."""
        engine = cls.__new__(cls)
        engine._start(scenario, resolution, part)
        return engine

    def _start(self, scenario: Scenario, resolution: Resolution, part: UnitPart | None = None) -> None:
        self._compile(scenario, resolution, None, part)
        if scenario.operation.initial != "steady":
            self.state.u[:] = typed_profile(scenario, self.setup.grid)
        elif not part or part.shares[0]:
            self.state.u[:] = self._steady_profile(Duty.of_first_row(scenario))
        self._begin()

    @classmethod
    def on_grid(cls, scenario: Scenario, resolution: Resolution, heights: Floats, part: UnitPart | None) -> Self:
        """Empty and not begun, for a saved run to be put into."""
        engine = cls.__new__(cls)
        engine._compile(scenario, resolution, heights, part)
        return engine

    def _compile(
        self, scenario: Scenario, resolution: Resolution, heights: Floats | None, part: UnitPart | None
    ) -> None:
        check_size(scenario)
        self.scenario = scenario
        self.resolution = resolution
        self.part = part
        self.setup = make_setup(scenario, resolution, heights, part)
        nodes = self.setup.grid.heights.size
        self.state = make_state(self.setup, np.zeros(nodes), scenario)
        self._dose_curve = scenario.material.dose_curve
        # It has no effect until a dose is set, and the reports before then should show it.
        self.state.ramps["target"][arrays.DOSE] = self._dose_curve.normal
        self.history = History(scenario.operation.report_times(), nodes)
        self.time = 0.0
        self.solve_seconds = 0.0
        # The volume of solids that the vessel started with, and that `set_profile` has added since.
        self.solids_given = 0.0
        # Whether the run is no longer the one that its scenario describes.
        self.steered = False
        # When a program first set the pump past each end of its range.
        self.steered_out_of_range: dict[str, float] = {}
        self.torque_per_stress = torque_per_stress(scenario)
        self.inputs = scenario.inputs_in_use | {"service"} if part else scenario.inputs_in_use
        self._unscaled_tables = self.setup.tables
        self._work = arrays.make_work(self.setup.grid.face_areas)
        self._present: Moments | None = None
        # Whether time zero was changed after it was reported. A fit changes it several times for each run.
        self._start_is_stale = False

    @property
    def heights(self) -> Floats:
        """The heights of the grid's nodes above the outlet, in m."""
        return self.setup.grid.heights.copy()

    @property
    def profile(self) -> Floats:
        """The solids volume fraction now, at each of `heights`."""
        return np.array(self._moment().concentration[0])

    @property
    def stopped(self) -> bool:
        """Whether the run has come to a point from which it cannot go on."""
        clock = self.state.clock
        return bool(clock["status"][0] != arrays.RUNNING and self.time >= clock["time"][0])

    @property
    def finished(self) -> bool:
        """Whether the run has reached the scenario's duration, or cannot go on."""
        return self.time >= self.setup.controls.duration or self.stopped

    def advance(self, until: float = math.inf, *, progress: Progress | None = None) -> Self:
        """Go on to a moment. A time step ends exactly there, so the same calls always give the same run.

        Parameters
        ----------
        until : float
            The moment, in s from the start. The run goes no further than the scenario's duration.
        progress : callable, optional
            Gets the share of the run done. It may raise to interrupt, and the engine stays usable.
        """
        if until != math.inf and finite_number("until", until) < self.time:
            cause = gettext("The run is already at {time} s. Give a moment from its start, not a step.", time=self.time)
            raise InputError.at(("until",), cause)
        until = min(float(until), self.setup.controls.duration)
        return self._step(self.setup.controls._replace(duration=until), until, progress)

    def advance_past(self, until: float, progress: Progress | None = None, end: float = math.inf) -> Self:
        """As `advance`, but the last step may pass `until`, so pausing changes nothing. It cannot then be steered.

        No step passes `end`.
        """
        controls = self.setup.controls
        controls = controls._replace(duration=float(end)) if end < controls.duration else controls
        return self._step(controls, min(float(until), controls.duration), progress)

    def _step(self, controls: arrays.Controls, until: float, progress: Progress | None) -> Self:
        self._refresh_start()
        budget = _WORK_PER_SLICE // self.state.u.size
        while self.time < until and not self.stopped:
            started = time.perf_counter()
            self._run_kernel(controls, until, budget)
            self.solve_seconds += time.perf_counter() - started
            self.time = min(until, float(self.state.clock["time"][0]))
            if progress:
                progress(self.time / self.setup.controls.duration)
        return self

    def _run_kernel(self, controls: arrays.Controls, until: float, budget: int) -> None:
        setup = self.setup
        fixed = (setup.tables, setup.grid, setup.rows, setup.limits, controls)
        _ADVANCE.call(*fixed, self.state, self._work, self.history.room, until, budget)
        self._present = None

    def set_inputs(self, *, ramp: float = 0.0, **inputs: Any) -> Self:
        """Put values in force now, as a schedule row would. Those that are not named hold.

        Parameters
        ----------
        ramp : float
            The time over which the values are reached, in s.
        **inputs
            Keys of a schedule row. `underflow`, `recirculation` and `feed_flow` are in m³/s, and `feed_solids` in kg/s.
            `feed_concentration` and `top_concentration` are volume fractions, `flocculant` is in kg/kg, and
            `settling_factor` is a bare number. A loop's `pump_setpoint` or `flocculant_setpoint` is in the SI unit of
            what it measures, and its `pump_mode` or `flocculant_mode` is "auto" or "manual".
            With a basin, `influent`, `return_flow` and `waste` are in m³/s, and `sludge_production` in kg/s.
        """
        return self.put_in_force(in_solver_units(inputs, self.scenario), ramp)

    def put_in_force(self, inputs: Mapping[str, float | str], ramp: float = 0.0) -> Self:
        """As `set_inputs`, but with solids by volume as in a `Plan`, and with no doubt about the units."""
        if not len(self.scenario.plan):
            raise InputError.at((), gettext("A batch has no flows to set. Give its scenario a schedule row."))
        change = change_of(inputs, self.setup, self.state.loops, self.scenario.basin is not None)
        ramp = finite_number("ramp", ramp)
        if not inputs.keys() <= self.inputs:
            self._start_using(inputs)
        _STEER.call(self.state, self.setup.grid.has_feedwell, *change, ramp, self._work.flows)
        pump = self.scenario.equipment.pump
        if "underflow" in inputs and (pump.minimum or pump.maximum):
            crossings = range_crossings(self.scenario, change.values[[arrays.UNDERFLOW]], np.array([self.time]))
            self.steered_out_of_range = crossings | self.steered_out_of_range
        return self._changed()

    def _start_using(self, keys: Mapping[str, object]) -> None:
        """A run pays for carrying a settling factor only from when it needs one."""
        if "flocculant" in keys and "flocculant" not in self.inputs:
            self.state = start_dosing(self.state, self._dose_curve)
        self.inputs = self.inputs.union(keys)
        if self.inputs & {"flocculant", "settling_factor"}:
            self.setup = replace(self.setup, controls=self.setup.controls._replace(carries_factor=True))

    def set_material(self, material: Material | None = None, *, settling: float = 1.0, strength: float = 1.0) -> Self:
        """Change the laws of all the solids in the vessel, and of the feed, at once.

        Parameters
        ----------
        material : Material, optional
            The `material` of another scenario, with the same densities. By default, the one last given.
        settling, strength : float
            Factors on that material's settling velocity and on its effective stress. They do not add up over calls.
        """
        settling = finite_number("settling", settling, above_zero=True)
        strength = finite_number("strength", strength, above_zero=True)
        if material is not None:
            self._check_material(material)
            self._unscaled_tables = tabulate(material)
            self._dose_curve = curve = material.dose_curve
            if "flocculant" in self.inputs:
                self.state = self.state._replace(dose_curve=np.array([curve.doses, curve.factors]))
        self.setup = replace(self.setup, tables=scaled(self._unscaled_tables, settling, strength))
        self._work.intervals[:] = 0  # they point into the old tables
        self.state.clock["smooth"] = 0
        return self._changed()

    def _check_material(self, material: Material) -> None:
        if not isinstance(material, Material):
            cause = gettext("Give a scenario's material, or name a factor: settling or strength.")
            raise InputError.at(("material",), cause)
        if material.densities != self.scenario.material.densities:
            raise InputError.at(("material",), gettext("The densities must be those that the run started with."))
        held = [arrays.FEED_CONCENTRATION, arrays.TOP_CONCENTRATION]
        given = (self.state.u, self.state.ramps["target"][held], self.setup.rows.values[:, held])
        if any((values > material.u_max).any() for values in given):
            cause = gettext("The vessel or its feed is thicker than this material's packing limit.")
            raise InputError.at(("material",), cause)

    def set_profile(self, concentration: ArrayLike) -> Self:
        """Replace what is in the vessel. The solids that this adds or removes are no error in the mass balance.

        Parameters
        ----------
        concentration : array_like
            A solids volume fraction for each of `heights`, or one for all.
        """
        u = np.asarray(concentration)
        state = self.state
        if u.dtype.kind not in "fiu" or u.shape not in ((), state.u.shape):
            cause = gettext("Give one volume fraction, or one for each of the {count} heights.", count=state.u.size)
            raise InputError.at(("concentration",), cause)
        # The solver's own profiles may stray past their bounds by round-off.
        if not (u.min() >= -1e-9 and u.max() <= self.setup.tables.knots[-1] + 1e-9):
            cause = gettext("Each volume fraction must be from 0 to the material's packing limit.")
            raise InputError.at(("concentration",), cause)
        self.solids_given += float(self.setup.grid.volumes @ (u - state.u))
        state.u[:] = u
        state.previous_u[:] = u
        state.previous_totals[:] = state.totals
        state.clock["previous_time"] = state.clock["time"]
        state.clock["smooth"] = 0
        return self._changed()

    def set_steady(self) -> Self:
        """Make the profile the steady one of the present inputs and material."""
        return self.set_profile(self._steady_profile(Duty.of_flows(self._moment().flows[0], self.scenario.feedwell)))

    def _steady_profile(self, duty: Duty) -> Floats:
        setup = self.setup
        u, exists = settle(self.scenario, duty, setup.grid, setup.controls.sharpen, setup.tables)
        if not exists:
            cause = gettext(
                "The first row has no steady state: it packs the vessel to the top. Feed less, or pump more."
            )
            raise InputError.at(("operation", "initial"), cause)
        return u

    def set_schedule(self, **columns: Floats) -> Self:
        """Give the rows other values: arrays like those of `scenario.plan.columns`, with nan in the same places.

        Rows that have started keep their effect. At time zero none has, and any `set_inputs` is undone.
        """
        plan = self.scenario.plan
        for key, values in columns.items():
            if key not in arrays.CHANNEL_OF or not np.array_equal(np.isfinite(values) & (values >= 0), plan.names(key)):
                raise InputError.at((key,), gettext("Give a number of zero or more for each row that has this input."))
        rows = schedule_rows(self.scenario, Plan(plan.columns | columns, plan.conditions), self.part)
        self.setup = replace(self.setup, rows=rows)
        if self._at_start:
            fresh = make_state(self.setup, self.state.u, self.scenario)
            self.state = fresh._replace(factor=self.state.factor)
            self.steered_out_of_range = {}
            self._begin()
        return self._changed()

    def set_reports(self, times: Floats, most_steps: int | None = None) -> Self:
        """At time zero: report at these rising times in s, and end at the last, or after `most_steps` steps."""
        times = np.array(times, dtype=float)
        if not (self._at_start and times.ndim == 1 and times.size and times[0] >= 0 and (np.diff(times) >= 0).all()):
            raise InputError.at(("times",), gettext("Give rising times, before the run has begun."))
        controls = self.setup.controls
        controls = controls._replace(duration=float(times[-1]), most_steps=int(most_steps or controls.most_steps))
        self.setup = replace(self.setup, controls=controls)
        self.history = History(times, self.state.u.size)
        return self._changed()

    @property
    def _at_start(self) -> bool:
        return self.time == 0

    def _changed(self) -> Self:
        self.steered = True
        self._present = None
        self._start_is_stale = self._at_start
        return self

    def _refresh_start(self) -> None:
        if self._start_is_stale:
            self._begin()

    def _begin(self) -> None:
        """Start the rows that are due at once, and report time zero. It also keeps compilation out of the timing."""
        self._start_is_stale = False
        state = self.state
        state.previous_u[:] = state.u
        state.clock["next_step"] = first_step(self.setup, state.factor)
        state.clock["next_report"] = 0
        self._run_kernel(self.setup.controls, 0.0, 0)
        self.solids_given = float(self._report_now().trends[0, INVENTORY])

    def copy(self) -> Self:
        """An engine that goes on from this moment by itself, exactly as this one would."""
        twin = copy.copy(self)
        twin.state = State._make(values.copy() for values in self.state)
        twin._work = arrays.make_work(self.setup.grid.face_areas)
        # Time zero is reported again after each change, so it cannot be shared.
        twin.history = self.history.copy(0 if self._at_start else self.reports_made)
        twin._start_is_stale = self._at_start
        return twin

    @property
    def reports_made(self) -> int:
        self._refresh_start()
        return int(self.state.clock["next_report"][0])

    def read(self, column: str) -> float:
        """The present value of one trend.

        Parameters
        ----------
        column : str
            A column of trends.csv, such as "bed_level_m". Its name ends with its unit.
        """
        trend = BY_COLUMN.get(column)
        if trend is None or not trend.present(self._moment()):
            cause = gettext('This run has no trend "{name}".', name=shorten(column))
            raise InputError.at(("column",), paragraph(cause, suggest(column, self.now())))
        return float(trend.of(self._moment())[0])

    def now(self) -> dict[str, float]:
        """The present value of every trend, by its column in trends.csv."""
        return {column: float(values[0]) for column, values in series_of(self._moment()).items()}

    def _moment(self) -> Moments:
        if self._present is None:
            self._present = moments_of(self, self._report_now())
        return self._present

    def _report_now(self) -> arrays.Reports:
        now = make_reports(np.array([self.time]), self.state.u.size)
        _REPORT.call(self.setup.tables, self.setup.grid, self.setup.controls, self.state, now, 0)
        return now

    def reports(self) -> arrays.Reports:
        """The solver's reports so far, ending with one of the present moment."""
        count = self.reports_made
        parts = self.history.parts(count)
        if not count or self.history.room.times[count - 1] < self.time:
            parts = (*parts, self._report_now())
        # Time zero may yet be reported again, and what was handed out never changes.
        return copy.deepcopy(joined(*parts)) if self._at_start else joined(*parts)

    def result(self) -> Result:
        """The run so far, ending with a report of the present moment."""
        return result_of(self, self.reports())

    def totals_at(self, time: float) -> Floats:
        """The solver's running sums at a moment of the last step."""
        state = self.state
        start, end = (float(state.clock[key][0]) for key in ("previous_time", "time"))
        earlier = (end - time) / (end - start) if end > start else 0.0
        return state.totals + earlier * (state.previous_totals - state.totals)

    def in_auto(self, loop: str) -> bool:
        return bool(self.state.loops["auto"][list(LOOPS).index(loop)])

    def held(self, key: str) -> float:
        """The present value of an input, in SI. The feed's is in whichever quantity was last set."""
        return timeline.ramp_value(self.state.ramps[arrays.CHANNEL_OF[key]], self.time)

    def misread(self, loop: str, offset: float) -> None:
        """Make a loop see its measurement this much too high, in SI, until the next call."""
        self.state.loops["offset"][list(LOOPS).index(loop)] = offset
        self.steered = True

    def __repr__(self) -> str:
        return f"<Engine of {self.scenario.name!r} at {self.time:g} s>"
