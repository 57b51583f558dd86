"""What a replay makes of the columns that an export has, and what it assumes for those that it lacks."""

from ...analysis.calibration.plant.flows import dose_acts, held_from_first_row
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.scenario import Scenario
from ..tables import HISTORIAN

_REMARKS = {
    "rake_torque": "The rake torque is drawn, but not modelled: the model has no rake.",
    "overflow_concentration": (
        "The overflow solids count in the balance and are drawn, but not fitted: "
        "the model shows an overload, and does not predict how clear the overflow is."
    ),
}


def notes_on(roles: set[str], scenario: Scenario) -> list[str]:
    """Raises InputError for a flow that neither the export nor the scenario gives."""
    return [*_assumptions(roles, scenario), *_streams(roles, scenario)]


def _assumptions(roles: set[str], scenario: Scenario) -> list[str]:
    feeds = {"feed_flow"} if "influent" in roles else set()
    feeds |= roles & {"feed_flow", "feed_solids"}
    missing = {
        "feed_solids": not feeds,
        "feed_concentration": "feed_concentration" not in roles and len(feeds) < 2,
        "underflow": not roles & {"underflow", "return_flow"},
    }
    notes = []
    for key in filter(missing.get, missing):
        label = role.label.lower() if (role := HISTORIAN.role(key)) else key
        needed = key != "feed_concentration" or "feed_flow" in feeds or scenario.vessel.shape.feed_height is not None
        if needed and not (len(scenario.plan) and getattr(Duty.of_first_row(scenario), key)):
            raise InputError.at((), f"Neither the file nor the first row of the scenario gives the {label}.")
        notes.append(f"The file has no {label}, so that of the scenario's first row is held.")
    for key in sorted(held_from_first_row(scenario).keys() - roles):
        notes.append(f"The file has no {key.replace('_', ' ')}, so that of the scenario's first row is held.")
    if len(feeds) == 2 and "feed_concentration" in roles:
        notes.append("The feed solids follow from the feed's flow and density; their own column is not used.")
    if "flocculant" in roles and not dose_acts(scenario):
        notes.append("The material has no dose response, so the flocculant dose changes nothing.")
    return notes


def _streams(roles: set[str], scenario: Scenario) -> list[str]:
    """What the replay makes of each stream beyond the feed and the underflow."""
    notes = []
    if {"influent", "feed_flow"} <= roles:
        notes.append("The feed flow has its own column, so the influent is not used.")
    elif {"influent", "return_flow"} <= roles:
        notes.append("The feed flow is the influent plus the return sludge.")
    elif "influent" in roles:
        notes.append("The feed flow is the influent plus the return sludge, which is the underflow less any waste.")
    if "underflow" in roles and roles & {"return_flow", "waste"}:
        notes.append("The underflow has its own column, which is taken to include the return and the waste.")
    elif {"return_flow", "waste"} <= roles:
        notes.append("The underflow is the return sludge plus the waste.")
    elif "return_flow" in roles:
        notes.append("The underflow is the return sludge alone, since the file has no waste flow.")
    elif "waste" in roles:
        notes.append("The scenario's underflow is taken to include the waste.")
    if scenario.vessel.shape.feed_height is None and roles & {"recirculation", "dilution_water"}:
        return [*notes, "The vessel has no feedwell, so recirculation and dilution water are not modelled."]
    if "recirculation" in roles:
        notes.append(
            "The recirculation returns to the feedwell. The feed and the underflow are taken to be without it."
        )
    if "dilution_water" in roles:
        notes.append(
            "The dilution water joins the feed after its meters, and leaves with the overflow. "
            "The water recovered includes it."
        )
    return notes + [remark for role, remark in _REMARKS.items() if role in roles]
