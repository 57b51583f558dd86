"""What can go wrong in a drill."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import model_validator

from ..model.display import Display
from ..model.errors import InputError, shorten, suggest
from ..model.quantities.values import Duration, Time, between
from ..model.section import Section
from .clock import TICK


@dataclass(frozen=True)
class FaultKind:
    """`title` is also the diagnosis that names it. A kind with no `meaning` takes no size."""

    title: str
    meaning: str = ""
    usual: float = 0.0
    least: float = 0.0
    most: float = 0.0


FAULTS = {
    "feed-change": FaultKind("The feed rate has changed", "× the normal feed", 1.2, 0, 5),
    "pump-trip": FaultKind("The underflow pump has tripped"),
    "pump-wear": FaultKind("The underflow pump is worn", "× the flow asked for", 0.7, 0.05, 1),
    "flocculant-loss": FaultKind("The flocculant dosing pump has failed"),
    "poor-settling": FaultKind("The feed settles poorly", "× the normal settling rate", 0.55, 0.05, 1),
    "density-bias": FaultKind("The density gauge reads wrong", "points too high (%w/w, or g/L of sludge)", 3, -10, 10),
    "bed-sensor-frozen": FaultKind("The bed level sensor is frozen"),
}


class Fault(Section):
    """It starts at a moment drawn between `earliest` and `latest`, and grows to its `size` over `ramp`."""

    kind: str
    size: Annotated[float, between(-1000, 1000)] | None = None
    earliest: Time | None = None
    latest: Time | None = None
    ramp: Time | None = None
    lasts: Duration | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (kind := FAULTS.get(self.kind)):
            raise InputError.at(("kind",), f'"{shorten(self.kind)}" is not a fault. {suggest(self.kind, FAULTS)}')
        for key in ("size", "ramp"):
            if getattr(self, key) is not None and not kind.meaning:
                raise InputError.at((key,), f"This fault is all or nothing, and takes no {key}.")
        if self.size is not None and not kind.least <= self.size <= kind.most:
            raise InputError.at(("size",), f"The size is from {kind.least:g} to {kind.most:g} {kind.meaning}.")
        if self.latest is not None and self.latest < (self.earliest or 0):
            raise InputError.at(("latest",), "This is before the earliest start.")
        return self

    @property
    def full_size(self) -> float:
        return FAULTS[self.kind].usual if self.size is None else self.size

    def onset(self, draw: float) -> int:
        """The tick at which it starts, for a draw from 0 to 1."""
        earliest = self.earliest or 0.0
        return round((earliest + draw * ((self.latest or earliest) - earliest)) / TICK)

    def strength(self, ticks_in: int) -> float:
        """From 0 to 1."""
        if ticks_in < 0 or (self.lasts and ticks_in * TICK >= self.lasts):
            return 0.0
        return min(1.0, (ticks_in + 1) * TICK / self.ramp) if self.ramp else 1.0

    def text(self, display: Display) -> str:
        kind = FAULTS[self.kind]
        size = f": {self.full_size:g} {kind.meaning}" if kind.meaning else ""
        return kind.title + size + (f", for {display.text('time', self.lasts)}" if self.lasts else "")
