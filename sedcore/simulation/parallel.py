"""Units in parallel: an engine for each, kept in step."""

import copy
import math
from typing import Self

import numpy as np

from ..model.plant.parts import UnitPart
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from .engine import Engine, Progress
from .mixing import Mixing
from .plant_outcome import plant_result
from .resolution import Resolution
from .result import Result

# So that a basin of no size, which its units hardly need to share, does not take for ever.
_LEAST_TURNOVERS_OF_RUN = 1e-4


class ParallelEngine:
    """What `Engine` does for a run and for its trials, on a scenario that has units.

    Units that are alike, and are run alike, have one engine between them.
    """

    def __init__(self, scenario: Scenario, units: list[Engine]) -> None:
        self.scenario = scenario
        self.units = units
        self.resolution = units[0].resolution
        self.mixing = _mixing_of(scenario)

    @classmethod
    def at(cls, scenario: Scenario, resolution: Resolution) -> Self:
        kinds = [_kind(part) for part in scenario.parts]
        engines = {
            kind: Engine.at(part.scenario, resolution, part)
            for kind, part in dict(zip(kinds, scenario.parts, strict=True)).items()
        }
        engine = cls(scenario, [engines[kind] for kind in kinds])
        if engine.mixing:
            engine.mixing.start(engine.units)
        return engine

    @property
    def time(self) -> float:
        return min(unit.time for unit in self.units)

    @property
    def stopped(self) -> bool:
        return any(unit.stopped for unit in self.units)

    @property
    def finished(self) -> bool:
        return self.stopped or self.time >= self.scenario.operation.duration

    def advance(self, until: float = math.inf, *, progress: Progress | None = None) -> Self:
        return self.advance_past(until, progress, end=until)

    def advance_past(self, until: float, progress: Progress | None = None, end: float = math.inf) -> Self:
        duration = float(self.scenario.operation.duration)
        until = min(until, duration)
        while self.mixing and self.mixing.due <= until and not self.stopped:
            for unit in dict.fromkeys(self.units):
                unit.advance_past(self.mixing.due, end=end)
            if not self.stopped:
                self.mixing.mix(self.units)
            if progress:
                progress(self.time / duration)
        for unit in self.units:
            until = min([until, *(other.time for other in self.units if other.stopped)])
            unit.advance_past(until, progress and (lambda _: progress(self._mean_time() / duration)), end)
        return self

    def _mean_time(self) -> float:
        return sum(unit.time for unit in self.units) / len(self.units)

    def set_schedule(self, **columns: Floats) -> Self:
        """The columns are those of the plant's own plan."""
        for unit, part in dict(zip(self.units, self.scenario.parts, strict=True)).items():
            unit.set_schedule(**part.columns_from(columns))
        if self.mixing and self.time == 0:
            self.mixing.start(self.units)
        return self

    def copy(self) -> Self:
        twin = copy.copy(self)
        copies = {unit: unit.copy() for unit in dict.fromkeys(self.units)}
        twin.units = [copies[unit] for unit in self.units]
        twin.mixing = copy.copy(self.mixing)
        return twin

    def result(self) -> Result:
        return plant_result(self.scenario, self.units)


AnyEngine = Engine | ParallelEngine


def engine_at(scenario: Scenario, resolution: Resolution) -> AnyEngine:
    return (ParallelEngine if scenario.units else Engine).at(scenario, resolution)


def _kind(part: UnitPart) -> str:
    tank = part.scenario.to_dict() | {"name": None}
    return repr((tank, part.rows.tolist(), part.own.tolist(), part.starts_own_pump, part.shares, part.services))


def _mixing_of(scenario: Scenario) -> Mixing | None:
    if not scenario.basin:
        return None
    column = scenario.plan.columns
    duration = float(scenario.operation.duration)
    influent, ratio, returned = (
        np.nanmax(column[key], initial=0.0) for key in ("influent", "return_ratio", "return_flow")
    )
    turnover = scenario.basin.volume / (influent + max(ratio * influent, returned) or 1e-300)
    return Mixing(
        volume=float(scenario.basin.volume),
        initial=scenario.first_feed_concentration or 0.0,
        turnover=float(np.clip(turnover, _LEAST_TURNOVERS_OF_RUN * duration, duration)),
        changes=np.unique(column["at"][column["at"] > 0]).tolist(),
    )
