"""What a replay makes of the columns that an export has, and what it assumes for those that it lacks."""

from ...analysis.calibration.plant.flows import dose_acts, held_from_first_row
from ...language import N_, gettext
from ...model.columns.plant_roles import PLANT_ROLES, READINGS
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.scenario import Scenario

# For each key of a schedule that an export can lack.
_HELD = {
    "feed_solids": N_("The file has no feed solids, so that of the scenario's first row is held."),
    "feed_concentration": N_("The file has no feed density, so that of the scenario's first row is held."),
    "underflow": N_("The file has no underflow, so that of the scenario's first row is held."),
    "flocculant": N_("The file has no flocculant, so that of the scenario's first row is held."),
    "recirculation": N_("The file has no recirculation, so that of the scenario's first row is held."),
    "settling_factor": N_("The file has no settling factor, so that of the scenario's first row is held."),
}
_GIVEN_NOWHERE = {
    "feed_solids": N_("Neither the file nor the first row of the scenario gives the feed solids."),
    "feed_concentration": N_("Neither the file nor the first row of the scenario gives the feed density."),
    "underflow": N_("Neither the file nor the first row of the scenario gives the underflow."),
}


def notes_on(roles: set[str], scenario: Scenario) -> list[str]:
    """Raises InputError for a flow that neither the export nor the scenario gives."""
    return [*(_of_basin if scenario.basin else _assumptions)(roles, scenario), *_streams(roles, scenario)]


def _of_basin(roles: set[str], scenario: Scenario) -> list[str]:
    if "feed_concentration" in roles:
        notes = [
            gettext(
                "The basin starts at the recorded MLSS and then follows the loop. Its production is set by the record."
            )
        ]
    else:
        notes = [gettext("The file has no MLSS, so the basin starts and grows as in the scenario.")]
    streams = ({"influent", "feed_flow", "feed_solids"}, {"underflow", "return_flow"}, {"waste"})
    if not all(roles & stream for stream in streams):
        notes.append(gettext("Of the influent, the return and the waste, what the file lacks is as in the first row."))
    return notes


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
        needed = key != "feed_concentration" or "feed_flow" in feeds or scenario.vessel.shape.feed_height is not None
        if needed and not (len(scenario.plan) and getattr(Duty.of_first_row(scenario), key)):
            raise InputError.at((), gettext(_GIVEN_NOWHERE[key]))
        notes.append(gettext(_HELD[key]))
    notes += [gettext(_HELD[key]) for key in sorted(held_from_first_row(scenario).keys() - roles)]
    if len(feeds) == 2 and "feed_concentration" in roles:
        notes.append(gettext("The feed solids follow from the feed's flow and density; their own column is not used."))
    if "flocculant" in roles and not dose_acts(scenario):
        notes.append(gettext("The material has no dose response, so the flocculant dose changes nothing."))
    return notes


def _streams(roles: set[str], scenario: Scenario) -> list[str]:
    """What the replay makes of each stream beyond the feed and the underflow."""
    notes = []
    if {"influent", "feed_flow"} <= roles:
        notes.append(gettext("The feed flow has its own column, so the influent is not used."))
    elif {"influent", "return_flow"} <= roles:
        notes.append(gettext("The feed flow is the influent plus the return sludge."))
    elif "influent" in roles:
        notes.append(
            gettext("The feed flow is the influent plus the return sludge, which is the underflow less any waste.")
        )
    if "underflow" in roles and roles & {"return_flow", "waste"}:
        notes.append(gettext("The underflow has its own column, which is taken to include the return and the waste."))
    elif {"return_flow", "waste"} <= roles:
        notes.append(gettext("The underflow is the return sludge plus the waste."))
    elif "return_flow" in roles and not scenario.basin:
        notes.append(gettext("The underflow is the return sludge alone, since the file has no waste flow."))
    elif "waste" in roles:
        notes.append(gettext("The scenario's underflow is taken to include the waste."))
    if scenario.vessel.shape.feed_height is None and roles & {"recirculation", "dilution_water"}:
        return [*notes, gettext("The vessel has no feedwell, so recirculation and dilution water are not modelled.")]
    if "recirculation" in roles:
        notes.append(
            gettext("The recirculation returns to the feedwell. The feed and the underflow are taken to be without it.")
        )
    if "dilution_water" in roles:
        notes.append(
            gettext(
                "The dilution water joins the feed after its meters, and leaves with the overflow. "
                "The water recovered includes it."
            )
        )
    if "dilution_water" in roles and scenario.equipment.dilutes:
        notes.append(
            gettext(
                "The scenario also dilutes its feed with overflow. "
                "If the column measures that stream, leave the column out, or the water counts twice."
            )
        )
    remarks = [READINGS[role].remark for role in PLANT_ROLES if role in roles and role in READINGS]
    return notes + [gettext(remark) for remark in remarks if remark]
