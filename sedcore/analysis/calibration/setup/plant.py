"""The scenario that a site becomes."""

from typing import Any

from ....language import gettext
from ....model.errors import InputError
from ....model.materials.material import Material
from ....model.scenario import Scenario
from ....model.site.site import Site
from .space import dose_text

_DURATION = "24 h"


def _first_row(site: Site, dose: float | None) -> dict[str, Any]:
    """The first reading, as it was typed where a schedule takes that."""
    typed = site.readings[0].to_dict()
    running = site.running[0]
    feed = {key: typed[key] for key in ("feed_solids", "feed_flow") if key in typed}
    row = {"at": "0 h"} | (feed or {"feed_flow": f"{running.feed_flow * 3600:.6g} m3/h"})
    row["feed_concentration"] = typed["feed_concentration"]
    by_density = "underflow_concentration" in typed
    row["underflow"] = f"{running.underflow * 3600:.6g} m3/h" if by_density else typed["underflow"]
    return row if dose is None else row | {"flocculant": typed.get("flocculant", dose_text(dose))}


def plant_of(site: Site, material: Material, dose: float | None = None) -> Scenario:
    """Starting steady at the first reading, and staying there."""
    sections = {"limits": site.limits.to_dict(), "equipment": site.plant_equipment.to_dict(), "site": site.to_dict()}
    document = {
        "name": site.name,
        "material": material.to_dict(),
        "vessel": site.vessel.to_dict(),
        "operation": {"duration": _DURATION, "initial": "steady", "schedule": [_first_row(site, dose)]},
    }
    return Scenario.from_dict(document | {key: section for key, section in sections.items() if section})


def bare_plant(site: Site) -> Scenario:
    """The site's vessel and duty with no fitted material, which is enough to read its historian's export."""
    return plant_of(site, site.solids)


def site_of(plant: Scenario) -> Site:
    if plant.site is None:
        raise InputError.at(("site",), gettext("This scenario keeps no evidence. Set it up from a site file."))
    return plant.site


def renewed(earlier: Scenario, fresh: Scenario) -> Scenario:
    """An earlier plant with a fresh material. What its user has added stays, and what it lacks comes from the site."""
    old = earlier.to_dict()
    new = fresh.to_dict()
    document = old | {"material": new["material"]}
    for key in ("limits", "equipment"):
        if section := new.get(key, {}) | old.get(key, {}):
            document[key] = section
    if fresh.site and fresh.site.tests.vane and fresh.equipment.yield_stress:
        document["equipment"]["yield_stress"] = new["equipment"]["yield_stress"]
    if len(earlier.plan) == 1:
        document["operation"] = old["operation"] | {"schedule": new["operation"]["schedule"]}
    return Scenario.from_dict(document)
