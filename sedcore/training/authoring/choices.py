"""The lists in the drill editor's tables, in plant language.

A choice that takes a second one, such as a sample of the bed level, is a single key here: "sample bed_level".
"""

from ...language import N_, gettext, translated
from ..faults import FAULTS, fault_titles
from ..instruments import INSTRUMENTS, QUANTITIES, SAMPLE, SAMPLES

_SAMPLING = {
    "underflow_concentration": N_("Sample the underflow density"),
    "bed_level": N_("Sample the bed level"),
    "overflow_concentration": N_("Sample the overflow solids"),
    "settling_factor": N_("Sample the feed settling rate"),
}
_TORQUE_UNITS = {"rake_torque_share": "%", "rake_torque": "kN·m"}
_BOUNDED_MARKS = {
    "hold": N_("Keep a quantity in bounds"),
    "respond": N_("Get it in bounds after the fault"),
    "discharge": N_("Limit what is discharged while…"),
    "overflow": N_("Limit the solids lost over the weir"),
}
_ENDING_IN_MANUAL = {
    "feed": N_("End with the feed in manual"),
    "pump": N_("End with the underflow pump in manual"),
    "flocculant": N_("End with the flocculant in manual"),
}
_SETTINGS = {
    "feed": N_("Set the feed to…"),
    "pump": N_("Set the underflow pump to…"),
    "flocculant": N_("Set the flocculant to…"),
    "pump_setpoint": N_("Set the underflow pump's setpoint to…"),
    "flocculant_setpoint": N_("Set the flocculant's setpoint to…"),
}
_MODES = {
    ("feed_mode", "auto"): N_("Put the feed in auto"),
    ("feed_mode", "manual"): N_("Put the feed in manual"),
    ("pump_mode", "auto"): N_("Put the underflow pump in auto"),
    ("pump_mode", "manual"): N_("Put the underflow pump in manual"),
    ("flocculant_mode", "auto"): N_("Put the flocculant in auto"),
    ("flocculant_mode", "manual"): N_("Put the flocculant in manual"),
}


def choices() -> dict[str, dict[str, dict[str, str]]]:
    """For each table, the columns that are a choice, with the words for each key."""
    quantities = {key: gettext(quantity.title) for key, quantity in QUANTITIES.items()}
    quantities |= {key: f"{quantities[key]} ({unit})" for key, unit in _TORQUE_UNITS.items()}
    readings = {key: quantities[key] for key in INSTRUMENTS}
    results = {SAMPLE + key: gettext("Sampled {quantity}", quantity=gettext(QUANTITIES[key].noun)) for key in SAMPLES}
    investigating = {_pair("sample", key): gettext(_SAMPLING[key]) for key in SAMPLES}
    for key, kind in FAULTS.items():
        investigating[_pair("diagnose", key)] = gettext("Diagnose: {diagnosis}", diagnosis=gettext(kind.clause))
    endings = {_pair("manual", name): gettext(label) for name, label in _ENDING_IN_MANUAL.items()}
    actions = {
        **translated(_SETTINGS),
        **{_pair(*action): gettext(label) for action, label in _MODES.items()},
        **{_pair("dosing_pump", pump): gettext("Start dosing pump {pump}", pump=pump) for pump in "AB"},
        _pair("acknowledge", "all"): gettext("Acknowledge all alarms"),
        **investigating,
    }
    return {
        "faults": {"kind": fault_titles()},
        "marks": {"kind": translated(_BOUNDED_MARKS) | investigating | endings, "quantity": quantities},
        "reference": {"quantity": readings | results, "action": actions},
        "alarms": {"quantity": readings},
    }


def _pair(first: str, second: str) -> str:
    return f"{first} {second}"
