"""From a site to its plant."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....model.materials.material import Label, Material
from ....model.scenario import Scenario
from ....model.site.accuracy import LEVEL_ERROR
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
_LEAST_OTHERS = 2
# A share of the vessel's height.
_MOST_SHARED_MISS = 2 * LEVEL_ERROR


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
    evidence = compare(weighed.pieces, central, weighed.cloud.draws)
    findings = (
        *weighed.findings,
        *_first_reading_apart(evidence, unit.height),
        *site_findings(site, space.plant_dose),
        *_lab_scale(weighed),
    )
    material = Material.from_dict(central.material(0).to_dict() | {"label": _label(weighed, findings)})
    plant = plant_of(site, material.with_ensemble(choice.members()), space.plant_dose)
    return Fit(plant, evidence, findings)


def _first_reading_apart(evidence: Sequence[Evidence], height: float) -> list[Finding]:
    """The plant gives the first reading's level. If it then misses all the others to one side, that one is odd."""
    levels = next((each for each in evidence if each.kind == "bed_level"), None)
    if levels is None or levels.places[0][:2] != ("readings", 0):
        return []
    misses = (levels.measured - levels.modelled)[levels.used][1:]
    miss = float(np.median(misses)) if misses.size >= _LEAST_OTHERS else 0.0
    is_apart = abs(miss) > _MOST_SHARED_MISS * height and (misses * miss > 0).all()
    return [Finding("first_apart", levels.places[0], expected=miss)] if is_apart else []


def _label(weighed: Weighed, findings: Sequence[Finding]) -> Label:
    """One reading is matched, not checked. Without a test, such a material is still mostly our own belief."""
    kept = weighed.cloud.pieces
    readings = [piece for piece in kept if isinstance(piece, PlantReading)]
    gauged = [piece.running for piece in readings if piece.running.is_gauged]
    duties = np.log([(each.feed_solids, each.underflow_concentration**5) for each in gauged] or [(1.0, 1.0)])
    doubted = any(finding.abnormal and finding.place[0] == "readings" for finding in findings)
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
