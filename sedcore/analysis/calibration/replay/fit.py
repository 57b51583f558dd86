"""Fits the plant factors to the first part of an export.

They are the settling velocity, the bed's strength, the offsets of the level and pressure sensors, and a trim on a
corrected meter. The start of each stretch does not count, since the solids above the bed are not measured.
"""

import numpy as np

from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....simulation.simulation import Progress
from ..descent import descend, load_scipy
from ..draws import MEMBERS
from ..plant.data import PlantData
from .members import replay_members
from .misfit import Misfit
from .run import Beds
from .scenario import Factors, holds_settling_factor

_SLOPE_STEP = 0.03
_USUAL_TRIALS = 40


def fit_factors(early: PlantData, beds: Beds, start: Factors, progress: Progress) -> tuple[Factors, list[Material]]:
    """The factors, and other materials that follow the plant as well: none if a material cannot hold the factors."""
    load_scipy(progress)
    misfit = Misfit(early, beds, start, lambda trials: progress(min(trials / (_USUAL_TRIALS + MEMBERS), 1.0)))

    def residuals(part: Floats) -> Floats:
        return np.concatenate((misfit(part), 0.03 * part))  # a factor that the data do not need stays at 1

    # A bed at the weir or on the floor hardly answers to a small change, so the descent starts from the best of a few.
    starts = [np.array([speed, 0.0, 0.0, 0.0, 0.0])[misfit.free] for speed in (0.0, -0.7, 0.7, 1.4)]
    best = min(starts, key=lambda part: float(np.sum(residuals(part) ** 2)))
    found = descend(residuals, best, (-misfit.limits, misfit.limits), _SLOPE_STEP, ftol=3e-3, max_nfev=14)
    material = early.scenario.material
    members = replay_members(misfit, found, material) if holds_settling_factor(material) else []
    return misfit.factors_at(found.x), members
