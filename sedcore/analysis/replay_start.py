"""What is in the vessel when a replay starts, as far as the first measurements tell."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.concentration import Floats
from ..model.duty import Duty
from ..model.scenario import Scenario
from ..simulation.steady import steady_state
from .plant_data import PlantData
from .plant_quality import recorded_flows

FIRST_HOUR = 3600.0
_ROWS = 25


@dataclass(frozen=True, eq=False)
class StartingBed:
    """Concentrations at shares of the bed's height, and that of the suspension from there up to the feed."""

    level: float
    shares: Floats
    concentrations: Floats
    suspension: float
    feed_height: float

    def rows(self, sensor_offset: float) -> list[dict[str, Any]]:
        """As `operation.initial` takes them; none if there is no bed."""
        level = self.level - sensor_offset
        if level <= 0:
            return []
        level = min(level, self.feed_height)
        rows = [*zip((level * self.shares).tolist(), self.concentrations.tolist(), strict=True)]
        rows += [(level, self.suspension), (self.feed_height, self.suspension), (self.feed_height, 0.0)]
        return [{"height": f"{height!r} m", "concentration": u} for height, u in rows]


def starting_bed(data: PlantData, scenario: Scenario) -> StartingBed | None:
    """The steady bed of the measured underflow, stretched to the measured level. None unless both are measured."""
    signals = [data.signals.get(role) for role in ("bed_level", "underflow_concentration")]
    firsts = [float(np.median(each.values[:5])) for each in signals if each and each.times[0] <= FIRST_HOUR]
    material, shape = scenario.material, scenario.vessel.shape
    if len(firsts) < 2 or not material.gel_point < firsts[1] < material.u_max:
        return None
    (level, thickness), top = firsts, shape.feed_height or shape.height
    pump = float(recorded_flows(data, scenario, np.array([0.0, FIRST_HOUR]))["underflow"][0])
    if (
        pump > 0
        and (
            steady := steady_state(scenario, Duty(underflow=pump, feed_flow=pump, feed_solids=pump * thickness))
        ).admissible
    ):
        shares = np.linspace(0, 1, _ROWS)
        u = np.maximum(np.interp(shares * steady.bed_level, steady.heights, steady.concentration), material.gel_point)
        above = float(np.interp((steady.bed_level + top) / 2, steady.heights, steady.concentration))
        return StartingBed(level, shares, u, min(max(above, 0.0), material.gel_point), top)
    # No steady bed gives that underflow, so the stress is taken to fall evenly to the bed's top.
    u = np.linspace(thickness, material.gel_point, _ROWS)
    stress = material.stress(u)
    return StartingBed(level, 1 - stress / stress[0], u, 0.0, top) if 0 < stress[0] < np.inf else None
