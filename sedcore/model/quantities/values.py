"""Field types of a scenario. Each keeps the text that its author typed beside its meaning."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import AfterValidator, GetCoreSchemaHandler, PlainValidator
from pydantic_core import core_schema

from ...language import N_, gettext, local_number, paragraph
from ..errors import shorten
from . import units
from .concentration import BY_VOLUME, BY_WEIGHT, EXAMPLES, FRACTION, Densities, concentration_unit
from .numbers import example_advice, parse_number, split_number
from .units import Dimension

NEGATIVE_FLOW = N_(
    "Flows are entered as positive numbers. The papers' q and Ψ are negative because they point down; "
    "enter their magnitude."
)
# The solver drops concentrations under 1e-40, which a still smaller flow would bring.
_LEAST_ABOVE_ZERO = 1e-25


class Measure(float):
    """A dimensional value. As a float it is in SI; `typed` is what the author wrote."""

    typed: str
    unit: str
    dimension: Dimension

    @classmethod
    def parse(cls, value: object, *allowed: Dimension) -> Self:
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            cause = gettext(
                "Expected {quantity}, not {value}.", quantity=gettext(allowed[0].name), value=shorten(value)
            )
            raise ValueError(paragraph(cause, _example(allowed[0])))
        number, unit = split_number(str(value))
        if allowed[0] is units.DENSITY and unit.upper() in ("", "SG") and 0 < number < 30:
            raise ValueError(
                gettext(
                    'A density needs a unit. For a specific gravity of {number}, write "{number} t/m3".',
                    number=local_number(f"{number:g}"),
                )
            )
        if not unit:
            raise ValueError(paragraph(gettext("{value} needs a unit.", value=value), _example(allowed[0])))
        try:
            dimension = units.dimension_of(unit, allowed)
        except ValueError as error:
            lower = units.in_lower_case(unit, allowed)
            hint = gettext('Did you mean "{name}"?', name=lower) if lower else _example(allowed[0])
            raise ValueError(paragraph(str(error), hint)) from None
        measure = cls(number * units.si_factor(unit))
        measure.typed = str(value)
        measure.unit = unit
        measure.dimension = dimension
        return measure

    def like(self, si: float) -> str:
        """Another value of the same kind, rounded, in the unit that this one was typed in."""
        number = si / units.si_factor(self.unit)
        return f"{number:.0f} {self.unit}" if 1e4 <= number < 1e7 else f"{number:.4g} {self.unit}"


class Share(float):
    """A per cent. As a float it is a share of one; `typed` is what the author wrote."""

    typed: str

    @classmethod
    def parse(cls, value: object) -> Self:
        number, unit = split_number(value) if isinstance(value, str) else (0.0, "")
        if unit != "%":
            raise ValueError(gettext('Expected a per cent, such as "2 %", not {value}.', value=shorten(value)))
        if number < 0:
            raise ValueError(gettext('"{value}" cannot be negative.', value=value))
        share = cls(number / 100)
        share.typed = str(value)
        return share


def _example(dimension: Dimension) -> str:
    return example_advice(dimension.example)


@dataclass(frozen=True)
class Concentration:
    """A concentration as typed. It becomes a volume fraction once the densities are known."""

    number: float
    unit: str
    typed: str | float

    @classmethod
    def parse(cls, value: object) -> Self:
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            cause = gettext("Expected a concentration, not {value}.", value=shorten(value))
            raise ValueError(paragraph(cause, gettext(EXAMPLES)))
        number, typed_unit = split_number(str(value))
        unit = concentration_unit(typed_unit)
        check_concentration(number, unit)
        return cls(number, unit, value)

    def fraction(self, densities: Densities) -> float:
        return densities.to_fraction(self.number, self.unit)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(cls.parse)


def check_concentration(number: float, unit: str) -> None:
    if number < 0:
        raise ValueError(gettext("A concentration cannot be negative."))
    if unit == FRACTION and number > 1:
        cause = gettext("A bare number is a volume fraction, so {number} is too large.", number=f"{number:g}")
        raise ValueError(paragraph(cause, gettext(EXAMPLES)))
    if unit in (BY_WEIGHT, BY_VOLUME) and number > 100:
        raise ValueError(gettext("{value} is more than 100 per cent.", value=f"{number:g} {unit}"))


def measured(*allowed: Dimension, least: float = 0.0, most: float, negative: str = "") -> PlainValidator:
    """A validator for a value with a unit. The bounds, in SI, are wide: they catch a wrong unit or exponent.

    `negative` is a message, marked with `N_`, in place of the usual one for a value under zero.
    """

    def validate(value: object) -> Measure:
        measure = Measure.parse(value, *allowed)
        if measure < 0 and least == 0:
            raise ValueError(gettext(negative) or gettext('"{value}" cannot be negative.', value=value))
        if measure <= 0 < least:
            raise ValueError(gettext('"{value}" must be above zero.', value=value))
        if measure > most:
            raise ValueError(
                gettext(
                    '"{value}" is too large: the most is {most}. Check the unit and the exponent.',
                    value=value,
                    most=measure.like(most),
                )
            )
        if allowed[0] is units.DENSITY and 0.5 < measure < 30:
            raise ValueError(
                gettext(
                    '"{value}" is too small. For a specific gravity, write "{number} t/m3".',
                    value=value,
                    number=local_number(f"{measure:g}"),
                )
            )
        if measure < least:
            raise ValueError(
                gettext(
                    '"{value}" is too small: the least is {least}. Check the unit and the exponent.',
                    value=value,
                    least=measure.like(least),
                )
            )
        if 0 < measure < _LEAST_ABOVE_ZERO:
            raise ValueError(
                gettext(
                    '"{value}" is too small. Check the exponent, or write 0 {unit}.', value=value, unit=measure.unit
                )
            )
        return measure

    return PlainValidator(validate)


def measured_or_share(dimension: Dimension, most: float) -> PlainValidator:
    """A validator for what an instrument shows: a value with its unit, or a per cent."""
    with_unit: Any = measured(dimension, most=most).func
    return PlainValidator(lambda value: Share.parse(value) if str(value).rstrip().endswith("%") else with_unit(value))


def between(least: float, most: float) -> PlainValidator:
    """A validator for a bare number."""

    def validate(value: object) -> float:
        number = parse_number(value)
        if not least <= number <= most:
            raise ValueError(
                gettext(
                    "{number} is outside the range {least} to {most}.",
                    number=f"{number:g}",
                    least=f"{least:g}",
                    most=f"{most:g}",
                )
            )
        return number

    return PlainValidator(validate)


def _whole(number: float) -> int:
    if number != int(number):
        raise ValueError(gettext("{number} is not a whole number.", number=f"{number:g}"))
    return int(number)


WHOLE = AfterValidator(_whole)
LONGEST_TIME = 1e11
MOST_FLOW = 1e7
MOST_DOSE = 0.1
MOST_HEIGHT = 1e3
MOST_WIDTH = 1e4

Height = Annotated[Measure, measured(units.LENGTH, most=MOST_HEIGHT)]
Width = Annotated[Measure, measured(units.LENGTH, most=MOST_WIDTH)]
Area = Annotated[Measure, measured(units.AREA, most=1e8)]
Time = Annotated[Measure, measured(units.TIME, most=LONGEST_TIME)]
Duration = Annotated[Measure, measured(units.TIME, least=1e-6, most=LONGEST_TIME)]
Speed = Annotated[Measure, measured(units.VELOCITY, least=1e-12, most=10)]
Density = Annotated[Measure, measured(units.DENSITY, least=100, most=3e4)]
SpecificVolume = Annotated[Measure, measured(units.SPECIFIC_VOLUME, least=1e-6, most=1e3)]
Stress = Annotated[Measure, measured(units.STRESS, least=1e-9, most=1e15)]
Dose = Annotated[Measure, measured(units.DOSE, most=MOST_DOSE)]
Flow = Annotated[Measure, measured(units.FLOW, units.VELOCITY, most=MOST_FLOW, negative=NEGATIVE_FLOW)]
SolidsRate = Annotated[
    Measure, measured(units.MASS_RATE, units.FLOW, units.VELOCITY, most=MOST_FLOW, negative=NEGATIVE_FLOW)
]
