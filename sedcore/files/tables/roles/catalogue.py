"""The kinds of table, and the roles that a column can have in each. A plant's signals are in model/columns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ....language import N_
from ....model.columns.plant_roles import MAIN_INPUTS, PLANT_ROLES
from ....model.columns.quantities import (
    AREA,
    CONCENTRATION,
    DOSE,
    LENGTH,
    PER_CENT,
    QUANTITY_OF_KIND,
    SPAN,
    VOLUME,
    Quantity,
)
from ....model.columns.role import Clue, Role
from ....model.operating.row import ROW_KEYS
from ....model.quantities import units
from ..columns.times import CLOCK, DATE, DATED, TIME_FORMS
from ..headings import CLOCK_FORMS, known_unit, words
from ..vocabulary import mentions, pattern

TIME = Quantity((*SPAN.offered, *TIME_FORMS), SPAN.dimensions)
VELOCITY = Quantity(("m/h", "m/d", "mm/s", "mm/min", "cm/s", "cm/min", "ft/h", "in/min"), (units.VELOCITY,))


def _fits(clue: Clue, plain: str) -> bool:
    if clue.unless and mentions(plain, *clue.unless.split()):
        return False
    return all(mentions(plain, *group.split()) for group in clue.needs)


@dataclass(frozen=True)
class Purpose:
    """A table needs a role of each group in `needs`. With `strict`, a bad cell is an error; without, a bad sample.

    A table whose columns have the roles of `other_form` is read for that purpose instead.
    """

    key: str
    roles: tuple[Role, ...]
    needs: tuple[tuple[str, ...], ...]
    strict: bool = False
    other_form: "Purpose | None" = None

    @property
    def offered(self) -> tuple[Role, ...]:
        return self.roles + (self.other_form.roles if self.other_form else ())

    def role(self, key: str) -> Role | None:
        return next((role for role in self.offered if role.key == key), None)

    def form_with(self, keys: Iterable[str]) -> "Purpose":
        return self.other_form if self.other_form and any(map(self.other_form.role, keys)) else self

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
        is_other_signal |= mentions(plain, "height") and LENGTH.takes(unit) and self.key == HISTORIAN.key
        is_other_signal |= unit == PER_CENT and mentions(plain, "other_share")
        # An export may also have the tonnes in the underflow, or a flow's running total.
        is_other_signal |= not self.strict and bool(known_unit(unit)) and mentions(plain, "solids", "total", "wet")
        unfitting = [] if is_other_signal else [role for role in named if not role.optional]
        return next(iter(raw or fitting or unfitting), None)


_TIME = Role("time", N_("Time"), N_("time"), TIME, (Clue(("time",), rank=1),))

RATES = Purpose(
    "rates",
    (
        Role("velocity", N_("Settling rate"), N_("settling rate"), VELOCITY),
        Role("concentration", N_("Concentration"), N_("concentration"), CONCENTRATION, repeats=False),
        Role("dose", N_("Flocculant dose"), N_("flocculant dose"), DOSE, repeats=False),
    ),
    needs=(("velocity",),),
)
CYLINDER = Purpose(
    "cylinder",
    (
        _TIME,
        Role("drop", N_("Interface drop"), N_("interface drop"), LENGTH, (Clue(("drop",)),)),
        Role("height", N_("Interface height"), N_("interface height"), LENGTH, (Clue(),)),
        Role("volume", N_("Settled volume"), N_("settled volume"), VOLUME, (Clue(),)),
    ),
    needs=(("time",), ("height", "drop", "volume")),
    other_form=RATES,
)
HISTORIAN = Purpose("historian", (_TIME, *PLANT_ROLES.values()), needs=(("time",), MAIN_INPUTS))


def _schedule_role(key: str) -> Role:
    """A row key is the plant's signal of the same key. If there is none, it is known by its key and its heading."""
    declared = ROW_KEYS[key]
    quantity = QUANTITY_OF_KIND[declared.kind]
    role = PLANT_ROLES.get(key) or Role(key, declared.heading, declared.noun, quantity, repeats=False)
    return replace(role, **_IN_A_SCHEDULE.get(key, {}))


# What the reader has to add to a row key, or names otherwise. Menus list these first, and then any other key.
_IN_A_SCHEDULE: dict[str, dict[str, Any]] = {
    "ramp": {"noun": N_("ramp over"), "clues": (Clue(("ramp",), rank=0),)},
    "feed_flow": {},
    "feed_solids": {},
    "feed_concentration": {},
    "underflow": {},
    # A schedule has no rate of flocculant, only a dose.
    "flocculant": {"label": N_("Flocculant dose"), "noun": N_("flocculant dose"), "quantity": DOSE, "repeats": False},
    "recirculation": {},
    "top_concentration": {"noun": N_("held at top"), "clues": (Clue(("top",)),)},
    "settling_factor": {"label": N_("Settling factor"), "clues": (Clue(("factor",)),)},
}
# These also become the feed flow and the underflow, in combining.py.
_SLUDGE_FLOWS = ("influent", "return_flow", "waste")
_OTHER_ROW_KEYS = [
    key
    for key, each in ROW_KEYS.items()
    if each.in_columns and each.kind in QUANTITY_OF_KIND and key not in ("at", *_IN_A_SCHEDULE, *_SLUDGE_FLOWS)
]
SCHEDULE = Purpose(
    "schedule",
    (
        replace(_TIME, label=ROW_KEYS["at"].heading, noun=ROW_KEYS["at"].noun, repeats=False),
        *map(_schedule_role, [*_IN_A_SCHEDULE, *_OTHER_ROW_KEYS]),
        *(PLANT_ROLES[key] for key in _SLUDGE_FLOWS),
    ),
    needs=(
        ("time",),
        (
            *("feed_flow", "feed_solids", "feed_concentration", "underflow"),
            *("top_concentration", "flocculant", "recirculation", "influent", "return_flow"),
            *_OTHER_ROW_KEYS,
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
