"""Each line of a score: what was asked, and what was found."""

import math

from ...language import N_, gettext, ngettext
from ...model.display import Display
from ..clock import span_text
from ..drill import Mark
from ..faults import FAULTS
from ..instruments import QUANTITIES, Condition, reading_text
from ..judging import Diagnosed, Discharged, EndedInMode, Finding, Held, Overflowed, Sampled, Timed, Treated

_END_IN_MANUAL = {
    "feed": N_("Feed in manual at the end"),
    "pump": N_("Underflow pump in manual at the end"),
    "flocculant": N_("Flocculant in manual at the end"),
}
_IN_MODE = {"auto": N_("In auto"), "manual": N_("In manual")}


def asked_and_found(finding: Finding, display: Display) -> tuple[str, str]:
    if isinstance(finding, Treated):
        least = display.text(finding.kind, finding.least)
        wanted = gettext("At least {mass} treated: nine tenths of the reference response", mass=least)
        return wanted, gettext("{mass} treated", mass=display.text(finding.kind, finding.amount))
    return asked(finding.mark, display), _found(finding, display)


def asked(mark: Mark, display: Display) -> str:
    match mark.kind:
        case "hold":
            return _asked_to_hold(mark, display)
        case "respond":
            return _asked_to_respond(mark, display)
        case "sample":
            return _asked_to_sample(mark)
        case "diagnose":
            return _asked_to_diagnose(mark)
        case "manual":
            return gettext(_END_IN_MANUAL[mark.what])
        case "discharge" | "overflow":
            return _asked_to_limit(mark, display)


def _found(finding: Held | Timed | EndedInMode | Discharged | Overflowed, display: Display) -> str:
    match finding:
        case Held():
            return _held(finding, display)
        case Sampled():
            return _delay(finding) or gettext("No such sample")
        case Diagnosed():
            return _diagnosed(finding)
        case Timed():
            return _delay(finding) or gettext("Never")
        case EndedInMode():
            return gettext(_IN_MODE[finding.mode])
        case Discharged() | Overflowed():
            return display.text("mass", round(finding.mass))


def line_text(asked: str, found: str) -> str:
    """A line of a score as running text."""
    return gettext("{asked}. {found}.", asked=asked, found=found)


def _bounded(mark: Mark, display: Display, in_a_sentence: bool = False) -> str:
    """A noun phrase, such as "Bed level under 3.5 m"."""
    condition = Condition.parse(mark.what, display, list(QUANTITIES))
    quantity = gettext(condition.quantity.noun if in_a_sentence else condition.quantity.title)
    bounds = {"low": condition.low, "high": condition.high}
    shown = {key: display.text(condition.quantity.kind, value) for key, value in bounds.items() if math.isfinite(value)}
    if len(shown) == 2:
        return gettext("{quantity} from {low} to {high}", quantity=quantity, **shown)
    if "low" in shown:
        return gettext("{quantity} above {low}", quantity=quantity, **shown)
    return gettext("{quantity} under {high}", quantity=quantity, **shown)


def _asked_to_hold(mark: Mark, display: Display) -> str:
    values = {
        "condition": _bounded(mark, display),
        "share": f"{100 * mark.share:g}",
        "time": span_text(mark.since or 0),
    }
    if mark.share < 1 and mark.since:
        return gettext("{condition} for {share} % of the time after the first {time}", **values)
    if mark.share < 1:
        return gettext("{condition} for {share} % of the time", **values)
    if mark.since:
        return gettext("{condition} after the first {time}", **values)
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


def _asked_to_respond(mark: Mark, display: Display) -> str:
    condition = _bounded(mark, display)
    time = span_text(mark.within or 0)
    return gettext("{condition} within {time} of the fault", condition=condition, time=time)


def _asked_to_sample(mark: Mark) -> str:
    quantity = gettext(QUANTITIES[mark.what].title)
    if within := mark.within:
        return gettext("{quantity} sampled within {time} of the fault", quantity=quantity, time=span_text(within))
    return gettext("{quantity} sampled after the fault", quantity=quantity)


def _asked_to_diagnose(mark: Mark) -> str:
    diagnosis = gettext(FAULTS[mark.what].title)
    if within := mark.within:
        return gettext("“{diagnosis}” recorded within {time} of the fault", diagnosis=diagnosis, time=span_text(within))
    return gettext("“{diagnosis}” recorded after the fault", diagnosis=diagnosis)


def _diagnosed(finding: Diagnosed) -> str:
    if wrong := finding.too_many_wrong:
        return ngettext("Only after {count} wrong diagnosis", "Only after {count} wrong diagnoses", wrong)
    return _delay(finding) or gettext("Not recorded")


def _delay(finding: Timed) -> str | None:
    return None if finding.delay is None else gettext("After {time}", time=span_text(finding.delay))


def _asked_to_limit(mark: Mark, display: Display) -> str:
    most = display.text("mass", mark.most or 0.0)
    if mark.kind == "overflow":
        return gettext("At most {mass} of solids lost over the weir", mass=most)
    condition = _bounded(mark, display, in_a_sentence=True)
    return gettext("At most {mass} discharged with {condition}", mass=most, condition=condition)
