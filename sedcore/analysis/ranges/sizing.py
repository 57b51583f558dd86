"""The range of a sizing: the vessel that each member needs, with the floor and the outlet of each central design."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...model.duty import Duty
from ...model.quantities.units import LENGTH
from ...model.quantities.values import Measure
from ...model.scenario import Scenario
from ...simulation.simulation import Progress
from ..steady.capacity import QUICK_CELLS
from ..steady.duties import scaled_duty
from ..steady.ratings import PUMP_MAXIMUM, PUMP_MINIMUM, PUMP_STRESS, TORQUE, Ratings
from ..steady.sizing import Sizing
from ..steady.vessel_search import NARROWEST, WIDEST, Design, VesselBuilder
from .members import ask_members, flows_of
from .next_tests import with_next_test
from .spread import Figures, Range

_DIAMETER_WITHIN = 1e-3
_MEASURES = ("diameter_m", "area_m2", "height_m", "volume_m3")


def _design_figures(name: str, design: Design | None) -> Figures:
    """Where no vessel will do, its size counts as above any other's."""
    sizes = [math.inf] * len(_MEASURES)
    if design:
        sizes = [design.diameter, design.shape.widest_area, design.shape.height, design.shape.volume]
    return {f"{name}.{measure}": size for measure, size in zip(_MEASURES, sizes, strict=True)}


def sizing_figures(sizing: Sizing) -> Figures:
    designs = [_design_figures(name, design) for name, design in sizing.designs.items() if design]
    return {key: size for figures in designs for key, size in figures.items()}


def sizing_brief(sizing: Sizing) -> dict[str, Any]:
    """The arguments of `member_designs`, as plain data."""
    sloping = {name: design for name, design in sizing.designs.items() if design and name != "cylinder"}
    return {
        "load": flows_of(scaled_duty(sizing.duty, sizing.safety_factor)),
        "depths": [float(Measure.parse(sizing.rules[key], LENGTH)) for key in ("bed_limit", "free_depth")],
        "floors": {name: [design.slope, float(design.shape.diameters[0])] for name, design in sloping.items()},
    }


def member_designs(
    scenario: Scenario,
    load: Mapping[str, Any],
    depths: list[float],
    floors: Mapping[str, list[float]],
    progress: Progress | None = None,
) -> Range:
    duty = replace(Duty.of_first_row(scenario), **load)
    bed_limit, free_depth = depths

    def size(member: Scenario, _: Progress | None) -> Figures:
        builder = VesselBuilder(member, duty, bed_limit, free_depth, QUICK_CELLS)
        cylinder = builder.narrowest(0.0, 0.0, NARROWEST, WIDEST, _DIAMETER_WITHIN)
        figures = _design_figures("cylinder", cylinder)
        builder = replace(builder, ratings=Ratings.of(member).without(TORQUE, PUMP_STRESS, PUMP_MINIMUM, PUMP_MAXIMUM))
        for name, (slope, outlet) in floors.items():
            design = None
            if cylinder and name == "cone":
                widths = 0.99 * cylinder.diameter, 8 * cylinder.diameter
                design = builder.narrowest(slope, outlet, *widths, _DIAMETER_WITHIN)
            elif cylinder:
                design = builder.smallest(slope, outlet, cylinder)
            figures |= _design_figures(name, design)
        return figures | {"met": cylinder is not None}

    return with_next_test(Range.of(ask_members(scenario, size, progress)), scenario, "cylinder.diameter_m")


def sizing_range(sizing: Sizing) -> Range | None:
    if not sizing.basis.material.has_range:
        return None
    return member_designs(sizing.basis, **sizing_brief(sizing)).around(sizing_figures(sizing))
