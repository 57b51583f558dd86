"""One of the tanks that share a feed. What it does not give, it takes from the scenario."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from ...language import gettext
from ..equipment.section import Equipment
from ..errors import InputError
from ..operating.control import Control, Limits
from ..operating.initial import Initial, read_initial
from ..operating.sharing import UnitName
from ..quantities.values import Flow, between
from ..section import Section
from ..trends import PLANT_LIMITS
from ..vessel import Vessel

MOST_UNITS = 12
# The tables that take the place of the scenario's whole. Its limits are replaced one by one.
OWN_TABLES = ("vessel", "control", "equipment")


class Unit(Section):
    name: UnitName
    # Its pump's rate in the first row, in place of its share of that row's.
    underflow: Flow | None = None
    initial: Annotated[Initial, PlainValidator(read_initial)] | None = None
    rake_reference: Annotated[float, between(1e-30, 1e30)] | None = None
    vessel: Vessel | None = None
    control: Control | None = None
    limits: Limits | None = None
    equipment: Equipment | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in PLANT_LIMITS:
            if getattr(self.limits, key, None) is not None:
                raise InputError.at(("limits", key), gettext("This limit is for the whole plant, and not for a unit."))
        return self
