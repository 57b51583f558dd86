"""What a clarifier's upsets do to its flows. Its feed is the influent plus the return, so the two change together."""

from dataclasses import dataclass
from typing import Any

from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.scenario import Scenario

Row = dict[str, Any]

_STORM_RAMP = "1 h"
_STORM_EASES_AT = "7 h"


@dataclass(frozen=True)
class ClarifierChange:
    """Each factor multiplies what runs now. `description` is marked with N_, and so is what is `held` with no basin."""

    description: str
    hours: int
    held: str = ""
    influent: float = 1.0
    return_flow: float = 1.0
    mlss: float = 1.0
    settling: float = 1.0


STORM = ClarifierChange(
    N_("The influent doubles over an hour, stays there for six, and falls back."),
    hours=24,
    held=N_("The return and the MLSS are held."),
    influent=2.0,
)
STORM_AND_RETURN = ClarifierChange(
    N_("The influent doubles over an hour, stays there for six, and falls back. The return rises by half with it."),
    hours=24,
    influent=2.0,
    return_flow=1.5,
)
RETURN_TRIP = ClarifierChange(
    N_("The return stops, so only the influent is fed."),
    hours=12,
    held=N_("The MLSS is held, though a real basin's would fall."),
    return_flow=0.0,
)
MORE_RETURN = ClarifierChange(
    N_("The return rises by half, and adds to the feed."),
    hours=48,
    held=N_("The influent and the MLSS are held."),
    return_flow=1.5,
)
HIGHER_MLSS = ClarifierChange(
    N_("The MLSS rises by a fifth. The influent and the return are held."), hours=48, mlss=1.2
)
BULKING = ClarifierChange(
    N_("The sludge that is fed from now on settles at half the speed. Its gel point and strength are held."),
    hours=48,
    settling=0.5,
)


def clarifier_rows(base: Scenario, change: ClarifierChange, display: Display) -> list[Row]:
    """The rows that follow those of `base`. A basin's MLSS is no row's to change."""
    duty = Duty.of_first_row(base)
    influent = duty.feed_flow - duty.underflow
    if base.vessel.shape.feed_height is None or influent <= 0:
        cause = gettext(
            "This upset is for a clarifier: a vessel with a feedwell, whose feed flow is its influent plus its return."
        )
        raise InputError.at((), cause)
    if change.return_flow != 1 and duty.underflow == duty.waste:
        raise InputError.at((), gettext("The return pump is stopped here, so there is no return to change."))

    def flows(influent_factor: float, return_factor: float) -> Row:
        returned = (duty.underflow - duty.waste) * return_factor
        if base.basin:
            own = {"influent": display.typed("flow", duty.influent * influent_factor)}
            # At its end, a storm goes back to the ratio that the return had.
            if change.return_flow != 1 and return_factor == 1 and (ratio := base.plan.first_positive("return_ratio")):
                return own | {"return_ratio": ratio}
            return own | ({"return_flow": display.typed("flow", returned)} if change.return_flow != 1 else {})
        row = {"feed_flow": display.typed("flow", influent * influent_factor + returned)}
        return row | ({"underflow": display.typed("flow", returned)} if change.return_flow != 1 else {})

    strike: Row = {"at": display.typed("time", 0)}
    if _stops_loop(base):
        strike["pump_mode"] = "manual"
    if change.settling != 1:
        factor = base.plan.first_positive("settling_factor") or 1.0
        return [strike | {"settling_factor": round(factor * change.settling, 6)}]
    strike |= flows(change.influent, change.return_flow)
    if change.mlss != 1 and not base.basin:
        strike["feed_concentration"] = display.typed("concentration", duty.feed_concentration * change.mlss)
    if not change.return_flow and duty.recirculation:
        strike["recirculation"] = display.typed("flow", 0)
    if change.influent == 1:
        return [strike]
    return [strike | {"ramp": _STORM_RAMP}, {"at": _STORM_EASES_AT, **flows(1, 1), "ramp": _STORM_RAMP}]


def _stops_loop(base: Scenario) -> bool:
    return not base.basin and any(tank.control.pump for tank in base.tanks)


def clarifier_story(base: Scenario, change: ClarifierChange) -> str:
    in_manual = gettext("The pump loop is in manual, since the feed flow would not follow it.")
    return paragraph(
        gettext(change.description),
        None if base.basin else gettext(change.held),
        in_manual if _stops_loop(base) else None,
    )
