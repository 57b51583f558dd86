"""The interface that a material would give in a cylinder test."""

import numpy as np

from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from ....simulation.engine import Engine
from .cylinder import CylinderTest

_MOST_STEPS = 20_000


class Bench:
    """One test on one grid, set up once so that a fit can try thousands of materials in it."""

    def __init__(self, test: CylinderTest, material: Material, cells: int, tolerance: float) -> None:
        shape = test.shape
        rows = zip(shape.heights.tolist(), shape.diameters.tolist(), strict=True)
        scenario = {
            "material": material.to_dict(),
            "vessel": {"profile": [{"height": f"{height!r} m", "diameter": f"{width!r} m"} for height, width in rows]},
            "operation": {"duration": f"{float(test.times[-1])!r} s", "initial": float(test.concentration)},
            "solver": {"cells": cells, "tolerance": tolerance},
        }
        self.test = test
        self._engine = Engine(Scenario.from_dict(scenario))
        self._grid = self._engine.setup.grid

    def profiles(self, material: Material, times: Floats) -> Floats:
        """A row for each time. A material too stiff to finish stays as it was when its steps ran out."""
        trial = self._engine.copy().set_material(material).set_reports(times, _MOST_STEPS)
        profiles = trial.advance().reports().profiles
        return profiles[np.minimum(np.arange(times.size), len(profiles) - 1)]

    def interface(self, material: Material, times: Floats, factor: float = 1.0) -> Floats:
        """The top of the suspension. In a closed vessel a settling factor only speeds the clock.

        The front is located by the solids that it holds, which is smooth in the parameters; a threshold is not.
        """
        profiles = self.profiles(material, times * factor)
        start = self.test.concentration
        front = profiles.shape[1] - 1 - np.argmax(profiles[:, ::-1] >= start / 2, axis=1)
        under = np.maximum(profiles[np.arange(times.size), np.maximum(front - 2, 0)], start)
        volumes = self._grid.volumes
        return self.test.height_holding(np.minimum(profiles / under[:, None], 1) @ volumes / volumes.sum())

    def solids_depth(self, material: Material, factor: float) -> float:
        """∫u dz at the last reading, in m, which sets the load on the bottom of the bed."""
        return float(np.trapezoid(self.profiles(material, self.test.times[-1:] * factor)[0], self._grid.heights))
