"""The ranges of the steady-state charts' curves."""

from dataclasses import replace

import numpy as np

from ...model.materials.material import Material
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.simulation import Progress
from ..steady.capacity import QUICK_CELLS, Capacity
from ..steady.duties import Baseline
from ..steady.operating_chart import most_feed
from ..steady.ratings import Ratings
from .members import ask_members
from .spread import Range, band

MOST_FEED = "feed_solids_m3_s"

_FEED_WITHIN = 0.01


def flux_offsets(material: Material, u: Floats) -> Floats:
    """How far the range of the batch flux lies under and over the central material's, in m/s, at each of `u`."""
    low, high = band(np.array([member.flux(u) for member in material.members])) - material.flux(u)
    return np.array([np.minimum(low, 0.0), np.maximum(high, 0.0)])


def member_capacities(
    scenario: Scenario, concentrations: list[float], bed_limit: float, progress: Progress | None = None
) -> Range:
    """Its bands have the most feed solids at each of these underflow concentrations; zero where none can be held."""

    def curve(member: Scenario, _: Progress | None) -> list[float]:
        duty = Baseline(member).workable_duty
        capacity = Capacity(member.material, member.vessel.shape, QUICK_CELLS, Ratings.of(member))
        return [most_feed(capacity, duty, u, bed_limit, _FEED_WITHIN) for u in concentrations]

    curves = ask_members(scenario, curve, progress)
    found = Range.of([None if each is None else {} for each in curves])
    if not found:
        return found
    ends = band(np.array([each for each in curves if each is not None]))
    return replace(found, bands={MOST_FEED: ends})
