"""Each line of a score: what was asked, and what was found."""

import math

from ...language import N_, gettext, ngettext
from ...model.display import Display
from ..clock import TICK, clock, span_text
from ..faults import FAULTS
from ..instruments import QUANTITIES, Condition, reading_text
from ..judging import Diagnosed, Discharged, EndedInMode, Finding, Held, Overflowed, Responded, Sampled, Timed, Treated

_END_IN_MANUAL = {
    "feed": N_("Feed in manual at the end"),
    "pump": N_("Underflow pump in manual at the end"),
    "flocculant": N_("Flocculant in manual at the end"),
}
_IN_MODE = {"auto": N_("In auto"), "manual": N_("In manual")}


def asked_and_found(finding: Finding, display: Display) -> tuple[str, str]:
    match finding:
        case Held():
            return _asked_to_hold(finding, display), _held(finding, display)
        case Responded():
            return _asked_to_respond(finding, display), _delay(finding) or gettext("Never")
        case Sampled():
            return _asked_to_sample(finding), _delay(finding) or gettext("No such sample")
        case Diagnosed():
            return _asked_to_diagnose(finding), _diagnosed(finding)
        case EndedInMode():
            return gettext(_END_IN_MANUAL[finding.mark.what]), gettext(_IN_MODE[finding.mode])
        case Discharged() | Overflowed():
            return _asked_to_limit(finding, display), display.text("mass", round(finding.mass))
        case Treated():
            least = display.text("mass", finding.least)
            asked = gettext("At least {mass} treated: nine tenths of the reference response", mass=least)
            return asked, gettext("{mass} treated", mass=display.text("mass", finding.mass))


def line_text(asked: str, found: str) -> str:
    """A line of a score as running text."""
    return gettext("{asked}. {found}.", asked=asked, found=found)


def _bounded(quantity: str, condition: Condition, display: Display) -> str:
    """A noun phrase, such as "Bed level under 3.5 m"."""
    bounds = {"low": condition.low, "high": condition.high}
    shown = {key: display.text(condition.quantity.kind, value) for key, value in bounds.items() if math.isfinite(value)}
    if len(shown) == 2:
        return gettext("{quantity} from {low} to {high}", quantity=quantity, **shown)
    if "low" in shown:
        return gettext("{quantity} above {low}", quantity=quantity, **shown)
    return gettext("{quantity} under {high}", quantity=quantity, **shown)


def _asked_to_hold(finding: Held, display: Display) -> str:
    mark = finding.mark
    values = {
        "condition": _bounded(gettext(finding.condition.quantity.title), finding.condition, display),
        "share": f"{100 * mark.share:g}",
        "time": clock((mark.since or 0) / TICK),
    }
    if mark.share < 1 and mark.since:
        return gettext("{condition} for {share} % of the time from {time} on", **values)
    if mark.share < 1:
        return gettext("{condition} for {share} % of the time", **values)
    if mark.since:
        return gettext("{condition} from {time} on", **values)
    return gettext("{condition} throughout", **values)


def _held(finding: Held, display: Display) -> str:
    condition = finding.condition
    values = {
        # Rounded down, so that a miss never reads as the share that was asked for.
        "share": math.floor(100 * finding.share_of_time + 1e-9),
        "lowest": reading_text(condition.key, finding.lowest, display),
        "highest": reading_text(condition.key, finding.highest, display),
    }
    if math.isinf(condition.high):
        return gettext("Held {share} % of the time; lowest {lowest}", **values)
    if math.isinf(condition.low):
        return gettext("Held {share} % of the time; highest {highest}", **values)
    return gettext("Held {share} % of the time; lowest {lowest}, highest {highest}", **values)


def _asked_to_respond(finding: Responded, display: Display) -> str:
    condition = _bounded(gettext(finding.condition.quantity.title), finding.condition, display)
    time = span_text(finding.mark.within or 0)
    return gettext("{condition} within {time} of the fault", condition=condition, time=time)


def _asked_to_sample(finding: Sampled) -> str:
    quantity = gettext(QUANTITIES[finding.mark.what].title)
    if within := finding.mark.within:
        return gettext("{quantity} sampled within {time} of the fault", quantity=quantity, time=span_text(within))
    return gettext("{quantity} sampled after the fault", quantity=quantity)


def _asked_to_diagnose(finding: Diagnosed) -> str:
    diagnosis = gettext(FAULTS[finding.mark.what].title)
    if within := finding.mark.within:
        return gettext("“{diagnosis}” recorded within {time} of the fault", diagnosis=diagnosis, time=span_text(within))
    return gettext("“{diagnosis}” recorded after the fault", diagnosis=diagnosis)


def _diagnosed(finding: Diagnosed) -> str:
    if wrong := finding.too_many_wrong:
        return ngettext("Only after {count} wrong diagnosis", "Only after {count} wrong diagnoses", wrong)
    return _delay(finding) or gettext("Not recorded")


def _delay(finding: Timed) -> str | None:
    return None if finding.delay is None else gettext("After {time}", time=span_text(finding.delay))


def _asked_to_limit(finding: Discharged | Overflowed, display: Display) -> str:
    most = display.text("mass", finding.mark.most or 0.0)
    if isinstance(finding, Overflowed):
        return gettext("At most {mass} of solids lost over the weir", mass=most)
    condition = _bounded(gettext(finding.condition.quantity.noun), finding.condition, display)
    return gettext("At most {mass} discharged with {condition}", mass=most, condition=condition)
