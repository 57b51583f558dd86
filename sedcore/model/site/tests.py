"""The tests of a laboratory or a vendor, as they are reported."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...language import N_, gettext
from ..errors import InputError
from ..operating.schedule import Column
from ..quantities import units
from ..quantities.concentration import Floats
from ..quantities.values import Concentration, Dose, Duration, Measure, between, measured
from ..section import Section

MOST_TABLE_ROWS = 200
MOST_CYLINDERS = 12
MOST_CYLINDER_POINTS = 2000

LOADING = units.Dimension(N_("a solids loading"), "kg/m2/s", "0.6 t/m2/h")

Loading = Annotated[Measure, measured(LOADING, least=1e-6, most=10)]
SettlingRate = Annotated[Measure, measured(units.VELOCITY, least=1e-8, most=0.1)]
BenchHeight = Annotated[Measure, measured(units.LENGTH, least=0.01, most=20)]
VolumeIndex = Annotated[Measure, measured(units.SPECIFIC_VOLUME, least=0.02, most=0.6)]
VaneStress = Annotated[Measure, measured(units.STRESS, least=1e-3, most=1e5)]


class SettlingTest(Section):
    """The interface's speed at the start of a test. Without a dose, it had the plant's."""

    concentration: Concentration
    velocity: SettlingRate
    dose: Dose | None = None


class LoadingTest(Section):
    """A steady state of a continuous rig."""

    solids_loading: Loading
    underflow_concentration: Concentration
    bed_height: BenchHeight
    dose: Dose | None = None


class ResidenceTest(Section):
    """The mean concentration of the settled solids after a time, in a cylinder that was filled to `start_height`."""

    time: Duration
    underflow_concentration: Concentration
    start_concentration: Concentration
    start_height: BenchHeight
    dose: Dose | None = None


class VaneTest(Section):
    """A shear yield stress. It says what the pump and the rake can take, and nothing of compression."""

    concentration: Concentration
    yield_stress: VaneStress


class CylinderCurve(Section):
    """The interface's height against time. `taper` is the bottom's diameter over the top's."""

    name: str = Field("", max_length=200)
    concentration: Concentration
    start_height: BenchHeight
    dose: Dose | None = None
    taper: Annotated[float, between(0, 1)] = 1.0
    times: Column
    heights: Column

    @property
    def seconds(self) -> Floats:
        return self.times.values * units.si_factor(self.times.unit)

    @property
    def metres(self) -> Floats:
        return self.heights.values * units.si_factor(self.heights.unit)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, dimension in (("times", units.TIME), ("heights", units.LENGTH)):
            column: Column = getattr(self, key)
            try:
                units.dimension_of(column.unit, (dimension,))
            except ValueError as error:
                raise InputError.at((key, "unit"), str(error)) from None
            if not 2 <= column.values.size <= MOST_CYLINDER_POINTS or not (column.values >= 0).all():
                cause = gettext("Expected from 2 to {most} numbers, none of them negative.", most=MOST_CYLINDER_POINTS)
                raise InputError.at((key, "values"), cause)
        if self.heights.values.size != self.times.values.size:
            raise InputError.at(("heights", "values"), gettext("Expected one height for each time."))
        if not (np.diff(self.seconds) > 0).all() or not 1 <= self.seconds[-1] <= 1e8:
            cause = gettext("Each time must be later than the one before, and the last from a second to three years.")
            raise InputError.at(("times", "values"), cause)
        if self.metres.min() <= 0 or self.metres.max() > 1.02 * self.start_height:
            cause = gettext(
                "Each height must be above zero, and none above the start ({height}).", height=self.start_height.typed
            )
            raise InputError.at(("heights", "values"), cause)
        return self


class Tests(Section):
    settling: tuple[SettlingTest, ...] = Field((), max_length=MOST_TABLE_ROWS)
    cylinders: tuple[CylinderCurve, ...] = Field((), max_length=MOST_CYLINDERS)
    svi: VolumeIndex | None = None
    loading: tuple[LoadingTest, ...] = Field((), max_length=MOST_TABLE_ROWS)
    residence: tuple[ResidenceTest, ...] = Field((), max_length=MOST_TABLE_ROWS)
    vane: tuple[VaneTest, ...] = Field((), max_length=MOST_TABLE_ROWS)
    rated_flux: Loading | None = None
