"""What a column can stand for in each kind of table, with the words and units that point to it."""

import re
from dataclasses import dataclass

from ...model import units
from ...model.concentration import concentration_unit
from .headings import CLOCK_FORMS, words
from .times import CLOCK, DATE, DATED, TIME_FORMS


@dataclass(frozen=True)
class Quantity:
    """`offered` are the units in a menu; any other of the same dimension is taken too."""

    offered: tuple[str, ...]
    dimensions: tuple[units.Dimension, ...] = ()

    def check(self, unit: str) -> None:
        """Raises ValueError if the unit does not measure this."""
        if unit in self.offered:
            return
        if not unit or self is NUMBER:
            raise ValueError("It takes no unit." if unit else f"Its unit is needed, such as {self.offered[0]}.")
        if self is CONCENTRATION:
            concentration_unit(unit)
        else:
            units.dimension_of(unit, self.dimensions)

    def takes(self, unit: str) -> bool:
        try:
            self.check(unit)
        except ValueError:
            return unit == "%" and self is CONCENTRATION
        return True


TIME = Quantity(("min", "s", "h", "d", *TIME_FORMS), (units.TIME,))
SPAN = Quantity(("min", "s", "h", "d"), (units.TIME,))
LENGTH = Quantity(("m", "cm", "mm", "ft", "in"), (units.LENGTH,))
AREA = Quantity(("m2", "ft2", "cm2"), (units.AREA,))
VOLUME = Quantity(("mL", "L"), (units.VOLUME,))
FLOW = Quantity(("m3/h", "m3/d", "m3/s", "L/s", "L/min", "ML/d", "gal/min", "MGD"), (units.FLOW, units.VELOCITY))
SOLIDS = Quantity(("t/h", "t/d", "kg/h", "kg/s", "st/h", "lb/h", "lb/d"), (units.MASS_RATE, units.VELOCITY))
CONCENTRATION = Quantity(("%w/w", "%v/v", "g/L", "mg/L", "SG", "v/v", "kg/m3 of slurry"))
DOSE = Quantity(("g/t", "kg/t", "lb/st"), (units.DOSE,))
NUMBER = Quantity(("",))


@dataclass(frozen=True)
class Role:
    key: str
    label: str
    quantity: Quantity
    # Matched against the heading's words.
    pattern: str
    repeats: bool = False


@dataclass(frozen=True)
class Purpose:
    """Roles are tried in their order. With `strict`, a bad cell is an error; without, a bad sample."""

    key: str
    roles: tuple[Role, ...]
    needs: tuple[tuple[str, ...], ...]
    strict: bool = False

    def role(self, key: str) -> Role | None:
        return next((role for role in self.roles if role.key == key), None)

    def guess(self, name: str, unit: str) -> Role | None:
        plain = words(name)
        if unit in (*DATED, CLOCK, *CLOCK_FORMS) and (unit == DATE or re.search(_TIME, plain)):
            return self.role("time")
        named = [role for role in self.roles if plain == words(role.key) or re.search(role.pattern, plain)]
        fitting = [role for role in named if role.quantity.takes(unit)]
        exact = [role for role in named if plain in (words(role.key), words(role.label))]
        return next(iter([role for role in exact if role in fitting] or fitting or exact or named), None)


_TIME = r"\b(time|timestamp|stamp|date|datetime|elapsed|zeit|datum|tiempo|fecha|temps|tempo)\b|^(t|at|start)$"
_FEED, _UNDER = r"\b(feed|influent|inflow|inlet|alimentacion)\b", r"\b(underflow|uf|ras|return|discharge|pump)\b"
_DENSE = r"\b(dens\w*|conc\w*|sg|cw|tss|mlss|pct|percent)\b"


def _all(*patterns: str) -> str:
    return "".join(f"(?=.*(?:{pattern}))" for pattern in patterns)


_TIMES = Role("time", "Time", TIME, _TIME, repeats=True)
_INPUTS = (
    Role("flocculant", "Flocculant dose", DOSE, r"\b(floc\w*|polymer|dose|dosage)\b"),
    Role("feed_concentration", "Feed density", CONCENTRATION, _all(_FEED, _DENSE) + r"|\bmlss\b"),
    Role("feed_solids", "Feed solids", SOLIDS, _all(_FEED, r"\b(solids|tonnage|tph|mass)\b")),
    Role("feed_flow", "Feed flow", FLOW, _FEED),
)
_FEED_BY_UNIT = (
    Role("feed_concentration", "Feed density", CONCENTRATION, _FEED),
    Role("feed_solids", "Feed solids", SOLIDS, _FEED),
)
_UNDERFLOW = Role("underflow", "Underflow", FLOW, f"^(?!.*{_DENSE}).*{_UNDER}")

CYLINDER = Purpose(
    "cylinder",
    (
        _TIMES,
        Role("drop", "Interface drop", LENGTH, r"\b(drop|fall|descent|depth|distance|settled)\b", repeats=True),
        Role("height", "Interface height", LENGTH, r".", repeats=True),
        Role("volume", "Settled volume", VOLUME, r".", repeats=True),
    ),
    needs=(("time",), ("height", "drop", "volume")),
)
HISTORIAN = Purpose(
    "historian",
    (
        _TIMES,
        *_INPUTS,
        *_FEED_BY_UNIT,
        _UNDERFLOW,
        Role("underflow_concentration", "Underflow density", CONCENTRATION, _UNDER),
        Role("bed_level", "Bed level", LENGTH, r"^(?!.*\b(pressure|mass|depth)\b).*\b(bed|mud|cama)\b"),
        Role("interface_level", "Interface level", LENGTH, r"^(?!.*\bdepth\b).*\b(interface|blanket)\b"),
    ),
    needs=(("time",), ("feed_flow", "feed_solids", "feed_concentration", "underflow")),
)
SCHEDULE = Purpose(
    "schedule",
    (
        Role("ramp", "Ramp over", SPAN, r"\bramp\b"),
        Role("time", "Start", TIME, _TIME),
        *_INPUTS,
        *_FEED_BY_UNIT,
        _UNDERFLOW,
        Role("top_concentration", "Held at top", CONCENTRATION, r"\btop\b"),
        Role("settling_factor", "Settling factor", NUMBER, r"\bfactor\b"),
    ),
    needs=(
        ("time",),
        ("feed_flow", "feed_solids", "feed_concentration", "underflow", "top_concentration", "flocculant"),
    ),
    strict=True,
)
PROFILE = Purpose(
    "profile",
    (
        Role("height", "Height", LENGTH, r"\b(height|elevation|level|z|h)\b"),
        Role("diameter", "Diameter", LENGTH, r"\b(diameter|dia|d)\b"),
        Role("area", "Area", AREA, r"\b(area|section)\b"),
    ),
    needs=(("height",), ("diameter", "area")),
    strict=True,
)
PURPOSES = {purpose.key: purpose for purpose in (CYLINDER, HISTORIAN, SCHEDULE, PROFILE)}
