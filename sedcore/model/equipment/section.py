"""The [equipment] table of a scenario or a site."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from ...language import gettext
from ..errors import InputError, Place, Problem
from ..quantities import units
from ..quantities.concentration import Densities
from ..quantities.values import MOST_FLOW, Concentration, Height, Measure, Share, measured, measured_or_share
from ..section import Section
from ..shape import Shape
from .feedwell import Feedwell
from .gauges import Gauges
from .yield_stress import MOST_POINTS, YieldCurve, YieldPoint, YieldStress, table_problems

PUMP_RANGE_KEYS = ("min_underflow", "max_underflow")

_MOST_NON_SETTLING = 0.5
# A rate that was written to six digits is still on the end of the range.
_ROUNDING = 1e-5

VolumeFlow = Annotated[Measure, measured(units.FLOW, most=MOST_FLOW)]
Torque = Annotated[Measure | Share, measured_or_share(units.TORQUE, most=1e10)]


class Dilution(Section):
    """Overflow that is returned to the feedwell. With both keys, `flow` is the most that can be drawn."""

    concentration: Concentration | None = None
    flow: VolumeFlow | None = None


class Pump(Section):
    minimum: VolumeFlow | None = None
    maximum: Annotated[Measure, measured(units.FLOW, least=1e-15, most=MOST_FLOW)] | None = None
    max_yield_stress: YieldStress | None = None

    def is_outside(self, key: str, rates: ArrayLike) -> NDArray[np.bool_]:
        """Whether rates in m³/s lie past the end that one of PUMP_RANGE_KEYS names. A stopped pump does not."""
        rates = np.asarray(rates)
        if key == "max_underflow":
            return np.asarray(rates > (self.maximum or math.inf) * (1 + _ROUNDING))
        return np.asarray((rates > 0) & (rates < (self.minimum or 0.0) * (1 - _ROUNDING)))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.minimum and self.maximum and self.minimum > self.maximum:
            raise InputError.at(("minimum",), gettext("The minimum is above the maximum."))
        return self


class TorqueReading(Section):
    """What the site read at one moment. The level is a height above the outlet."""

    torque: Torque
    underflow_concentration: Concentration
    bed_level: Height


def _none_if_empty(table: Any) -> Any:
    """The editor leaves a table behind when its last field is cleared."""
    return None if table == {} else table


class Rake(Section):
    max_yield_stress: YieldStress | None = None
    reading: Annotated[TorqueReading | None, BeforeValidator(_none_if_empty)] = None
    # In clear water.
    idle_torque: Torque | None = None
    max_torque: Torque | None = None

    @property
    def reads_per_cent(self) -> bool:
        return bool(self.reading and isinstance(self.reading.torque, Share))

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("idle_torque", "max_torque"):
            if (torque := getattr(self, key)) is None:
                continue
            if self.reading is None:
                raise InputError.at((key,), gettext("A torque is shown only when scaled to a reading. Give one."))
            if isinstance(torque, Share) != self.reads_per_cent:
                cause = gettext(
                    "Write this in the same kind of unit as the reading, {torque}.", torque=self.reading.torque.typed
                )
                raise InputError.at((key,), cause)
        torques = {("reading", "torque"): self.reading and self.reading.torque, ("max_torque",): self.max_torque}
        for place, torque in torques.items():
            if isinstance(torque, float) and torque <= (self.idle_torque or 0.0):
                raise InputError.at(place, gettext("This must be above zero, and above the idle torque."))
        return self


def _read_non_settling(value: object) -> Share:
    share = Share.parse(value)
    if share > _MOST_NON_SETTLING:
        raise ValueError(gettext('"{value}" is too large: the most is 50 %.', value=value))
    return share


class Equipment(Section):
    non_settling_share: Annotated[Share, PlainValidator(_read_non_settling)] | None = None
    dilution: Dilution = Field(default_factory=Dilution)
    yield_stress: tuple[YieldPoint, ...] = Field((), max_length=MOST_POINTS)
    pump: Pump = Field(default_factory=Pump)
    rake: Rake = Field(default_factory=Rake)
    gauges: Gauges = Field(default_factory=Gauges)

    @property
    def dilutes(self) -> bool:
        return self.dilution.concentration is not None or self.dilution.flow is not None

    def limits(self) -> dict[str, float]:
        """Those that are set, by their keys in `trends.LIMITS`."""
        limits = {
            "min_underflow": self.pump.minimum,
            "max_underflow": self.pump.maximum,
            "max_underflow_yield_stress": self.pump.max_yield_stress,
            "max_rake_yield_stress": self.rake.max_yield_stress,
            "max_rake_torque_share" if self.rake.reads_per_cent else "max_rake_torque": self.rake.max_torque,
        }
        return {key: limit for key, limit in limits.items() if limit}

    def feedwell(self, densities: Densities) -> Feedwell | None:
        """None if the feed enters as it is."""
        if not (self.dilutes or self.non_settling_share):
            return None
        target = self.dilution.concentration
        unbounded = math.inf if target else 0.0
        return Feedwell(
            diluted_to=target.fraction(densities) if target else 0.0,
            most_dilution=unbounded if self.dilution.flow is None else float(self.dilution.flow),
            non_settling_share=float(self.non_settling_share or 0.0),
        )

    def yield_curve(self, densities: Densities) -> YieldCurve | None:
        return YieldCurve.through(self.yield_stress, densities) if self.yield_stress else None

    def problems(self, densities: Densities, shape: Shape) -> list[Problem]:
        """What can be checked only against the solids and the vessel. Places start with "equipment"."""
        found = [*self._feed_problems(densities, shape), *self._stress_problems(densities, shape)]
        return [Problem(("equipment", *problem.place), problem.message) for problem in found]

    def _feed_problems(self, densities: Densities, shape: Shape) -> Iterator[Problem]:
        given: dict[Place, object] = {("dilution", key): value for key, value in self.dilution}
        for place, value in (given | {("non_settling_share",): self.non_settling_share}).items():
            if value and shape.feed_height is None:
                yield Problem(place, gettext("This needs a vessel with a feedwell, since no other has a weir."))
        if (target := self.dilution.concentration) and not 1e-6 <= target.fraction(densities) <= 1:
            yield Problem(("dilution", "concentration"), gettext("This must hold some solids, and some liquid."))

    def _stress_problems(self, densities: Densities, shape: Shape) -> Iterator[Problem]:
        for problem in table_problems(self.yield_stress, densities):
            yield Problem(("yield_stress", *problem.place), problem.message)
        reading = self.rake.reading
        needs_curve = {
            ("pump", "max_yield_stress"): self.pump.max_yield_stress,
            ("rake", "max_yield_stress"): self.rake.max_yield_stress,
            ("rake", "reading", "torque"): reading,
        }
        for place, value in needs_curve.items():
            if value and not self.yield_stress:
                yield Problem(place, gettext("This needs a table of the shear yield stress against the concentration."))
        if reading and not 1e-6 <= reading.underflow_concentration.fraction(densities) <= 1:
            cause = gettext("This must hold some solids, and some liquid.")
            yield Problem(("rake", "reading", "underflow_concentration"), cause)
        if reading and not 0 < reading.bed_level <= shape.height:
            cause = gettext("This must be above the outlet, and no higher than the top of the vessel.")
            yield Problem(("rake", "reading", "bed_level"), cause)
