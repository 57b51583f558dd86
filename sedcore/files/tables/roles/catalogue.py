"""The kinds of table, and the roles that a column can have in each. A plant's signals are in model/columns."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from ....language import N_
from ....model.columns.plant_roles import MAIN_INPUTS, PLANT_ROLES
from ....model.columns.quantities import AREA, CONCENTRATION, DOSE, LENGTH, NUMBER, PER_CENT, SPAN, VOLUME, Quantity
from ....model.columns.role import Clue, Role
from ..columns.times import CLOCK, DATE, DATED, TIME_FORMS
from ..headings import CLOCK_FORMS, known_unit, words
from ..vocabulary import mentions, pattern

TIME = Quantity((*SPAN.offered, *TIME_FORMS), SPAN.dimensions)


def _fits(clue: Clue, plain: str) -> bool:
    if clue.unless and mentions(plain, *clue.unless.split()):
        return False
    return all(mentions(plain, *group.split()) for group in clue.needs)


@dataclass(frozen=True)
class Purpose:
    """A table needs a role of each group in `needs`. With `strict`, a bad cell is an error; without, a bad sample."""

    key: str
    roles: tuple[Role, ...]
    needs: tuple[tuple[str, ...], ...]
    strict: bool = False

    def role(self, key: str) -> Role | None:
        return next((role for role in self.roles if role.key == key), None)

    @cached_property
    def clues(self) -> list[tuple[Clue, Role]]:
        """In the order in which they are tried."""
        return sorted(((clue, role) for role in self.roles for clue in role.clues), key=lambda pair: pair[0].rank)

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
        clues = [(clue, role) for clue, role in self.clues if _fits(clue, plain)]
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


_TIME = Role("time", N_("Time"), N_("time"), TIME, (Clue(("time",), rank=1),))

CYLINDER = Purpose(
    "cylinder",
    (
        _TIME,
        Role("drop", N_("Interface drop"), N_("interface drop"), LENGTH, (Clue(("drop",)),)),
        Role("height", N_("Interface height"), N_("interface height"), LENGTH, (Clue(),)),
        Role("volume", N_("Settled volume"), N_("settled volume"), VOLUME, (Clue(),)),
    ),
    needs=(("time",), ("height", "drop", "volume")),
)
HISTORIAN = Purpose("historian", (_TIME, *PLANT_ROLES.values()), needs=(("time",), MAIN_INPUTS))
SCHEDULE = Purpose(
    "schedule",
    (
        replace(_TIME, label=N_("Start"), noun=N_("start"), repeats=False),
        Role("ramp", N_("Ramp over"), N_("ramp over"), SPAN, (Clue(("ramp",), rank=0),), repeats=False),
        *(PLANT_ROLES[key] for key in ("feed_flow", "feed_solids", "feed_concentration", "underflow")),
        replace(
            PLANT_ROLES["flocculant"],
            label=N_("Flocculant dose"),
            noun=N_("flocculant dose"),
            quantity=DOSE,
            repeats=False,
        ),
        PLANT_ROLES["recirculation"],
        Role(
            "top_concentration", N_("Held at top"), N_("held at top"), CONCENTRATION, (Clue(("top",)),), repeats=False
        ),
        Role(
            "settling_factor", N_("Settling factor"), N_("settling factor"), NUMBER, (Clue(("factor",)),), repeats=False
        ),
        *(PLANT_ROLES[key] for key in ("influent", "return_flow", "waste")),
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
    (
        Role("height", N_("Height"), N_("height"), LENGTH, (Clue(("height",)),), repeats=False),
        Role("diameter", N_("Diameter"), N_("diameter"), LENGTH, (Clue(("diameter",)),), repeats=False),
        Role("area", N_("Area"), N_("area"), AREA, (Clue(("area",)),), repeats=False),
    ),
    needs=(("height",), ("diameter", "area")),
    strict=True,
)
PURPOSES = {purpose.key: purpose for purpose in (CYLINDER, HISTORIAN, SCHEDULE, PROFILE)}
