"""Settling rates from a table: a row for each test, or a column for each dose or concentration."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...analysis.calibration.lab.cylinder import CylinderTests
from ...analysis.calibration.lab.details import read_detail
from ...analysis.calibration.lab.rates import MOST_RATES, SettlingRate
from ...language import N_, gettext
from ...model.errors import InputError, shorten
from ...model.quantities import units
from ...model.quantities.concentration import Densities, Floats
from ...model.quantities.values import MOST_DOSE
from ..tables import Reading
from ..tables.reading import Series
from .cylinder_headings import stated_in
from .cylinder_tests import cylinder_tests, only_tests

_THICKEST = 0.8
_THINNEST = 1e-6
# In m/s: from a millimetre in a year, to faster than gravel.
_SLOWEST = 3e-11
_FASTEST = 1.0

_NO_CONCENTRATION = N_('Line {line}, column "{heading}": {reading} has no concentration beside it.')
_NO_DOSE = N_('Line {line}, column "{heading}": {reading} has no dose beside it. Write 0 for none.')
_ODD_RATE = N_(
    'Line {line}, column "{heading}": {reading} is not a settling rate. '
    "Give the speed of the fall, above zero, or leave the cell blank."
)
_ODD_CONCENTRATION = N_('Line {line}, column "{heading}": no slurry that settles has {reading}. Check the unit.')
_ODD_DOSE = N_('Line {line}, column "{heading}": {reading} is not a dose. Check the unit.')


def tests_and_rates(
    reading: Reading, by_file: Sequence[Reading], densities: Densities, details: Sequence[Mapping[str, Any]]
) -> CylinderTests:
    """`reading` has the files side by side. A table of rates is read from its own file, which has its other columns."""
    tests = cylinder_tests(only_tests(reading), densities, details)
    return CylinderTests(tests, densities, rates=[rate for each in by_file for rate in settling_rates(each, densities)])


def settling_rates(reading: Reading, densities: Densities, dose: str = "") -> list[SettlingRate]:
    """Empty for a table of cylinder tests. `dose` is for the rates whose table states none."""
    return [
        rate
        for series in reading.series
        if series.role == "velocity"
        for rate in _rates_of(series, reading, densities, dose)
    ]


def _rates_of(series: Series, reading: Reading, densities: Densities, dose: str) -> list[SettlingRate]:
    given = ~np.isnan(series.values)
    if (count := int(given.sum())) > MOST_RATES:
        cause = gettext("A fit takes at most {most} rates; there are {count}.", most=MOST_RATES, count=count)
        raise InputError.at((), cause)
    velocities = series.values * units.si_factor(series.unit)
    _refuse(series, (velocities < _SLOWEST) | (velocities > _FASTEST), _ODD_RATE)
    concentrations = _concentrations(series, reading.of("concentration"), densities)
    _refuse(series, given & np.isnan(concentrations), _NO_CONCENTRATION)
    rows = np.flatnonzero(given).tolist()
    if column := reading.of("dose"):
        doses = column.values * units.si_factor(column.unit)
        _refuse(column, (doses < 0) | (doses > MOST_DOSE), _ODD_DOSE)
        _refuse(series, given & np.isnan(doses), _NO_DOSE)
        typed = {row: f"{float(column.values[row])!r} {column.unit}" for row in rows}
    else:
        typed = dict.fromkeys(rows, _stated(series, "dose") or dose)
    rates = []
    for row in rows:
        u = max(float(concentrations[row]), _THINNEST)
        details = {"concentration": u} | ({"dose": typed[row]} if typed[row] else {})
        rates.append(SettlingRate(u, float(velocities[row]), read_detail(details, "dose", densities)))
    return rates


def _concentrations(series: Series, column: Series | None, densities: Densities) -> Floats:
    if column:
        with np.errstate(divide="ignore"):
            u = densities.to_fraction(column.values, column.unit)
        _refuse(column, (u < 0) | (u > _THICKEST), _ODD_CONCENTRATION)
        return u
    text = _stated(series, "concentration")
    stated = read_detail({"concentration": text}, "concentration", densities) if text else None
    if stated is None or stated > _THICKEST:
        cause = gettext(
            'The rates in "{heading}" need their concentration: a column of it, or a heading such as '
            '"Rate at 10 %w/w (m/h)".',
            heading=shorten(series.heading),
        )
        raise InputError.at((), cause)
    return np.full(series.values.size, stated)


def _stated(series: Series, key: str) -> str:
    stated, doubts = stated_in(series.heading)
    if key in doubts:
        cause = gettext('Column "{heading}": {problem}', heading=shorten(series.heading), problem=doubts[key])
        raise InputError.at((), cause)
    return stated.get(key, "")


def _refuse(series: Series, wrong: NDArray[np.bool_], message: str) -> None:
    if wrong.any():
        row = int(np.argmax(wrong))
        reading = f"{series.values[row]:g} {series.unit}"
        cause = gettext(message, line=series.lines[row], heading=shorten(series.heading), reading=reading)
        raise InputError.at((), cause)
