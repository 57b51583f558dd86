"""What a cylinder fit shows and what it leaves open, and the unit areas that follow from it."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from ....simulation.steady.state import steady_state
from .cylinder import CylinderTest
from .lag import settling_time
from .laws import COMPRESSION_KEYS, SETTLING_KEYS
from .ranges import Parameter
from .space import LAG_OF

if TYPE_CHECKING:
    from .outcome import Curve, CylinderFit

# An RMS error above this share of the tallest column.
_POOR_FIT = 0.015
_LOAD_BEYOND_TESTS = 1.5
# In e-folds: of the rates about the law, and of all of them against the cylinder tests.
_POOR_RATES = 0.3
_RATES_DISAGREE = 0.2


class Remedy(Enum):
    """The further tests that would determine what these leave free."""

    OTHER_CONCENTRATIONS = auto()
    MORE_LOAD = auto()
    BOTH = auto()
    MORE_READINGS = auto()


@dataclass(frozen=True)
class UnitArea:
    """In m² per kg/s of solids."""

    test: str
    talmage_fitch: float
    fitted_flux: float


@dataclass(frozen=True)
class PlantLoad:
    """A plant's steady bed, in m, and the effective stress at its foot: in Pa, and over the tests' greatest."""

    bed_level: float
    stress: float
    times_tested: float

    @property
    def beyond_tests(self) -> bool:
        return self.times_tested > _LOAD_BEYOND_TESTS


@dataclass(frozen=True)
class FitFindings:
    """`target` is the underflow that the unit areas are for. There is a `remedy` if anything is `undetermined`.

    `rates_over_tests` is how many times as fast the table is as the cylinder tests, if the two disagree.
    """

    fit: "CylinderFit"
    misses_tests: bool
    rates_over_tests: float | None
    undetermined: list[Parameter]
    remedy: Remedy | None
    plant_load: PlantLoad | None
    target: float
    unit_areas: list[UnitArea]

    @property
    def poor(self) -> bool:
        return self.misses_tests or self.fit.rate_error > _POOR_RATES or self.rates_over_tests is not None


def fit_findings(fit: "CylinderFit", plant: Scenario | None = None, target: float | None = None) -> FitFindings:
    """`plant` is the thickener whose bed the tests' loads are set against.

    Without a `target`, the unit areas are for the thickest underflow that every test reached.
    """
    # A lag is no part of the material.
    undetermined = [each for each in fit.parameters if not each.determined and not each.key.startswith(LAG_OF)]
    target = target or min((test.final_concentration for test in fit.tests), default=fit.tested_range[1])
    tallest = max((test.start_height for test in fit.tests), default=0.0)
    bias = float(fit.rate_residuals.mean()) if fit.tests and fit.rates else 0.0
    return FitFindings(
        fit=fit,
        misses_tests=fit.rms > _POOR_FIT * tallest,
        rates_over_tests=math.exp(bias) if abs(bias) > _RATES_DISAGREE else None,
        undetermined=undetermined,
        remedy=_remedy({parameter.key for parameter in undetermined}),
        plant_load=_plant_load(fit, plant) if plant and fit.tests else None,
        target=target,
        unit_areas=unit_areas(fit, target),
    )


def _remedy(undetermined: set[str]) -> Remedy | None:
    needs_load = undetermined.intersection(COMPRESSION_KEYS)
    if undetermined.intersection(SETTLING_KEYS):
        return Remedy.BOTH if needs_load else Remedy.OTHER_CONCENTRATIONS
    if needs_load:
        return Remedy.MORE_LOAD
    return Remedy.MORE_READINGS if undetermined else None


def _plant_load(fit: "CylinderFit", plant: Scenario) -> PlantLoad | None:
    """None for a vessel of a laboratory's size, or one without a steady bed."""
    state = steady_state(plant) if plant.vessel.shape.height > 1 else None
    if not (state and state.admissible and state.bed_level):
        return None
    stress = float(state.scenario.material.stress(state.concentration).max())
    return PlantLoad(state.bed_level, stress, stress / fit.greatest_stress)


def talmage_fitch(test: CylinderTest, times: Floats, heights: Floats, target: float) -> float:
    """The time, in s, at which the tangent at the compression point reaches the height of the target underflow.

    After Talmage and Fitch (1955). The compression point is taken as the knee: the point farthest under the chord
    from the start to 95 % of the fall. A target above the knee is read from the curve itself.
    """
    target_height = test.start_height * test.concentration / target
    end = int(np.argmax(heights <= heights[-1] + 0.05 * (heights[0] - heights[-1])))
    chord = np.interp(times[: end + 1], times[[0, end]], heights[[0, end]])
    knee = max(int(np.argmax(chord - heights[: end + 1])), 1)
    if target_height >= heights[knee]:
        return float(np.interp(-target_height, -heights[: knee + 1], times[: knee + 1]))
    after = min(knee + 1, times.size - 1)
    speed = (heights[knee - 1] - heights[after]) / (times[after] - times[knee - 1])
    return float(times[knee] + (heights[knee] - target_height) / max(speed, 1e-15))


def unit_areas(fit: "CylinderFit", target: float) -> list[UnitArea]:
    """For each test in a cylinder that starts thinner than the target underflow. A lag does not count."""

    def one(test: CylinderTest, curve: "Curve") -> UnitArea:
        density = fit.material.solids_density
        times = settling_time(curve.times, curve.lag, curve.lag_spread)
        graphical = talmage_fitch(test, times, curve.heights, target) / (test.concentration * test.start_height)
        # Coe and Clevenger: the slowest layer between the feed and the bed sets the area.
        u = np.linspace(test.concentration, max(min(target, fit.material.gel_point), test.concentration), 200)
        limiting = np.max((1 - u / target) / np.maximum(curve.factor * fit.material.flux(u), 1e-30))
        return UnitArea(test.name, graphical / density, float(limiting) / density)

    pairs = zip(fit.tests, fit.curves, strict=True)
    return [one(test, curve) for test, curve in pairs if test.taper == 1 and test.concentration < target]
