"""What a column can measure, and in which units."""

import re
from dataclasses import dataclass

from ...language import gettext
from ..display import Kind
from ..quantities import units
from ..quantities.concentration import concentration_unit

PER_CENT = "%"
SPEEDS = (PER_CENT, "rpm", "Hz")
DILUTION_RATIO = "kg/kg"
SLURRY_DENSITY = "kg/m3 of slurry"  # untranslated: a unit, as mappings store it
_DILUTION_RATIO = re.compile(
    r"(kg|t|g)( de| of)?( water| h2o| [aá]gua| liquid)? ?/ ?\1( de| of)?( dry)?( s[oó]lid\w*)?"
)


@dataclass(frozen=True)
class Quantity:
    """`offered` are the units in a menu; any other of the same dimension is taken too.

    `raw` are the units of signals that stand for the quantity once they are converted.
    Several columns of a quantity that `adds_up` are summed. Those of any other are gauges of one thing.
    """

    offered: tuple[str, ...]
    dimensions: tuple[units.Dimension, ...] = ()
    raw: tuple[str, ...] = ()
    adds_up: bool = False

    def raw_unit(self, unit: str) -> str:
        """The standard spelling of a raw signal's unit; "" if it is none."""
        plain = DILUTION_RATIO if _DILUTION_RATIO.fullmatch(unit.lower()) else unit.lower()
        return next((each for each in self.raw if each.lower() == plain), "")

    def is_raw(self, unit: str) -> bool:
        return bool(self.raw_unit(unit))

    def check(self, unit: str) -> None:
        """Raises ValueError if the unit does not measure this."""
        if unit in self.offered or self.is_raw(unit):
            return
        if not unit:
            raise ValueError(gettext("Its unit is needed, such as {unit}.", unit=self.offered[0]))
        if self is NUMBER:
            raise ValueError(gettext("It takes no unit."))
        if self is CONCENTRATION:
            concentration_unit(unit)
        else:
            units.dimension_of(unit, self.dimensions)

    def takes(self, unit: str) -> bool:
        """Whether the unit measures this as it stands."""
        try:
            self.check(unit)
        except ValueError:
            return unit == PER_CENT and self is CONCENTRATION
        return not self.is_raw(unit)


SPAN = Quantity(("min", "s", "h", "d"), (units.TIME,))
LENGTH = Quantity(("m", "cm", "mm", "ft", "in"), (units.LENGTH,))
LEVEL = Quantity(LENGTH.offered, LENGTH.dimensions, raw=(PER_CENT,))
AREA = Quantity(("m2", "ft2", "cm2"), (units.AREA,))
VOLUME = Quantity(("mL", "L", "mL/L"), (units.VOLUME,))
FLOW = Quantity(
    ("m3/h", "m3/d", "m3/s", "L/s", "L/min", "ML/d", "gal/min", "MGD"),
    (units.FLOW, units.VELOCITY),
    raw=SPEEDS,
    adds_up=True,
)
SOLIDS = Quantity(
    ("t/h", "t/d", "kg/h", "kg/s", "st/h", "lb/h", "lb/d"), (units.MASS_RATE, units.VELOCITY), adds_up=True
)
CONCENTRATION = Quantity(("%w/w", "%v/v", "g/L", "mg/L", "SG", "v/v", SLURRY_DENSITY), raw=(DILUTION_RATIO,))
DOSE = Quantity(("g/t", "kg/t", "lb/st"), (units.DOSE,))
# An export has the feed solids beside it, by which a rate of flocculant becomes a dose.
DOSING = Quantity(
    (*DOSE.offered, "m3/h", "L/h", "L/min", "L/s", "gal/min", "kg/h"),
    (units.DOSE, units.FLOW, units.MASS_RATE),
    raw=SPEEDS,
    adds_up=True,
)
PRESSURE = Quantity(("kPa", "Pa", "bar", "mbar", "psi"), (units.STRESS,), raw=(PER_CENT,))
TORQUE = Quantity((PER_CENT, "kNm", "Nm"), (units.TORQUE, units.STRESS))
NUMBER = Quantity(("",))

# What a column measures if its values are shown in a kind of unit. None is a bare number.
QUANTITY_OF_KIND: dict[Kind | None, Quantity] = {
    None: NUMBER,
    "index": NUMBER,
    "time": SPAN,
    "length": LENGTH,
    "area": AREA,
    "volume": Quantity(("m3", "L", "gal"), (units.VOLUME,)),
    "mass": Quantity(("t", "kg", "st", "lb"), (units.MASS,)),
    "flow": FLOW,
    "solids_rate": SOLIDS,
    "concentration": CONCENTRATION,
    "dilute": CONCENTRATION,
    "density": Quantity(("kg/m3", "t/m3", "lb/ft3"), (units.DENSITY,)),
    "stress": PRESSURE,
    "pressure": PRESSURE,
    "dose": DOSE,
}
