"""The range of what several units can take."""

from collections.abc import Mapping

from ...model.scenario import Scenario
from ...simulation.simulation import Progress
from ..steady.plant_capacity import PlantCapacity, plant_capacity
from ..steady.questions import Typed
from .members import ask_members
from .next_tests import with_next_test
from .spread import Figures, Range

TOTAL = "total"
ONE_OUT = "with_one_out"
ENOUGH = "enough_with_one_out"


def capacity_figures(found: PlantCapacity) -> Figures:
    return {TOTAL: found.total, ONE_OUT: found.with_one_out}


def member_plants(scenario: Scenario, typed: Mapping[str, Typed], progress: Progress | None = None) -> Range:
    """`typed` are the keywords of `plant_capacity`."""

    def answer(member: Scenario, _: Progress | None) -> Figures:
        found = plant_capacity(member, **typed)
        return capacity_figures(found) | {ENOUGH: bool(found.with_one_out >= found.today)}

    return with_next_test(Range.of(ask_members(scenario, answer, progress)), scenario, ONE_OUT)


def plant_range(found: PlantCapacity) -> Range | None:
    if not found.scenario.material.has_range:
        return None
    return member_plants(found.scenario, found.typed).around(capacity_figures(found))
