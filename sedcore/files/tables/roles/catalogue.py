"""What a column can stand for in each kind of table, with the words and units that point to it."""

import re
from dataclasses import dataclass

from ....model.quantities import units
from ....model.quantities.concentration import concentration_unit
from ..columns.times import CLOCK, DATE, DATED, TIME_FORMS
from ..headings import CLOCK_FORMS, known_unit, words
from ..vocabulary import mentions, pattern

PER_CENT = "%"
SPEEDS = (PER_CENT, "rpm", "Hz")
DILUTION_RATIO = "kg/kg"
_DILUTION_RATIO = re.compile(
    r"(kg|t|g)( de| of)?( water| h2o| [aá]gua| liquid)? ?/ ?\1( de| of)?( dry)?( s[oó]lid\w*)?"
)
_MOMENT = units.Dimension("a torque", "N*m", "400 kN*m")


@dataclass(frozen=True)
class Quantity:
    """`offered` are the units in a menu; any other of the same dimension is taken too.

    `raw` are the units of signals that stand for the quantity once they are converted.
    """

    offered: tuple[str, ...]
    dimensions: tuple[units.Dimension, ...] = ()
    raw: tuple[str, ...] = ()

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
        if not unit or self is NUMBER:
            raise ValueError("It takes no unit." if unit else f"Its unit is needed, such as {self.offered[0]}.")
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


TIME = Quantity(("min", "s", "h", "d", *TIME_FORMS), (units.TIME,))
SPAN = Quantity(("min", "s", "h", "d"), (units.TIME,))
LENGTH = Quantity(("m", "cm", "mm", "ft", "in"), (units.LENGTH,))
LEVEL = Quantity(LENGTH.offered, LENGTH.dimensions, raw=(PER_CENT,))
AREA = Quantity(("m2", "ft2", "cm2"), (units.AREA,))
VOLUME = Quantity(("mL", "L", "mL/L"), (units.VOLUME,))
FLOW = Quantity(
    ("m3/h", "m3/d", "m3/s", "L/s", "L/min", "ML/d", "gal/min", "MGD"), (units.FLOW, units.VELOCITY), raw=SPEEDS
)
SOLIDS = Quantity(("t/h", "t/d", "kg/h", "kg/s", "st/h", "lb/h", "lb/d"), (units.MASS_RATE, units.VELOCITY))
CONCENTRATION = Quantity(("%w/w", "%v/v", "g/L", "mg/L", "SG", "v/v", "kg/m3 of slurry"), raw=(DILUTION_RATIO,))
DOSE = Quantity(("g/t", "kg/t", "lb/st"), (units.DOSE,))
# An export has the feed solids beside it, by which a rate of flocculant becomes a dose.
DOSING = Quantity(
    (*DOSE.offered, "m3/h", "L/h", "L/min", "L/s", "gal/min", "kg/h"),
    (units.DOSE, units.FLOW, units.MASS_RATE),
    raw=SPEEDS,
)
PRESSURE = Quantity(("kPa", "Pa", "bar", "mbar", "psi"), (units.STRESS,), raw=(PER_CENT,))
TORQUE = Quantity((PER_CENT, "kNm", "Nm"), (_MOMENT, units.STRESS))
NUMBER = Quantity(("",))


@dataclass(frozen=True)
class Role:
    """Several columns can have a role that `repeats`. One that is `optional` is guessed only with a fitting unit."""

    key: str
    label: str
    quantity: Quantity
    repeats: bool = False
    optional: bool = False


@dataclass(frozen=True)
class Clue:
    """Points to a role if a heading has a word of each group of subjects in `needs`, and none of `unless`.

    A group is its subjects, joined by spaces. With `raw`, the clue holds only for the unit of a raw signal.
    """

    key: str
    needs: tuple[str, ...] = ()
    unless: str = ""
    raw: bool = False

    def fits(self, plain: str) -> bool:
        if self.unless and mentions(plain, *self.unless.split()):
            return False
        return all(mentions(plain, *group.split()) for group in self.needs)


@dataclass(frozen=True)
class Purpose:
    """Clues are tried in their order. With `strict`, a bad cell is an error; without, a bad sample."""

    key: str
    roles: tuple[Role, ...]
    clues: tuple[Clue, ...]
    needs: tuple[tuple[str, ...], ...]
    strict: bool = False

    def role(self, key: str) -> Role | None:
        return next((role for role in self.roles if role.key == key), None)

    def guess(self, name: str, unit: str) -> Role | None:
        """From one heading alone. `guessing.guess_roles` also weighs the columns beside it."""
        plain = words(name)
        whole_time = re.fullmatch(pattern("time_alone"), plain)
        if unit in (*DATED, CLOCK, *CLOCK_FORMS) and (unit == DATE or whole_time or mentions(plain, "time", "date")):
            return self.role("time")
        if mentions(plain, "other_analysis", "other_time") and self is not CYLINDER:
            return None
        exact = [role for role in self.roles if plain in (words(role.key), words(role.label))]
        exact += [role for role in self.roles if role.key == "time" and whole_time]
        clues = [(clue, role) for clue in self.clues if clue.fits(plain) and (role := self.role(clue.key))]
        named = [*exact, *(role for clue, role in clues if not clue.raw)]
        raw = [role for clue, role in clues if clue.raw and role.quantity.is_raw(unit)]
        fitting = [role for role in named if role.quantity.takes(unit)]
        if unit == PER_CENT and mentions(plain, "other_share") and not mentions(plain, "concentration", "solids"):
            fitting = [role for role in fitting if role.quantity is not CONCENTRATION]
        # A role whose unit is missing or wrong is still named, so that the unit is asked for.
        is_other_signal = mentions(plain, "pressure", "not_a_reading", "other_quantity", "service", "other_part")
        is_other_signal |= mentions(plain, "sump") and not mentions(plain, "underflow", "feed")
        is_other_signal |= mentions(plain, "height") and LENGTH.takes(unit) and self is HISTORIAN
        is_other_signal |= unit == PER_CENT and mentions(plain, "other_share")
        # An export may also have the tonnes in the underflow, or a flow's running total.
        is_other_signal |= not self.strict and bool(known_unit(unit)) and mentions(plain, "solids", "total", "wet")
        unfitting = [] if is_other_signal else [role for role in named if not role.optional]
        return next(iter(raw or fitting or unfitting), None)


_TIMES = Role("time", "Time", TIME, repeats=True)
_FLOWS = (
    Role("feed_flow", "Feed flow", FLOW, repeats=True),
    Role("feed_solids", "Feed solids", SOLIDS, repeats=True),
    Role("feed_concentration", "Feed density", CONCENTRATION, repeats=True),
    Role("underflow", "Underflow", FLOW, repeats=True),
)
_RECIRCULATION = Role("recirculation", "Recirculation", FLOW, repeats=True, optional=True)
_WASTEWATER = (
    Role("influent", "Influent", FLOW, repeats=True, optional=True),
    Role("return_flow", "Return sludge flow", FLOW, repeats=True, optional=True),
    Role("waste", "Waste sludge flow", FLOW, repeats=True, optional=True),
)

_FEED = "feed influent mixed_liquor"
_UNDER = "underflow return pump"
_OTHER_STREAM = "overflow dilution flocculant recirculation waste water internal service"
_NO_DENSITY = "speed torque overflow dilution flocculant water service"
_FLOW_CLUES = (
    Clue("flocculant", ("polymer",), unless="water dilution concentration"),
    Clue("flocculant", ("flocculant",), unless="water dilution concentration other_reagent"),
    Clue("flocculant", ("polymer", "speed"), raw=True),
    Clue("flocculant", ("flocculant", "speed"), unless="other_reagent", raw=True),
    Clue("dilution_water", ("dilution",), unless="flocculant"),
    Clue("recirculation", ("recirculation",), unless="concentration water internal mixed_liquor"),
    Clue("recirculation", ("recirculation", "speed"), unless="water internal mixed_liquor", raw=True),
    Clue("waste", ("waste",), unless="concentration water"),
    Clue("waste", ("waste", "speed"), unless="water", raw=True),
    Clue("feed_concentration", (_FEED, "concentration"), unless="flocculant"),
    Clue("feed_concentration", (_FEED, "dilution"), unless="flocculant", raw=True),
    Clue("feed_solids", (_FEED, "solids"), unless="flocculant wet"),
    Clue("feed_flow", (_FEED,), unless="dilution flocculant recirculation internal service"),
    Clue("feed_flow", (_FEED, "speed"), unless=_OTHER_STREAM, raw=True),
    Clue("feed_concentration", (_FEED, "solids"), unless="speed dilution flocculant recirculation internal"),
    Clue("feed_concentration", (_FEED,), unless="speed dilution flocculant recirculation internal other_part"),
    Clue("feed_solids", (_FEED,), unless="dilution flocculant recirculation internal wet"),
    Clue("underflow", ("underflow return",), unless=f"concentration {_OTHER_STREAM}"),
    Clue("underflow", ("pump",), unless=f"concentration sump {_OTHER_STREAM}"),
    Clue("underflow", (_UNDER, "speed"), unless=_OTHER_STREAM, raw=True),
)
_MEASUREMENT_CLUES = (
    Clue("overflow_concentration", ("overflow", "concentration solids")),
    Clue("underflow_concentration", ("underflow", "dilution"), raw=True),
    Clue("underflow_concentration", (_UNDER, "concentration solids"), unless=_NO_DENSITY),
    Clue("underflow_concentration", (_UNDER,), unless=f"{_NO_DENSITY} other_part"),
    Clue("underflow_concentration", ("waste recirculation", "concentration solids"), unless="water internal"),
    Clue("bed_pressure", ("bed",)),
    Clue("bed_pressure", ("bottom", "pressure"), unless="pump"),
    Clue("rake_torque", ("torque",), unless="pump"),
    Clue("blanket_depth", ("interface", "depth from_surface from_floor")),
    Clue("interface_level", ("interface",), unless="pressure depth"),
    Clue("interface_level", ("interface",), unless="pressure concentration solids", raw=True),
    Clue("bed_level", ("bed",), unless="pressure solids rake_height"),
    Clue("bed_level", ("bed",), unless="pressure concentration solids rake_height", raw=True),
    Clue("blanket_depth", ("sludge", "depth")),
)

CYLINDER = Purpose(
    "cylinder",
    (
        _TIMES,
        Role("drop", "Interface drop", LENGTH, repeats=True),
        Role("height", "Interface height", LENGTH, repeats=True),
        Role("volume", "Settled volume", VOLUME, repeats=True),
    ),
    (Clue("time", ("time",)), Clue("drop", ("drop",)), Clue("height"), Clue("volume")),
    needs=(("time",), ("height", "drop", "volume")),
)
HISTORIAN = Purpose(
    "historian",
    (
        _TIMES,
        *_FLOWS,
        Role("flocculant", "Flocculant", DOSING, repeats=True),
        Role("underflow_concentration", "Underflow density", CONCENTRATION, repeats=True),
        Role("bed_level", "Bed level", LEVEL, repeats=True),
        Role("interface_level", "Interface level", LEVEL, repeats=True),
        Role("bed_pressure", "Bed pressure", PRESSURE, repeats=True, optional=True),
        Role("rake_torque", "Rake torque", TORQUE, repeats=True, optional=True),
        Role("overflow_concentration", "Overflow solids", CONCENTRATION, repeats=True, optional=True),
        _RECIRCULATION,
        Role("dilution_water", "Dilution water", FLOW, repeats=True, optional=True),
        *_WASTEWATER,
        Role("blanket_depth", "Blanket depth", LEVEL, repeats=True, optional=True),
    ),
    (Clue("time", ("time",)), *_FLOW_CLUES, *_MEASUREMENT_CLUES),
    needs=(("time",), ("feed_flow", "feed_solids", "feed_concentration", "underflow", "influent", "return_flow")),
)
SCHEDULE = Purpose(
    "schedule",
    (
        Role("time", "Start", TIME),
        Role("ramp", "Ramp over", SPAN),
        *_FLOWS,
        Role("flocculant", "Flocculant dose", DOSE),
        _RECIRCULATION,
        Role("top_concentration", "Held at top", CONCENTRATION),
        Role("settling_factor", "Settling factor", NUMBER),
        *_WASTEWATER,
    ),
    (
        Clue("ramp", ("ramp",)),
        Clue("time", ("time",)),
        *_FLOW_CLUES,
        Clue("top_concentration", ("top",)),
        Clue("settling_factor", ("factor",)),
    ),
    needs=(
        ("time",),
        (
            *("feed_flow", "feed_solids", "feed_concentration", "underflow"),
            *("top_concentration", "flocculant", "recirculation", "return_flow"),
        ),
    ),
    strict=True,
)
PROFILE = Purpose(
    "profile",
    (Role("height", "Height", LENGTH), Role("diameter", "Diameter", LENGTH), Role("area", "Area", AREA)),
    (Clue("height", ("height",)), Clue("diameter", ("diameter",)), Clue("area", ("area",))),
    needs=(("height",), ("diameter", "area")),
    strict=True,
)
PURPOSES = {purpose.key: purpose for purpose in (CYLINDER, HISTORIAN, SCHEDULE, PROFILE)}

# Several columns of one of these add up. Those of any other quantity are gauges of one thing.
ADDING = (FLOW, SOLIDS, DOSING)
