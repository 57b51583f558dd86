"""One tank, compiled once, and run again and again from given profiles under given flows.

An `Engine` keeps a history and checks each call. A filter needs neither, and restarts tens of thousands of times.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..model.operating.plan import KEYS, Plan
from ..model.operating.schedule import Columns
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..solver import arrays, driver
from ..solver.direct import Direct
from ..solver.tables import Tables, scale_into, scaled
from ..solver.trends import TRENDS
from .history import make_reports
from .resolution import Resolution
from .rows import make_rows
from .setup import make_setup, make_state, start_dosing

_ADVANCE = Direct(driver.advance)
_SCALE = Direct(scale_into)
# In s. A step that is too long is refused at less cost than a short one takes to grow.
_FIRST_STEP = 450.0
# For each row. A member that needs more has gone wrong, and is left where it got to.
_MOST_STEPS = 400


class Contents(NamedTuple):
    """What some runs start from, or end with. Each array has a row for each run."""

    profiles: Floats
    settling_factors: Floats
    basins: Floats


class Runs(NamedTuple):
    """`trends` is by run, report and trend: those of WATCHED_NAMES, and then the basin's concentration.

    `crossings` is by run and milestone, with nan for one that is not reached.
    """

    ends: Contents
    trends: Floats
    crossings: Floats


class Restarts:
    """The scenario gives the vessel, the equipment and the limits. Its loops and its schedule play no part.

    There is a run for each of `materials`. It serves one thread at a time.
    """

    def __init__(self, scenario: Scenario, resolution: Resolution, materials: list[Tables]) -> None:
        self._materials = materials
        # Any factor but 1 gives arrays of its own.
        spares = {id(tables): scaled(tables, 2.0, 2.0) for tables in materials}
        self._spares = [spares[id(tables)] for tables in materials]
        self.scenario = scenario.replace({"control": None, "solver": None, "operation.schedule": _first_row(scenario)})
        self.setup = make_setup(self.scenario, resolution)
        self.grid = self.setup.grid
        self._work = arrays.make_work(self.grid.face_areas)
        self._blank = make_state(self.setup, np.zeros(self.grid.heights.size), self.scenario)
        self._blank.clock["next_step"] = _FIRST_STEP

    def run(self, factors: Floats, starts: Contents, flows: Mapping[str, Floats], feeds: Floats, times: Floats) -> Runs:
        """`flows` are a plan's columns, with "at". Each run has `factors` on settling and strength, and on the feed."""
        count = flows["at"].size
        columns = dict.fromkeys(KEYS, np.full(count, np.nan)) | dict(flows)
        rows = make_rows(Plan(columns, {}), self.scenario.material.densities)
        metered = rows.values[:, arrays.FEED].copy()
        varies = bool(flows.keys() & {"flocculant", "settling_factor"})
        controls = self.setup.controls._replace(
            duration=float(times[-1]), most_steps=_MOST_STEPS * count, carries_factor=varies
        )
        blank = self._blank._replace(row_starts=np.full(count, np.nan))
        blank = start_dosing(blank, self.scenario.material.dose_curve) if "flocculant" in flows else blank
        state = arrays.State._make(each.copy() for each in blank)
        reset = [(getattr(state, name).view(np.uint8), getattr(blank, name).view(np.uint8)) for name in _RESET]
        reports = make_reports(times, state.u.size)
        ends = Contents(*(np.empty_like(each) for each in starts))
        trends = np.empty((len(factors), times.size, TRENDS + 1))
        crossings = np.empty((len(factors), state.first_crossings.size))
        self._work.slip_area[:] = self.grid.face_areas
        for index, (settling, strength) in enumerate(factors.tolist()):
            own = self._spares[index]
            _SCALE.call(own, self._materials[index], settling, strength)
            for used, fresh in reset:
                used[:] = fresh
            state.u[:] = state.previous_u[:] = starts.profiles[index]
            state.factor[:] = starts.settling_factors[index]
            state.totals[arrays.BASIN] = state.previous_totals[arrays.BASIN] = starts.basins[index]
            rows.values[:, arrays.FEED] = metered * feeds[index]
            self._work.intervals[:] = 0
            fixed = (own, self.grid, rows, self.setup.limits, controls)
            _ADVANCE.call(*fixed, state, self._work, reports, controls.duration, 2 * controls.most_steps)
            trends[index, :, :TRENDS] = reports.trends
            trends[index, :, TRENDS] = reports.totals[:, arrays.BASIN]
            if (made := state.clock["next_report"][0]) < times.size:
                trends[index, made:] = trends[index, made - 1]
            ends.profiles[index] = state.u
            ends.settling_factors[index] = state.factor
            ends.basins[index] = state.totals[arrays.BASIN]
            crossings[index] = state.first_crossings
        return Runs(ends, trends, crossings)


_RESET = ("clock", "ramps", "totals", "previous_totals", "row_starts", "first_crossings", "mean_flux")


def _first_row(scenario: Scenario) -> list[dict[str, object]]:
    schedule = scenario.operation.schedule
    first = schedule.row(0) if isinstance(schedule, Columns) else schedule[0].to_dict() if schedule else {}
    timing = ("when", "ramp", "repeat_every", "repeat_until")
    kept = {
        key: value for key, value in first.items() if key not in timing and not key.endswith(("_mode", "_setpoint"))
    }
    return [kept | {"at": "0 s"}]
