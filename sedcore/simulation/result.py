"""The outcome of a run."""

from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pydantic import TypeAdapter

from ..language import gettext
from ..model.duty import Duty
from ..model.errors import InputError
from ..model.plant.basin import SludgeLoop
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from . import archive
from .notices import Caution, Notice, OfUnits, Steered, Stop, Worded

if TYPE_CHECKING:
    import pandas as pd

    from ..analysis.ranges.spread import Range


SMALL_ERROR = 0.01
# The keys of summary.json, and the columns that they end.
_TOTALS = {
    "water_recovered_m3": "water_recovered_m3",
    "water_in_underflow_m3": "water_in_underflow_m3",
    "make_up_water_m3": "make_up_water_m3",
    "flocculant_kg": "flocculant_used_kg",
}


@dataclass(frozen=True)
class ErrorEstimate:
    """`share` is the error of the least certain trend, whose column is named. `close_calls` are milestones' keys."""

    share: float
    column: str
    close_calls: tuple[str, ...] = ()

    @property
    def is_small(self) -> bool:
        return self.share <= SMALL_ERROR


@dataclass(frozen=True)
class Record:
    """What happened in a run, apart from its profiles and trends. Times are in s."""

    steps: int
    solve_seconds: float
    mass_balance_error: float
    # "finished", "stopped" if it could not go on, or "paused" short of its end.
    status: str
    stop: Stop | Worded | None = None
    notices: tuple[Notice, ...] = ()
    # When each milestone was first reached; those never reached are absent.
    milestones: dict[str, float] = field(default_factory=dict)
    # When each schedule row started; None for a row that was skipped or not reached.
    row_starts: tuple[float | None, ...] = ()
    # None for a paused run, a preview, an Engine's run, and one that the solver could not finish.
    error: ErrorEstimate | None = None
    # Its name, if the run is that of one of several units.
    unit: str | None = None

    @property
    def cautions(self) -> list[Notice]:
        return [
            each for each in self.notices if isinstance(each.notice if isinstance(each, OfUnits) else each, Caution)
        ]

    @property
    def steered(self) -> bool:
        """Whether an Engine changed the run as it went, so that its scenario would not give it again."""
        return Steered() in self.notices

    @property
    def stop_reason(self) -> str | None:
        return self.stop.text if self.stop else None


@cache
def _record_reader() -> TypeAdapter[Record]:
    return TypeAdapter(Record)


def _from_version_1(record: dict[str, Any]) -> dict[str, Any]:
    notices = [Worded(kind=notice["kind"], words=notice["text"]) for notice in record["notices"]]
    stop = Worded(kind="stopped", words=record["stop_reason"]) if record["stop_reason"] else None
    return record | {"notices": notices, "stop": stop}


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a run, in SI. `simulate` makes one.

    Attributes
    ----------
    heights : ndarray
        The grid's nodes, in m above the outlet.
    concentration : ndarray
        `concentration[i, j]` is the solids volume fraction at `times[i]` and `heights[j]`.
    series : dict of ndarray
        The trends at `times`, by their columns in trends.csv.
    units : dict of Result
        With units in parallel, each one's own result, by name. `series` is then the plant's totals, and `heights` and
        `concentration` are the first unit's.
    estimated_error : float or None
        How far the trends may be from the model's exact solution, as a share of their peaks.
    range : Range or None
        What the material's members do in the same run. They are run when it is first needed.

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady"))
    >>> result.summary["status"], round(result.duty_at(0).feed_concentration, 3)
    ('finished', 0.137)
    """

    scenario: Scenario
    heights: Floats
    concentration: Floats
    series: dict[str, Floats]
    record: Record
    units: "dict[str, Result]" = field(default_factory=dict)

    @property
    def tanks(self) -> "list[Result]":
        """The result of each unit, or this one alone."""
        return list(self.units.values()) or [self]

    @property
    def times(self) -> Floats:
        return self.series["time_s"]

    @property
    def estimated_error(self) -> float | None:
        return self.record.error.share if self.record.error else None

    @cached_property
    def trends(self) -> "pd.DataFrame":
        """One row per report, with the columns of trends.csv."""
        import pandas as pd

        return pd.DataFrame(self.series)

    @cached_property
    def profiles(self) -> "pd.DataFrame":
        """One row per report and height, with the columns of profiles.csv."""
        import pandas as pd

        times, heights = np.meshgrid(self.times, self.heights, indexing="ij")
        columns = {"time_s": times, "height_m": heights, "concentration": self.concentration}
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})

    @cached_property
    def range(self) -> "Range | None":
        from ..analysis.ranges.runs import run_range

        return run_range(self)

    def with_range(self, found: "Range | None") -> Self:
        """A copy that takes this as its range, and so never runs the members itself."""
        twin = replace(self)
        vars(twin)["range"] = found
        return twin

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        from ..text.ranges.notes import range_summary

        record = self.record
        stop = {"stopped_at_s": float(self.times[-1]), "stop_reason": record.stop_reason} if record.stop_reason else {}
        return {
            "name": self.scenario.name,
            "material_label": self.scenario.material.label,
            "status": record.status,
            **stop,
            "mass_balance_error": record.mass_balance_error,
            **self._totals(),
            "estimated_error": self.estimated_error,
            "too_close_to_call": list(record.error.close_calls) if record.error else [],
            "scheme": self.scenario.solver.scheme,
            "cells": self.heights.size - 1,
            "steps": record.steps,
            "solve_seconds": record.solve_seconds,
            "notices": [notice.text for notice in record.notices],
            "milestones_s": record.milestones,
            "row_starts_s": list(record.row_starts),
            **({"units": {name: unit._as_unit() for name, unit in self.units.items()}} if self.units else {}),
            **range_summary(self.scenario, self.range),
        }

    def _totals(self) -> dict[str, float | None]:
        """Zero for a batch, and None for a result of a release that did not count them."""
        missing = None if len(self.scenario.plan) else 0.0
        return {key: float(self.series[each][-1]) if each in self.series else missing for key, each in _TOTALS.items()}

    def _as_unit(self) -> dict[str, Any]:
        return self._totals() | {"milestones_s": self.record.milestones}

    def scenario_to_repeat(self) -> Scenario:
        """The scenario, for whatever runs it again and expects this result."""
        if self.record.steered:
            raise InputError.at((), gettext("An engine steered this run, so its scenario would not repeat it."))
        if self.record.unit:
            raise InputError.at((), gettext("This is the run of one unit. Pass that of the whole plant."))
        return self.scenario

    def index_at(self, time: float) -> int:
        """The report nearest to a time in s."""
        return int(np.abs(self.times - time).argmin())

    def duty_at(self, time: float) -> Duty:
        """The flows at the report nearest to a time in s."""
        now = {name: float(values[self.index_at(time)]) for name, values in self.series.items()}
        held = now.get("top_concentration", np.nan)
        return Duty(
            underflow=now["underflow_m3_s"],
            feed_flow=now["feed_flow_m3_s"],
            feed_solids=now["feed_solids_kg_s"] / self.scenario.material.solids_density,
            top_concentration=None if np.isnan(held) else held,
            settling_factor=now.get("settling_factor", 1.0),
            recirculation=now.get("recirculation_m3_s", 0.0),
            feedwell=self.scenario.feedwell,
            loop=self._loop_at(now),
        )

    def _loop_at(self, now: dict[str, float]) -> SludgeLoop | None:
        if not self.scenario.basin:
            return None
        production = now["sludge_production_kg_s"] / self.scenario.material.solids_density
        return SludgeLoop(float(self.scenario.basin.volume), now["waste_m3_s"], production)

    def to_bytes(self) -> bytes:
        header, arrays = self._stored()
        header |= {"scenario": self.scenario.to_dict(), "units": []}
        for index, unit in enumerate(self.units.values()):
            own_header, own_arrays = unit._stored()
            header["units"].append(own_header)
            arrays |= archive.of_unit(index, own_arrays)
        return archive.pack("result", header, arrays)

    def _stored(self) -> tuple[dict[str, Any], dict[str, Floats]]:
        arrays = {"series": np.array(list(self.series.values()))}
        arrays |= {} if self.units else {"heights": self.heights, "u": self.concentration}
        return {"record": asdict(self.record), "series": list(self.series)}, arrays

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("result", content)
        if header["version"] == 1:
            header["record"] = _from_version_1(header["record"])
        scenario = Scenario.from_dict(header["scenario"])
        units = {
            part.name: Result._restored(part.scenario, header["units"][index], archive.unit_arrays(index, arrays), {})
            for index, part in enumerate(scenario.parts)
        }
        return cls._restored(scenario, header, archive.unit_arrays(0, arrays) | arrays, units)

    @classmethod
    def _restored(
        cls, scenario: Scenario, header: dict[str, Any], arrays: dict[str, Floats], units: "dict[str, Result]"
    ) -> Self:
        series = dict(zip(header["series"], arrays["series"], strict=True))
        record = _record_reader().validate_python(header["record"])
        return cls(scenario, arrays["heights"], arrays["u"], series, record, units)

    def __repr__(self) -> str:
        return f"<Result of {self.scenario.name!r}: {self.record.status}, {self.times.size} reports>"
