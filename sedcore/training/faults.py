"""What can go wrong in a drill."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import model_validator

from ..language import N_, gettext, paragraph
from ..model.errors import InputError, shorten, suggest
from ..model.quantities.values import Duration, Time, between
from ..model.section import Section
from .clock import TICK


@dataclass(frozen=True)
class FaultKind:
    """`title` is also the diagnosis that names it, and `clause` is the same inside a sentence.

    A kind with no `size_unit` takes no size. One with an `alarm` is told to the control room while it lasts.
    """

    title: str
    clause: str
    size_unit: str = ""
    usual: float = 0.0
    least: float = 0.0
    most: float = 0.0
    alarm: str = ""


FAULTS = {
    "feed-change": FaultKind(
        N_("The feed rate has changed"),
        N_("the feed rate has changed"),
        N_("× the normal feed"),
        usual=1.2,
        least=0,
        most=5,
    ),
    "pump-trip": FaultKind(N_("The underflow pump has tripped"), N_("the underflow pump has tripped")),
    "pump-wear": FaultKind(
        N_("The underflow pump is worn"),
        N_("the underflow pump is worn"),
        N_("× the flow asked for"),
        usual=0.7,
        least=0.05,
        most=1,
    ),
    "flocculant-loss": FaultKind(
        N_("The flocculant dosing pump has failed"), N_("the flocculant dosing pump has failed")
    ),
    "poor-settling": FaultKind(
        N_("The feed settles poorly"),
        N_("the feed settles poorly"),
        N_("× the normal settling rate"),
        usual=0.55,
        least=0.05,
        most=1,
    ),
    "density-bias": FaultKind(
        N_("The density gauge reads wrong"),
        N_("the density gauge reads wrong"),
        N_("points too high (%w/w, or g/L of sludge)"),
        usual=3,
        least=-10,
        most=10,
    ),
    "bed-sensor-frozen": FaultKind(N_("The bed level sensor is frozen"), N_("the bed level sensor is frozen")),
    "unit-out": FaultKind(
        N_("Another tank is out of service"),
        N_("another tank is out of service"),
        N_("× the normal feed"),
        usual=1.5,
        least=1,
        most=5,
        alarm=N_("Another tank is out of service"),
    ),
    "stiff-bed": FaultKind(
        N_("The ore makes a stiffer bed"),
        N_("the ore makes a stiffer bed"),
        N_("× the normal load on the rake"),
        usual=2.5,
        least=1,
        most=20,
    ),
}


def fault_titles() -> dict[str, str]:
    return {key: gettext(kind.title) for key, kind in FAULTS.items()}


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
            refusal = gettext('"{name}" is not a fault.', name=shorten(self.kind))
            raise InputError.at(("kind",), paragraph(refusal, suggest(self.kind, FAULTS)))
        for key in ("size", "ramp"):
            if getattr(self, key) is not None and not kind.size_unit:
                raise InputError.at((key,), gettext("This fault is all or nothing, and takes no {key}.", key=key))
        if self.size is not None and not kind.least <= self.size <= kind.most:
            bounds = {"least": f"{kind.least:g}", "most": f"{kind.most:g}", "unit": gettext(kind.size_unit)}
            raise InputError.at(("size",), gettext("The size is from {least} to {most} {unit}.", **bounds))
        if self.latest is not None and self.latest < (self.earliest or 0):
            raise InputError.at(("latest",), gettext("This is before the earliest start."))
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
