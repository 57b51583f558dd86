"""A reading of the unit while it runs steadily."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ...language import gettext
from ..equipment.gauges import LevelReading, PressureReading
from ..errors import InputError
from ..quantities import units
from ..quantities.values import MOST_FLOW, Concentration, Dose, Measure, measured
from ..section import Section

_LEAST_FLOW = 1e-10
_FEED_KEYS = ("feed_solids", "feed_flow", "influent")

RunningFlow = Annotated[Measure, measured(units.FLOW, least=_LEAST_FLOW, most=MOST_FLOW)]
RunningSolids = Annotated[Measure, measured(units.MASS_RATE, least=_LEAST_FLOW, most=MOST_FLOW)]


class Reading(Section):
    """`influent` is a clarifier's flow without its return. The level and the pressure are as the gauges show them."""

    name: str = Field("", max_length=200)
    feed_solids: RunningSolids | None = None
    feed_flow: RunningFlow | None = None
    influent: RunningFlow | None = None
    feed_concentration: Concentration
    underflow: RunningFlow | None = None
    underflow_concentration: Concentration | None = None
    flocculant: Dose | None = None
    bed_level: LevelReading | None = None
    bed_pressure: PressureReading | None = None

    @property
    def feed_key(self) -> str:
        return next(key for key in _FEED_KEYS if getattr(self, key) is not None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        feeds = [key for key in _FEED_KEYS if getattr(self, key) is not None]
        if len(feeds) != 1:
            cause = gettext("Give the feed once: as its solids, as its flow, or as a clarifier's influent.")
            raise InputError.at((feeds[-1] if feeds else _FEED_KEYS[0],), cause)
        if self.underflow is None and self.underflow_concentration is None:
            raise InputError.at(("underflow_concentration",), gettext("Give the underflow's density or its flow."))
        return self
