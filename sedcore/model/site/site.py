"""The site: all of a site file, which a plant keeps as its `[site]`."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from ...language import gettext, one_subject
from ..equipment.section import Equipment
from ..errors import InputError, Place, Problem
from ..materials.material import Material
from ..operating.control import Limits
from ..quantities.concentration import Densities
from ..quantities.values import Concentration, Density
from ..section import Section
from ..sludge_words import is_sludge, speak_of
from ..vessel import Vessel
from .reading import Reading
from .running import MOST_SOLIDS, Running, running_of
from .tests import MOST_CYLINDERS, Tests
from .vane import yield_table

# untranslated: stored keys
UnitKind = Literal["tailings", "concentrate", "paste", "clarifier"]

MOST_READINGS = 24
SLUDGE_DENSITY = "1050 kg/m3"
PLACEHOLDER_LAW = {"law": "richardson-zaki", "v0": "1 mm/s", "n": 5}
_LEAST_SOLIDS = 1e-5


class Site(Section):
    """A unit's drawing, tests and readings, with the keys of docs/set-up.md. `set_up` makes a plant of it.

    Get one from `sedcore.load_site` or `Site.from_dict`.

    Examples
    --------
    >>> import sedcore
    >>> tank = {"diameter": "30 m", "wall_height": "4 m", "feedwell_depth": "1.5 m"}
    >>> today = {"influent": "700 m3/h", "feed_concentration": "3 g/L", "underflow": "400 m3/h"}
    >>> site = sedcore.Site.from_dict({"kind": "clarifier", "vessel": {"tank": tank}, "readings": [today]})
    >>> site.unit_kind
    'clarifier'
    """

    name: str = Field("Untitled", max_length=200)  # untranslated: it is stored
    kind: UnitKind | None = None
    solids_density: Density | None = None
    liquid_density: Density | None = None
    vessel: Vessel
    tests: Tests = Field(default_factory=Tests)
    readings: tuple[Reading, ...] = Field((), max_length=MOST_READINGS)
    limits: Limits = Field(default_factory=Limits)
    equipment: Equipment = Field(default_factory=Equipment)

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Validate plain data, laid out as in a site file. Raises InputError."""
        with one_subject():
            return super().from_dict(data)

    @cached_property
    def solids(self) -> Material:
        """A material with the site's densities. Its settling law is a placeholder."""
        document = {"solids_density": self.solids_density.typed if self.solids_density else SLUDGE_DENSITY}
        document |= {"liquid_density": self.liquid_density.typed} if self.liquid_density else {}
        return Material.from_dict(document | {"settling": PLACEHOLDER_LAW})

    @property
    def densities(self) -> Densities:
        return self.solids.densities

    @property
    def unit_kind(self) -> UnitKind:
        """The kind that was given, or else the one that the solids' density suggests."""
        return self.kind or ("clarifier" if is_sludge(self.solids) else "tailings")

    @property
    def tested_doses(self) -> list[float]:
        """Those that any test or reading was made at, in rising order."""
        tests = self.tests
        rows: list[Any] = [*tests.settling, *tests.cylinders, *tests.loading, *tests.residence, *self.running]
        return sorted({round(float(row.dose), 12) for row in rows if row.dose is not None})

    @cached_property
    def plant_equipment(self) -> Equipment:
        """With the vane's tests in its curve of shear yield stress."""
        rows = yield_table(self.tests.vane, self.equipment.yield_stress, self.densities)
        return Equipment.from_dict(self.equipment.to_dict() | {"yield_stress": rows}) if rows else self.equipment

    @cached_property
    def running(self) -> tuple[Running, ...]:
        """The readings in SI."""
        found = []
        problems = []
        for index, reading in enumerate(self.readings):
            try:
                found.append(running_of(reading, self.densities, self.vessel.shape, self.equipment))
            except InputError as error:
                problems += [Problem(("readings", index, *each.place), each.message) for each in error.problems]
        if problems:
            raise InputError(problems)
        return tuple(found)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.solids_density is None and self.kind != "clarifier":
            raise InputError.at(("solids_density",), gettext("A value is needed."))
        speak_of(self.solids)
        if problems := [*self._missing(), *self._concentration_problems()]:
            raise InputError(problems)
        if problems := [*self._test_problems(), *self.plant_equipment.problems(self.densities, self.vessel.shape)]:
            raise InputError(problems)
        assert self.running
        return self

    def _missing(self) -> Iterator[Problem]:
        if not self.readings:
            yield Problem(("readings",), gettext("Give at least one reading of how the unit runs."))
        if self.vessel.shape.feed_height is None:
            place = ("vessel", "tank", "feedwell_depth") if self.vessel.tank else ("vessel", "feed_height")
            yield Problem(place, gettext("A set-up needs to know where the feedwell ends."))

    def _typed_concentrations(self) -> Iterator[tuple[Place, Concentration]]:
        for place, concentration in self.tests.concentrations():
            yield ("tests", *place), concentration
        yield from self.concentrations()

    def _concentration_problems(self) -> Iterator[Problem]:
        for place, concentration in self._typed_concentrations():
            fraction = concentration.fraction(self.densities)
            if fraction < _LEAST_SOLIDS:
                yield Problem(place, gettext("This holds next to no solids. Check the unit."))
            elif fraction > MOST_SOLIDS:
                cause = gettext(
                    "This is {share} solids by volume, which is denser than grains can pack. Check the unit.",
                    share=f"{fraction:.0%}",
                )
                yield Problem(place, cause)

    def _test_problems(self) -> Iterator[Problem]:
        if self.tests.svi and self.unit_kind != "clarifier":
            yield Problem(("tests", "svi"), gettext("An SVI describes activated sludge, so it needs a clarifier."))
        rows = self.tests.residence
        for index, row in enumerate(rows):
            if row.underflow_concentration.fraction(self.densities) <= row.start_concentration.fraction(self.densities):
                place = ("tests", "residence", index, "underflow_concentration")
                yield Problem(place, gettext("This must be denser than the start of the test."))
        if len({(row.start_concentration, row.start_height, row.dose) for row in rows}) > MOST_CYLINDERS:
            cause = gettext("These rows come from more than {most} cylinders.", most=MOST_CYLINDERS)
            yield Problem(("tests", "residence"), cause)
