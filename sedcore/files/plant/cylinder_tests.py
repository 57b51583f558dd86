"""Cylinder tests from a table, with what the user says about each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...analysis.calibration.lab.cylinder import CylinderTest
from ...analysis.calibration.lab.details import DETAILS, read_detail
from ...language import N_, gettext
from ...model.errors import InputError, Problem, shorten
from ...model.quantities import units
from ...model.quantities.concentration import Densities, Floats
from ..tables import Reading
from ..tables.reading import Series
from ..tables.roles.catalogue import RATES
from .cylinder_headings import stated_in

MOST_READINGS = 5000
# In kg/m³. Anything thinner has no interface to read.
_THINNEST = 0.02


class MiscountedDetail(InputError):
    """A detail that is given neither once nor once for each test."""

    key: str
    given: int
    tests: int

    @classmethod
    def of(cls, key: str, given: int, tests: int) -> Self:
        cause = gettext(
            "This is given {given} times for {tests} tests. "
            'Give it once for all tests, or once for each, with "" for none.',
            given=given,
            tests=tests,
        )
        error = cls([Problem((key,), cause)])
        error.key = key
        error.given = given
        error.tests = tests
        return error


def details_in(heading: str) -> dict[str, str]:
    """The concentration and dose that a heading such as "150 g/L, 20 g/t" states beyond doubt."""
    return stated_in(heading)[0]


def only_tests(reading: Reading) -> Reading:
    """Without the columns of any table of rates."""
    return replace(reading, series=[series for series in reading.series if not RATES.role(series.role)])


def cylinder_tests(
    reading: Reading, densities: Densities, details: Sequence[Mapping[str, Any]] = ()
) -> list[CylinderTest]:
    """One test a column. `details` holds each one's DETAILS as text; a heading can state the first two.

    A problem's place is ("test", its index, the detail).
    """
    tests = []
    problems = []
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


def tests_by_heading(reading: Reading, densities: Densities, given: Mapping[str, Sequence[str]]) -> list[CylinderTest]:
    """The same, from each detail's values. One value goes to every test whose heading does not state its own.

    A problem's place is ("test", its heading, the detail).
    """
    headings = [series.heading for series in reading.series]
    details: list[dict[str, str]] = [{} for _ in headings]
    for key, values in given.items():
        if len(values) not in (0, 1, len(headings)):
            raise MiscountedDetail.of(key, len(values), len(headings))
        for index, heading in enumerate(headings):
            if len(values) == len(headings):
                details[index][key] = values[index]
            elif values and key not in details_in(heading):
                details[index][key] = values[0]
    try:
        return cylinder_tests(reading, densities, details)
    except InputError as error:
        raise InputError(
            Problem(("test", headings[int(problem.place[1])], *problem.place[2:]), problem.message)
            for problem in error.problems
        ) from None


def skipped_readings(reading: Reading) -> list[str]:
    return [
        gettext(
            '"{heading}": {count} not a number and left out ({cells}).',
            heading=series.heading,
            count=sum(series.bad.values()),
            cells=", ".join(list(series.bad)[:3]),
        )
        for series in reading.series
        if series.bad
    ]


def _test(series: Series, dated: bool, densities: Densities, details: Mapping[str, Any]) -> CylinderTest:
    concentration, dose, start, top, bottom = (read_detail(details, key, densities) for key in DETAILS)
    if concentration is None:
        raise InputError.at(("concentration",), gettext('The starting concentration is needed, such as "250 g/L".'))
    if concentration * densities.solids < _THINNEST:
        cause = gettext(
            '"{concentration}" is too thin to settle as a test. Give the concentration of the solids.',
            concentration=details["concentration"],
        )
        raise InputError.at(("concentration",), cause)
    taper = _taper(top, bottom)
    rows = _good_rows(series)
    times = series.times[rows] - (series.times[rows[0]] if dated else 0.0)
    values = series.values[rows] * units.si_factor(series.unit)
    if times[0] < 0 or times[-1] > 1e9:
        cause = gettext("Times count from the start of the test, and end within years. Check their unit.")
        raise InputError.at((), cause)
    if series.role == "height" and start is None and times[0] == 0:
        start = float(values[0])
        if start <= 0:
            cause = gettext("The height starts at zero. If these are distances fallen, mark them as a drop.")
            raise InputError.at((), cause)
    test = CylinderTest(_name(series.heading), times, values, _checked_start(start), concentration, dose, taper)
    heights = _heights(test, series.role)
    _check_heights(test, heights, series, rows)
    return replace(test, heights=heights)


def _taper(top: float | None, bottom: float | None) -> float:
    # The same diameter typed in two units differs by round-off.
    taper = round(bottom / top, 9) if top and bottom is not None else 1.0
    if (top is None) != (bottom is None) or taper > 1:
        cause = gettext("A cone needs both diameters, the bottom one no wider than the top.")
        raise InputError.at(("bottom_diameter",), cause)
    return taper


def _good_rows(series: Series) -> NDArray[np.intp]:
    """Those with a reading, in order of time."""
    rows = np.flatnonzero(~np.isnan(series.values))
    if not 2 <= rows.size <= MOST_READINGS:
        cause = gettext(
            "A test takes from 2 to {most} readings; this has {count}.",
            most=f"{MOST_READINGS:,}",
            count=f"{rows.size:,}",
        )
        raise InputError.at((), cause)
    return rows[np.argsort(series.times[rows], kind="stable")]


def _checked_start(height: float | None) -> float:
    place = ("start_height",)
    if height is None:
        raise InputError.at(place, gettext('The height of the slurry at the start is needed, such as "350 mm".'))
    if height > 100:
        raise InputError.at(place, gettext("This is too tall for a test. Check the unit."))
    if height < 0.005:
        raise InputError.at(place, gettext("This is too short for a test. Check the unit."))
    return height


def _name(heading: str) -> str:
    """The heading without its unit, and without a role that only a number follows."""
    name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", heading) or heading
    return shorten(re.sub(r"^(?:interface )?(?:height|volume|drop) (?=\d)", "", name, flags=re.I))


def _heights(test: CylinderTest, role: str) -> Floats:
    if role == "volume":
        if test.times[0] > 0 or test.heights[0] <= 0:
            raise InputError.at((), gettext("Volumes need a reading at time zero: the volume of all the slurry."))
        return test.height_holding(np.maximum(test.heights, 0) / test.heights[0])
    return test.start_height - test.heights if role == "drop" else test.heights


def _check_heights(test: CylinderTest, heights: Floats, series: Series, rows: NDArray[np.intp]) -> None:
    rising = heights - np.minimum.accumulate(heights) > 0.05 * test.start_height
    for wrong, message in (
        (heights <= 0, N_('Line {line}, column "{heading}": {reading} is at or under the bottom.')),
        (
            heights > 1.02 * test.start_height,
            N_('Line {line}, column "{heading}": {reading} is above the height at the start.'),
        ),
        (
            rising,
            N_('Line {line}, column "{heading}": {reading} is well above an earlier reading. An interface only falls.'),
        ),
    ):
        if wrong.any():
            row = rows[np.argmax(wrong)]
            reading = f"{series.values[row]:g} {series.unit}"
            cause = gettext(message, line=series.lines[row], heading=shorten(series.heading), reading=reading)
            raise InputError.at((), cause)
