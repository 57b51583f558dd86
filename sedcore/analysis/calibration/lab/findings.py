"""What a cylinder fit shows and what it does not, in words and tables."""

from dataclasses import dataclass

import numpy as np

from ....model.display import Display
from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.quantities.numbers import rounded
from ....model.quantities.units import si_factor
from ....model.scenario import Scenario
from ....simulation.steady.state import steady_state
from .cylinder import CylinderTest
from .fit import Curve, Fit
from .ranges import Parameter

_POOR_FIT = 0.015
_PARAMETERS = {
    "v0": ("Free settling velocity v0", "mm/s", 1e3),
    "n": ("Hindrance exponent n", "", 1.0),
    "r": ("Hindrance coefficient r", "m³/kg", 1.0),
    "gel_point": ("Gel point", "", 1.0),
    "sigma0": ("Stress scale sigma0", "Pa", 1.0),
    "k": ("Stress exponent k", "", 1.0),
}


@dataclass(frozen=True)
class UnitArea:
    """In m² per kg/s of solids."""

    test: str
    talmage_fitch: float
    fitted_flux: float


@dataclass(frozen=True)
class FitReport:
    """The first row of each table is its headings."""

    headline: str
    poor: bool
    cautions: list[str]
    parameters: list[list[str]]
    unit_areas: list[list[str]]
    unit_area_note: str


def lab_display(material: Material, units: str) -> Display:
    """The units that a plant treating this material would use."""
    vessel = {"tank": {"diameter": "30 m", "wall_height": "3 m"}}
    scenario = {"material": material.to_dict(), "vessel": vessel, "operation": {"duration": "1 h"}}
    return Display.of(Scenario.from_dict(scenario), units)


def lab_length(units: str) -> tuple[str, float]:
    unit = "in" if units == "us" else "mm"
    return unit, si_factor(unit)


def tested_range(fit: Fit) -> tuple[float, float]:
    """From the thinnest start to the thickest final bed, as volume fractions."""
    return min(test.concentration for test in fit.tests), max(test.final_concentration for test in fit.tests)


def talmage_fitch(test: CylinderTest, times: Floats, heights: Floats, target: float) -> float:
    """The time, in s, at which the tangent at the compression point reaches the height of the target underflow.

    After Talmage and Fitch (1955). The compression point is taken as the knee: the point farthest under the chord
    from the start to 95 % of the fall. A target above the knee is read from the curve itself.
    """
    wanted = test.start_height * test.concentration / target
    end = int(np.argmax(heights <= heights[-1] + 0.05 * (heights[0] - heights[-1])))
    chord = np.interp(times[: end + 1], times[[0, end]], heights[[0, end]])
    knee = max(int(np.argmax(chord - heights[: end + 1])), 1)
    if wanted >= heights[knee]:
        return float(np.interp(-wanted, -heights[: knee + 1], times[: knee + 1]))
    after = min(knee + 1, times.size - 1)
    speed = (heights[knee - 1] - heights[after]) / (times[after] - times[knee - 1])
    return float(times[knee] + (heights[knee] - wanted) / max(speed, 1e-15))


def unit_areas(fit: Fit, target: float) -> list[UnitArea]:
    """For each test in a cylinder that starts thinner than the target underflow."""

    def one(test: CylinderTest, curve: Curve) -> UnitArea:
        density = fit.material.solids_density
        graphical = talmage_fitch(test, curve.times, curve.heights, target) / (test.concentration * test.start_height)
        # Coe and Clevenger: the slowest layer between the feed and the bed sets the area.
        u = np.linspace(test.concentration, max(min(target, fit.material.gel_point), test.concentration), 200)
        limiting = np.max((1 - u / target) / np.maximum(curve.factor * fit.material.flux(u), 1e-30))
        return UnitArea(test.name, graphical / density, float(limiting) / density)

    pairs = zip(fit.tests, fit.curves, strict=True)
    return [one(test, curve) for test, curve in pairs if test.taper == 1 and test.concentration < target]


def usual_target(fit: Fit) -> float:
    """The thickest underflow that every test reached."""
    return min(test.final_concentration for test in fit.tests)


def fit_report(
    fit: Fit, units: str = "metric", plant: Scenario | None = None, target: float | None = None
) -> FitReport:
    """`plant` is the thickener whose bed the tests' loads are set against, and `target` an underflow for the areas."""
    display, (unit, size) = lab_display(fit.material, units), lab_length(units)
    poor = fit.rms > _POOR_FIT * max(test.start_height for test in fit.tests)
    tests = "the test" if len(fit.tests) == 1 else f"the {len(fit.tests)} tests"
    headline = f"The fitted laws {'miss' if poor else 'follow'} {tests} {'by' if poor else 'to'} "
    headline += f"{rounded(fit.rms / size, 2)} {unit} RMS."
    cautions = _cautions(fit, display, plant)
    if poor:
        cautions.insert(0, "This is a poor fit. Check the concentrations and doses, and look for a slow start.")
    target = target or usual_target(fit)
    area_unit = "ft²/(st/d)" if units == "us" else "m²/(t/d)"
    scale = si_factor("st/d") / si_factor("ft2") if units == "us" else si_factor("t/d")
    areas = [
        [area.test, rounded(area.talmage_fitch * scale), rounded(area.fitted_flux * scale)]
        for area in unit_areas(fit, target)
    ]
    note = (
        f"For an underflow of {display.text('concentration', target)}, with no safety factor or room for compression."
    )
    return FitReport(
        headline,
        poor,
        cautions,
        [["Parameter", "Value", "95 % range", "Determined"], *(_row(each, display) for each in fit.parameters)],
        [["Test", f"Talmage-Fitch, {area_unit}", f"Fitted flux, {area_unit}"], *areas] if areas else [],
        note if areas else "The construction needs a test in a cylinder that starts thinner than the underflow.",
    )


def _about(parameter: Parameter) -> tuple[str, str, float]:
    return _PARAMETERS.get(parameter.key, (f"Settling {parameter.key}", "", 1.0))


def _row(parameter: Parameter, display: Display) -> list[str]:
    name, unit, scale = _about(parameter)
    numbers = np.array([parameter.value, parameter.low, parameter.high]) * scale
    if parameter.key == "gel_point":
        numbers, unit = display.show("concentration", numbers), display.unit("concentration")
    value, low, high = map(rounded, numbers.tolist())
    span = f"{low} to {high}" if parameter.high < 1e4 * parameter.low else "any"
    return [name, f"{value} {unit}".strip(), span, "yes" if parameter.determined else "no"]


def _cautions(fit: Fit, display: Display, plant: Scenario | None) -> list[str]:
    cautions = []
    if free := [
        name[0].lower() + name[1:] for each in fit.parameters if not each.determined and (name := _about(each)[0])
    ]:
        keys = {each.key for each in fit.parameters if not each.determined}
        advice = ["tests at other concentrations"] * bool(keys & {"v0", "n", "r"})
        advice += ["a taller column or a longer test"] * bool(keys & {"gel_point", "sigma0", "k"})
        advice = advice or ["more readings at each dose"]
        cautions.append(f"The data cannot determine: {', '.join(free)}. Add {', and '.join(advice)}.")
    thinnest, thickest = (display.text("concentration", u) for u in tested_range(fit))
    cautions.append(f"The tests cover {thinnest} to {thickest}. Thinner and thicker slurry is extrapolated.")
    stress = display.text("stress", fit.greatest_stress, 2)
    text = f"The tests reach an effective stress of {stress}; more is extrapolated."
    text += _plant_load(fit, display, plant)
    return [*cautions, text + " Raking is not in a cylinder test, so a plant often does better."]


def _plant_load(fit: Fit, display: Display, plant: Scenario | None) -> str:
    """The effective stress at the foot of the plant's steady bed."""
    state = steady_state(plant) if plant and plant.vessel.shape.height > 1 else None
    if not (state and state.admissible and state.bed_level):
        return " A plant's bed is metres deep, and usually bears several times that."
    load = float(state.scenario.material.stress(state.concentration).max())
    bears = f"{display.text('length', state.bed_level)} bears {display.text('stress', load, 2)}"
    times = load / fit.greatest_stress
    return f" The plant's bed of {bears}, about {times:.0f} times that." if times > 1.5 else ""
