"""What stays fixed while a tank is tracked: its grid, its materials, and the instruments that it may have."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.display import Kind
from ...model.duty import Duty
from ...model.quantities.concentration import Floats
from ...model.quantities.units import GRAVITY
from ...model.scenario import Scenario
from ...simulation.resolution import Resolution
from ...simulation.restarts import Restarts
from ...solver.tables import Tables, tabulate
from ...solver.trends import BED_LEVEL, BED_PRESSURE, INTERFACE_LEVEL, TRENDS, UNDERFLOW_CONCENTRATION

MEMBERS = 24
# In s, between corrections.
TICK = 900.0
_RESOLUTION = Resolution(60, 1e-3)


class Instrument(NamedTuple):
    """`role` is that of its column in an export, and `column` its name in the outputs.

    The rest are shares of its scale: its offset before anything is known, how far that wanders in an hour, and how
    far the model misses it from one tick to the next.
    """

    role: str
    column: str
    kind: Kind
    offset: float
    wander: float
    miss: float


INSTRUMENTS = (
    Instrument("underflow_concentration", "underflow_concentration", "concentration", 0.008, 0.001, 0.004),
    Instrument("bed_level", "bed_level_m", "length", 0.025, 0.001, 0.005),
    Instrument("interface_level", "interface_level_m", "length", 0.025, 0.002, 0.01),
    Instrument("bed_pressure", "bed_pressure_pa", "pressure", 0.08, 0.001, 0.004),
    Instrument("feed_concentration", "basin_concentration", "concentration", 0.005, 0.0, 0.015),
)
DENSITY, BED, INTERFACE, PRESSURE, MLSS = range(len(INSTRUMENTS))
MISSES = np.array([each.miss for each in INSTRUMENTS])


class Tank:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.restarts = Restarts(scenario, _RESOLUTION, self.tables)
        self.grid = self.restarts.grid
        self.duty = Duty.of_first_row(scenario)
        bed = BED_LEVEL if scenario.material.compression else INTERFACE_LEVEL
        # Of each instrument, in the trends of a run.
        self.trends = [UNDERFLOW_CONCENTRATION, bed, INTERFACE_LEVEL, BED_PRESSURE, TRENDS]

    @cached_property
    def tables(self) -> list[Tables]:
        """For each member. They are dealt the plant's own set of materials, if it has one."""
        materials = self.scenario.material.members or (self.scenario.material,)
        return [tabulate(materials[index * len(materials) // MEMBERS]) for index in range(MEMBERS)]

    @cached_property
    def thickest(self) -> Floats:
        return np.array([[0.98 * tables.range_end] for tables in self.tables])

    @cached_property
    def usual_density(self) -> float:
        material, duty = self.scenario.material, self.duty
        if duty.feed_solids and duty.underflow:
            return min(duty.feed_solids / duty.underflow, 0.9 * material.u_max)
        return 1.6 * material.gel_point if material.compression else 4 * self.scenario.interface_threshold

    @cached_property
    def scales(self) -> Floats:
        height = float(self.grid.heights[-1])
        pressure = GRAVITY * self.scenario.material.densities.difference * self.usual_density * height / 2
        return np.array([self.usual_density, height, height, pressure, self.scenario.first_feed_concentration or 1.0])

    def has(self, instrument: int) -> bool:
        """Without a basin, the feed's concentration is an input."""
        return instrument != MLSS or self.scenario.basin is not None
