"""Gauges as they really read. A plant file's columns are described in the same words."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import PlainValidator

from ...language import N_, gettext, paragraph
from ..errors import shorten
from ..quantities import units
from ..quantities.concentration import Values
from ..quantities.numbers import example_advice
from ..quantities.spans import read_span
from ..quantities.values import Measure, Share, measured_or_share
from ..section import Section

Gauged = Literal["bed_level", "interface_level", "bed_pressure"]

FLOOR = "floor"
SURFACE = "surface"
INCLUDED = "included"
EXCLUDED = "excluded"
DATUMS = {FLOOR: N_("Up from the floor"), SURFACE: N_("Down from the surface")}
WATERS = {INCLUDED: N_("Included"), EXCLUDED: N_("Not included")}
LEVEL_SPAN_EXAMPLE = N_("0 to 6 m")
PRESSURE_SPAN_EXAMPLE = N_("0 to 100 kPa")

# What a gauge shows: a value with its unit, or a per cent of its span.
LevelReading = Annotated[Measure | Share, measured_or_share(units.LENGTH, most=1e3)]
PressureReading = Annotated[Measure | Share, measured_or_share(units.STRESS, most=1e9)]


@dataclass(frozen=True)
class Span:
    """What a gauge measures at 0 % and at 100 %, in SI."""

    low: float
    high: float
    typed: str

    @classmethod
    def parse(cls, value: object, dimension: units.Dimension, example: str) -> Self:
        try:
            low, high, unit = read_span(value if isinstance(value, str) else shorten(value), dimension)
        except ValueError as error:
            raise ValueError(paragraph(str(error), example_advice(gettext(example)))) from None
        return cls(low * units.si_factor(unit), high * units.si_factor(unit), str(value))


class Scale(NamedTuple):
    """Between the model's value and a gauge's reading, both in SI. A per cent is a share, so 40 % is 0.4."""

    at_zero: float = 0.0
    slope: float = 1.0

    def reading(self, value: Values) -> Values:
        return self.at_zero + self.slope * value

    def value(self, reading: Values) -> Values:
        return (reading - self.at_zero) / self.slope

    def across(self, span: Span) -> "Scale":
        width = span.high - span.low
        return Scale((self.at_zero - span.low) / width, self.slope / width)


class LevelGauge(Section):
    datum: Literal["floor", "surface"] = "floor"
    span: Annotated[Span, PlainValidator(lambda text: Span.parse(text, units.LENGTH, LEVEL_SPAN_EXAMPLE))] | None = None

    def unspanned(self, height: float, liquid_density: float) -> Scale:
        return Scale(height, -1.0) if self.datum == SURFACE else Scale()


class PressureGauge(Section):
    water: Literal["included", "excluded"] = "excluded"
    span: Annotated[Span, PlainValidator(lambda text: Span.parse(text, units.STRESS, PRESSURE_SPAN_EXAMPLE))] | None = (
        None
    )

    def unspanned(self, height: float, liquid_density: float) -> Scale:
        return Scale(water_head(height, liquid_density)) if self.water == INCLUDED else Scale()


def water_head(height: float, liquid_density: float) -> float:
    """The pressure of a full vessel's liquid on its outlet, in Pa."""
    return units.GRAVITY * liquid_density * height


class Gauges(Section):
    """A gauge that is not described reads as the model does: a height above the outlet, or an excess pressure.

    `height` is the vessel's, from the outlet to the weir, in m. `liquid_density` is in kg/m³.
    """

    bed_level: LevelGauge | None = None
    interface_level: LevelGauge | None = None
    bed_pressure: PressureGauge | None = None

    def of(self, name: Gauged) -> LevelGauge | PressureGauge | None:
        gauge: LevelGauge | PressureGauge | None = getattr(self, name)
        return gauge

    def has_span(self, name: Gauged) -> bool:
        return bool((gauge := self.of(name)) and gauge.span)

    def differs(self, name: Gauged) -> bool:
        """Whether the gauge reads otherwise than the model's trend."""
        return bool((gauge := self.of(name)) and (gauge.span or gauge.unspanned(1.0, 1.0) != Scale()))

    def scale(self, name: Gauged, height: float, liquid_density: float) -> Scale:
        """To the gauge's own reading: a share if it has a span, and otherwise m or Pa."""
        gauge = self.of(name)
        scale = gauge.unspanned(height, liquid_density) if gauge else Scale()
        return scale.across(gauge.span) if gauge and gauge.span else scale

    def model_value(self, name: Gauged, reading: float, height: float, liquid_density: float) -> float:
        """The level or the excess pressure behind a `LevelReading` or a `PressureReading`.

        A gauge with a span may still be read in m or Pa. Raises ValueError, in words, if the reading cannot be true.
        """
        gauge = self.of(name)
        if isinstance(reading, Share):
            if not self.has_span(name):
                raise ValueError(gettext("A per cent needs the span of its gauge."))
            scale = self.scale(name, height, liquid_density)
        else:
            scale = gauge.unspanned(height, liquid_density) if gauge else Scale()
        value = scale.value(float(reading))
        if name == "bed_pressure":
            if value < 0:
                cause = N_("This is less than the water alone weighs. Check whether the gauge includes the water.")
                raise ValueError(gettext(cause))
            return value
        if not -1e-9 * height <= value <= height * (1 + 1e-9):
            raise ValueError(gettext("This lies outside the vessel. Check where the gauge measures from."))
        return min(max(value, 0.0), height)
