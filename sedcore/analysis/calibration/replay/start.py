"""What is in the vessel when a replay starts or takes up again after a gap, as far as the measurements tell.

The first bed level counts, or else the bed pressure. The density is the first one measured, or else the one that the
flows imply. With no reading of the bed, a replay starts steady at the first hour's flows.
"""

from dataclasses import dataclass, replace

import numpy as np

from ....model.duty import Duty
from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from ....model.scenario import Scenario
from ....simulation.steady.state import steady_state
from ..plant.data import PlantData
from ..plant.flows import recorded_flows, solids_fed
from ..plant.gaps import Spell

FIRST_HOUR = 3600.0
_ROWS = 25
_FIRST_SAMPLES = 5


@dataclass(frozen=True, eq=False)
class StartingBed:
    """Concentrations at shares of the bed's height, and that of the suspension from there up to the feed.

    Without a `level`, the bed is as high as gives the excess `pressure`. `weight` is g·Δρ.
    """

    level: float | None
    pressure: float | None
    shares: Floats
    concentrations: Floats
    suspension: float
    feed_height: float
    weight: float

    def profile(self, level_offset: float, pressure_offset: float) -> list[tuple[float, float]]:
        """Heights, each with its concentration. The offsets are those of the sensors."""
        suspension = self.suspension
        if self.level is not None:
            level = self.level - level_offset
        else:
            solids = max((self.pressure or 0.0) - pressure_offset, 0.0) / self.weight
            suspension = min(suspension, solids / self.feed_height)
            mean = float(np.trapezoid(self.concentrations, self.shares))
            level = (solids - suspension * self.feed_height) / (mean - suspension)
        level = min(max(level, 0.0), self.feed_height)
        rows = [*zip((level * self.shares).tolist(), self.concentrations.tolist(), strict=True)] if level else []
        return [*rows, (level, suspension), (self.feed_height, suspension), (self.feed_height, 0.0)]


def _first_reading(data: PlantData, role: str, stretch: Spell, least: float = 0.0) -> float | None:
    if (signal := data.signals.get(role)) is None:
        return None
    first = int(np.searchsorted(signal.times, stretch[0]))
    last = int(np.searchsorted(signal.times, min(stretch[0] + FIRST_HOUR, stretch[1]), "right"))
    values = signal.values[first:last]
    values = values[values >= least][:_FIRST_SAMPLES]
    return float(np.median(values)) if values.size else None


def starting_bed(data: PlantData, stretch: Spell) -> StartingBed | None:
    """The steady bed of the underflow, stretched to the measured level or pressure. None if neither is measured."""
    material = data.scenario.material
    level = _first_reading(data, "bed_level", stretch)
    pressure = _first_reading(data, "bed_pressure", stretch)
    # Under the gel point, the gauge is reading the water that flushes its line.
    thickness = _first_reading(data, "underflow_concentration", stretch, least=material.gel_point)
    flows = recorded_flows(data, np.array([stretch[0], min(stretch[0] + FIRST_HOUR, stretch[1])]))
    pump = float(flows["underflow"][0])
    if "underflow_concentration" not in data.signals and pump > 0:
        thickness = float(solids_fed(flows)[0]) / pump
    if (level is None and pressure is None) or not thickness or not material.gel_point < thickness < material.u_max:
        return None
    bed = _bed_shape(data.scenario, pump, thickness)
    return bed and replace(bed, level=level, pressure=None if pressure is None else pressure - data.water_head)


def _bed_shape(scenario: Scenario, pump: float, thickness: float) -> StartingBed | None:
    material = scenario.material
    top = scenario.vessel.shape.feed_height or scenario.vessel.shape.height
    weight = GRAVITY * material.densities.difference
    duty = Duty(underflow=pump, feed_flow=pump, feed_solids=pump * thickness)
    if pump > 0 and (steady := steady_state(scenario, duty)).admissible:
        shares = np.linspace(0, 1, _ROWS)
        u = np.maximum(np.interp(shares * steady.bed_level, steady.heights, steady.concentration), material.gel_point)
        above = float(np.interp((steady.bed_level + top) / 2, steady.heights, steady.concentration))
        return StartingBed(None, None, shares, u, min(max(above, 0.0), 0.999 * material.gel_point), top, weight)
    # No steady bed gives that underflow, so the stress is taken to fall evenly to the bed's top.
    u = np.linspace(thickness, material.gel_point, _ROWS)
    stress = material.stress(u)
    return StartingBed(None, None, 1 - stress / stress[0], u, 0.0, top, weight) if 0 < stress[0] < np.inf else None
