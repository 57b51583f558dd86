"""Batch settling tests, and whether they can be fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ....language import gettext
from ....model.errors import InputError, shorten
from ....model.quantities.concentration import Densities, Floats
from ....model.shape import Shape
from .rates import MOST_RATES, SettlingRate, slow_as_they_thicken, steps_in_concentration

MOST_TESTS = 12
_MOST_DOSES = 20
_LEAST_READINGS = 4


@dataclass(frozen=True, eq=False)
class CylinderTest:
    """In SI. `concentration` is a volume fraction, `dose` in kg/kg, and `taper` the bottom diameter over the top."""

    name: str
    times: Floats
    heights: Floats
    start_height: float
    concentration: float
    dose: float | None = None
    taper: float = 1.0

    @property
    def shape(self) -> Shape:
        """Only the proportions of the vessel matter."""
        return Shape(np.array([0.0, self.start_height]), np.array([self.taper, 1.0]) * self.start_height)

    @property
    def final_concentration(self) -> float:
        """The mean concentration under the lowest reading."""
        return self.concentration * self.shape.volume / float(self.shape.volume_below(self.heights).min())

    def height_holding(self, shares: Floats) -> Floats:
        """The heights under which lie these shares of the slurry's volume."""
        if self.taper > 0.999:
            return shares * self.start_height
        widths: Floats = np.cbrt(self.taper**3 + shares * (1 - self.taper**3))
        return (widths - self.taper) / (1 - self.taper) * self.start_height

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"times": self.times.tolist(), "heights": self.heights.tolist()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        readings: dict[str, Any] = {key: np.array(data[key], dtype=float) for key in ("times", "heights")}
        return cls(**data | readings)


@dataclass(frozen=True, eq=False)
class CylinderTests:
    """Tests of one slurry, and any table of its settling rates, from `read_cylinder_tests`.

    Attributes
    ----------
    notes : tuple of str
        What the reader assumed, and the readings that it left out.
    """

    tests: Sequence[CylinderTest]
    densities: Densities
    notes: tuple[str, ...] = ()
    rates: Sequence[SettlingRate] = ()


def check_tests(evidence: CylinderTests, law: str = "") -> None:
    """Raises InputError for tests that cannot be fitted, or for rates that cannot with this settling law."""
    tests = evidence.tests
    if len(tests) > MOST_TESTS or not (tests or evidence.rates):
        cause = gettext("A fit takes from 1 to {most} tests; there are {count}.", most=MOST_TESTS, count=len(tests))
        raise InputError.at((), cause)
    if len({test.dose is None for test in tests}) > 1:
        cause = gettext("Give a dose for every test, or for none. Write 0 g/t for a test without flocculant.")
        raise InputError.at((), cause)
    for test in tests:
        if cause := _why_unfit(test):
            raise InputError.at((), cause)
    if evidence.rates and (cause := _why_rates_unfit(evidence, law)):
        raise InputError.at((), cause)


def _why_rates_unfit(evidence: CylinderTests, law: str) -> str:
    rates = evidence.rates
    doses = {test.dose for test in evidence.tests} | {rate.dose for rate in rates}
    if len(rates) > MOST_RATES:
        return gettext("A fit takes at most {most} rates; there are {count}.", most=MOST_RATES, count=len(rates))
    if None in doses and len(doses) > 1:
        return gettext(
            "Give a dose for every test and every rate, or for none. "
            'A table of rates takes a column of doses, or a heading such as "Rate at 20 g/t (m/h)".'
        )
    if len(doses) > _MOST_DOSES:
        return gettext("A fit takes at most {most} doses; there are {count}.", most=_MOST_DOSES, count=len(doses))
    if evidence.tests:
        return ""
    if steps_in_concentration(rates) < (least := 3 if law == "rational" else 2) - 1:
        return gettext(
            "This law needs rates at {least} concentrations or more, at one dose. Add rows, or a cylinder test.",
            least=least,
        )
    if not slow_as_they_thicken(rates):
        return gettext("These rates do not fall as the concentration rises, so no law follows them. Check the columns.")
    return ""


def _why_unfit(test: CylinderTest) -> str:
    name = shorten(test.name)
    if (test.times > 0).sum() < _LEAST_READINGS:
        return gettext(
            'Test "{name}" needs at least {least} readings after time zero.', name=name, least=_LEAST_READINGS
        )
    if test.heights[-1] > 0.97 * test.start_height:
        return gettext(
            'Test "{name}" hardly falls. If its readings are the distance fallen, mark the column as a drop.', name=name
        )
    if not 1e-6 < test.concentration < 0.8 or test.final_concentration > 0.9:
        return gettext(
            'Test "{name}" would end at {share} solids by volume. Check its concentration and unit.',
            name=name,
            share=f"{test.final_concentration:.0%}",
        )
    return ""
