"""Faults, alarms, samples and actions, as the log and the debrief tell them."""

from ...language import N_, gettext
from ...model.display import Display
from ...model.scenario import Scenario
from ..actions import Action, numeric_actions
from ..faults import FAULTS, Fault
from ..instruments import QUANTITIES, reading_text
from ..shift import Onset, RaisedAlarm, Sample
from ..timeline import Event

_SETTINGS = {
    "feed": N_("Feed set to {value}"),
    "pump": N_("Underflow pump set to {value}"),
    "flocculant": N_("Flocculant set to {value}"),
    "pump_setpoint": N_("Underflow pump setpoint to {value}"),
    "flocculant_setpoint": N_("Flocculant setpoint to {value}"),
}
_MODE_CHANGES = {
    ("feed_mode", "auto"): N_("Feed to auto"),
    ("feed_mode", "manual"): N_("Feed to manual"),
    ("pump_mode", "auto"): N_("Underflow pump to auto"),
    ("pump_mode", "manual"): N_("Underflow pump to manual"),
    ("flocculant_mode", "auto"): N_("Flocculant to auto"),
    ("flocculant_mode", "manual"): N_("Flocculant to manual"),
}


def event_text(event: Event, scenario: Scenario, display: Display) -> str:
    match subject := event.subject:
        case Onset(injected=True):
            return gettext("{fault} (from the instructor)", fault=fault_text(subject.fault, display))
        case Onset():
            return fault_text(subject.fault, display)
        case RaisedAlarm():
            alarm = gettext(subject.text)
            return alarm if subject.acknowledged else gettext("{alarm} (not acknowledged)", alarm=alarm)
        case Sample():
            return sample_result(subject.key, subject.value, display)
        case Action():
            return action_text(scenario, subject, display)


def fault_text(fault: Fault, display: Display) -> str:
    kind = FAULTS[fault.kind]
    values = {
        "fault": gettext(kind.title),
        "size": f"{fault.full_size:g}",
        "unit": gettext(kind.size_unit),
        "duration": display.text("time", fault.lasts) if fault.lasts else "",
    }
    if kind.size_unit and fault.lasts:
        return gettext("{fault}: {size} {unit}, for {duration}", **values)
    if kind.size_unit:
        return gettext("{fault}: {size} {unit}", **values)
    return gettext("{fault}, for {duration}", **values) if fault.lasts else values["fault"]


def sample_result(key: str, value: float, display: Display) -> str:
    quantity = gettext(QUANTITIES[key].title)
    return gettext("{quantity}: {value}", quantity=quantity, value=reading_text(key, value, display))


def action_text(scenario: Scenario, action: Action, display: Display) -> str:
    _, name, value = action
    if key := numeric_actions(scenario).get(name):
        return gettext(_SETTINGS[name], value=reading_text(key, value, display))
    match name:
        case "sample":
            return gettext("Sample ordered: {quantity}", quantity=gettext(QUANTITIES[value].noun))
        case "diagnose":
            return gettext("Diagnosis: {diagnosis}", diagnosis=gettext(FAULTS[value].clause))
        case "acknowledge":
            return gettext("Alarms acknowledged") if value == "all" else gettext("Alarm acknowledged")
        case "dosing_pump":
            return gettext("Dosing pump {pump} started", pump=value)
    return gettext(_MODE_CHANGES[name, value])
