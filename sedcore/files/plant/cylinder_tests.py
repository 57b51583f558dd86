"""Cylinder tests from a table, with what the user says about each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis.calibration.lab.cylinder import CylinderTest
from ...model.errors import InputError, Problem, shorten
from ...model.quantities import units
from ...model.quantities.concentration import WATER_DENSITY, Densities, Floats
from ...model.quantities.numbers import split_number
from ...model.quantities.values import Concentration, Measure
from ..tables import Reading
from ..tables.reading import Series
from .cylinder_headings import stated_in

DETAILS = ("concentration", "dose", "start_height", "top_diameter", "bottom_diameter")
MOST_READINGS = 5000
# In kg/m³. Anything thinner has no interface to read.
_THINNEST = 0.02


def details_in(heading: str) -> dict[str, str]:
    """The concentration and dose that a heading such as "150 g/L, 20 g/t" states beyond doubt."""
    return stated_in(heading)[0]


def read_density(text: str) -> float:
    """In kg/m³, from "2650 kg/m3", "2.65 SG" or the bare specific gravity."""
    number, unit = split_number(text)
    density = number * WATER_DENSITY if unit.upper() in ("", "SG") else float(Measure.parse(text, units.DENSITY))
    if not 100 <= density <= 3e4:
        raise ValueError(f'"{text}" is not a likely density. Write a specific gravity, 2.65, or "2650 kg/m3".')
    return density


def read_densities(solids: str, liquid: str = "") -> Densities:
    values = []
    for key, text in (("solids_density", solids), ("liquid_density", liquid or "1")):
        try:
            values.append(read_density(text))
        except ValueError as error:
            raise InputError.at((key,), str(error)) from None
    if values[0] <= values[1]:
        raise InputError.at(("solids_density",), "The solids must be denser than the liquid.")
    return Densities(*values)


def read_target(text: str, densities: Densities) -> float | None:
    """The underflow that unit areas are for, as a volume fraction; None if blank."""
    target = _detail({"concentration": text}, "concentration", densities) if text.strip() else None
    if target is not None and target >= 1:
        raise InputError.at((), f'An underflow of "{shorten(text)}" would be all solid.')
    return target


def cylinder_tests(
    reading: Reading, densities: Densities, details: Sequence[Mapping[str, Any]] = ()
) -> list[CylinderTest]:
    """One test a column. `details` holds each one's DETAILS as text; a heading can state the first two.

    A problem's place is ("test", its index, the detail).
    """
    tests, problems = [], []
    for index, series in enumerate(reading.series):
        given = {key: text for key, text in (details[index] if index < len(details) else {}).items() if text}
        stated, doubts = stated_in(series.heading)
        try:
            if in_doubt := [Problem((key,), doubt) for key, doubt in doubts.items() if key not in given]:
                raise InputError(in_doubt)
            tests.append(_test(series, reading.dated, densities, stated | given))
        except InputError as error:
            problems += [Problem(("test", index, *each.place), each.message) for each in error.problems]
    if problems:
        raise InputError(problems)
    return tests


def skipped_readings(reading: Reading) -> list[str]:
    return [
        f'"{series.heading}": {sum(series.bad.values())} not a number and left out ({", ".join(list(series.bad)[:3])}).'
        for series in reading.series
        if series.bad
    ]


def _detail(details: Mapping[str, Any], key: str, densities: Densities) -> float | None:
    if key not in details:
        return None
    try:
        if key == "concentration":
            number, unit = split_number(str(details[key]))
            if not unit and number > 1:
                possible = [f'"{details[key]} {each}"' for each in ("g/L", "%w/w" if number < 100 else "mg/L")]
                raise ValueError(f"Add the unit: {' or '.join(possible)}.")
            value = Concentration.parse(details[key]).fraction(densities)
        elif key == "dose" and (unit := split_number(str(details[key]))[1]).lower() == "mg/l":
            solids = (_detail(details, "concentration", densities) or np.inf) * densities.solids
            value = split_number(details[key])[0] * units.si_factor(unit.lower()) / solids
        else:
            value = Measure.parse(details[key], units.DOSE if key == "dose" else units.LENGTH)
        if value < 0 or (value == 0 and key not in ("dose", "bottom_diameter")):
            raise ValueError("This must be above zero.")
    except ValueError as error:
        raise InputError.at((key,), str(error)) from None
    return float(value)


def _test(series: Series, dated: bool, densities: Densities, details: Mapping[str, Any]) -> CylinderTest:
    concentration, dose, start, top, bottom = (_detail(details, key, densities) for key in DETAILS)
    if concentration is None:
        raise InputError.at(("concentration",), 'The starting concentration is needed, such as "250 g/L".')
    if concentration * densities.solids < _THINNEST:
        cause = f'"{details["concentration"]}" is too thin to settle as a test. Give the concentration of the solids.'
        raise InputError.at(("concentration",), cause)
    # The same diameter typed in two units differs by round-off.
    taper = round(bottom / top, 9) if top and bottom is not None else 1.0
    if (top is None) != (bottom is None) or taper > 1:
        raise InputError.at(("bottom_diameter",), "A cone needs both diameters, the bottom one no wider than the top.")
    good = np.flatnonzero(~np.isnan(series.values))
    good = good[np.argsort(series.times[good], kind="stable")]
    if not 2 <= good.size <= MOST_READINGS:
        raise InputError.at((), f"A test takes from 2 to {MOST_READINGS:,} readings; this has {good.size:,}.")
    times, values = series.times[good], series.values[good] * units.si_factor(series.unit)
    times = times - times[0] if dated else times
    if times[0] < 0 or times[-1] > 1e9:
        raise InputError.at((), "Times count from the start of the test, and end within years. Check their unit.")
    if series.role == "height" and start is None and times[0] == 0:
        start = float(values[0])
        if start <= 0:
            raise InputError.at((), "The height starts at zero. If these are distances fallen, mark them as a drop.")
    if start is None:
        raise InputError.at(("start_height",), 'The height of the slurry at the start is needed, such as "350 mm".')
    if not 0.005 <= start <= 100:
        raise InputError.at(
            ("start_height",), f"This is too {'tall' if start > 1 else 'short'} for a test. Check the unit."
        )
    name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", series.heading) or series.heading
    name = re.sub(r"^(?:interface )?(?:height|volume|drop) (?=\d)", "", name, flags=re.I)
    test = CylinderTest(shorten(name), times, values, start, concentration, dose, taper)
    heights = _heights(test, series.role)
    _check_heights(test, heights, series, good)
    return replace(test, heights=heights)


def _heights(test: CylinderTest, role: str) -> Floats:
    if role == "volume":
        if test.times[0] > 0 or test.heights[0] <= 0:
            raise InputError.at((), "Volumes need a reading at time zero: the volume of all the slurry.")
        return test.height_holding(np.maximum(test.heights, 0) / test.heights[0])
    return test.start_height - test.heights if role == "drop" else test.heights


def _check_heights(test: CylinderTest, heights: Floats, series: Series, rows: Any) -> None:
    rising = heights - np.minimum.accumulate(heights) > 0.05 * test.start_height
    for wrong, cause in (
        (heights <= 0, "is at or under the bottom"),
        (heights > 1.02 * test.start_height, "is above the height at the start"),
        (rising, "is well above an earlier reading. An interface only falls"),
    ):
        if wrong.any():
            row = rows[np.argmax(wrong)]
            reading = f"{series.values[row]:g} {series.unit}"
            raise InputError.at((), f'Line {series.lines[row]}, column "{shorten(series.heading)}": {reading} {cause}.')
