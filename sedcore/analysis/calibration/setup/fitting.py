"""From a site to its plant."""

import math
from dataclasses import dataclass

import numpy as np

from ....model.materials.material import Label, Material
from ....model.scenario import Scenario
from ....model.site.site import Site
from ....simulation.simulation import Progress
from .evidence import Evidence, compare
from .findings import Finding, site_findings
from .members import Choice
from .pieces import PlantReading, SettlingRates
from .plant import bare_plant, plant_of
from .space import Space, velocity
from .unit import Unit
from .weighing import Weighed, weigh

# A second reading checks a material only if its load, or five times its density, differs by this share.
_ANOTHER_DUTY = 0.1
_NOTABLE_SCALE = 1.6


@dataclass(frozen=True, eq=False)
class Fit:
    plant: Scenario
    evidence: tuple[Evidence, ...]
    findings: tuple[Finding, ...]


def fit_site(site: Site, progress: Progress = lambda share: None) -> Fit:
    """Raises InputError if no material can give the first reading."""
    space = Space(site)
    unit = Unit(site.vessel.shape, site.densities, site.equipment.feedwell(site.densities))
    weighed = weigh(space, unit, progress)
    choice = Choice(weighed.cloud, unit, bare_plant(site))
    central = choice.central()
    progress(1.0)
    material = Material.from_dict(central.material(0).to_dict() | {"label": _label(weighed)})
    plant = plant_of(site, material.with_ensemble(choice.members()), space.plant_dose)
    findings = (*weighed.findings, *site_findings(site, space.plant_dose), *_lab_scale(weighed))
    return Fit(plant, compare(weighed.pieces, central, weighed.cloud.draws), findings)


def _label(weighed: Weighed) -> Label:
    """One reading is matched, not checked. Without a test, such a material is still mostly our own belief."""
    kept = weighed.cloud.pieces
    readings = [piece for piece in kept if isinstance(piece, PlantReading)]
    gauged = [piece.running for piece in readings if piece.running.is_gauged]
    duties = np.log([(each.feed_solids, each.underflow_concentration**5) for each in gauged] or [(1.0, 1.0)])
    doubted = any(finding.place[0] == "readings" for finding in weighed.findings)
    if np.ptp(duties, axis=0).max() >= math.log(1 + _ANOTHER_DUTY) and not doubted:
        return "plant-checked"
    return "lab-fitted" if len(kept) > len(readings) else "illustrative"


def _lab_scale(weighed: Weighed) -> list[Finding]:
    """If the plant's solids must settle much faster or slower than the bench's, by what factor."""
    draws = weighed.cloud.draws
    pivot = draws.space.pivot
    factor = float(np.median(velocity(draws.laws, pivot) / velocity(draws.lab_laws, pivot)))
    if 1 / _NOTABLE_SCALE < factor < _NOTABLE_SCALE:
        return []
    tested = any(isinstance(piece, SettlingRates) for piece in weighed.cloud.pieces)
    return [Finding("lab_scale", ("tests", "settling") if tested else ("tests",), expected=factor)]
