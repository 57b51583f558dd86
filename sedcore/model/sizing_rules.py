"""The rules that a vessel is sized to."""

from typing import Annotated

from pydantic import PlainValidator

from .quantities.values import Height, Width, between
from .section import Section
from .vessel import Slope


class SizingRules(Section):
    """A design keeps its rules, so that sizing it again gives the same vessel. They play no part in a run."""

    safety_factor: Annotated[float, between(1, 10)] = 1.2
    bed_limit: Height | None = None
    free_depth: Height | None = None
    floor_slope: Annotated[Slope, PlainValidator(Slope.parse)] = Slope.parse("9 deg")
    steepest_slope: Annotated[Slope, PlainValidator(Slope.parse)] | None = None
    outlet_diameter: Width | None = None
    widest_outlet: Width | None = None
