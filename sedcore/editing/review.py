"""What the editor says about a draft: its problems in plant language, and a picture of the part being edited."""

from dataclasses import dataclass
from typing import Self

import plotly.graph_objects as go

from ..figures import material_figure, schedule_figure, vessel_figure
from ..language import gettext
from ..model.errors import InputError, Problem
from ..model.scenario import Scenario
from ..simulation.setup import check_size
from .draft import Context, Draft
from .form import TABS
from .places import place_text


@dataclass(frozen=True)
class Mark:
    """A problem at a dotted path, which is on one of the editor's tabs."""

    path: str
    tab: str
    where: str
    message: str

    @classmethod
    def of(cls, problem: Problem) -> Self:
        section = str(problem.place[0]) if problem.place else ""
        section = "control" if section == "limits" else section
        path = ".".join(map(str, problem.place))
        return cls(path, section if section in TABS else "schedule", place_text(problem.place), problem.message)


def review(draft: Draft) -> tuple[Scenario | None, list[Mark]]:
    try:
        scenario = Scenario.from_dict(draft)
        check_size(scenario)
    except InputError as error:
        return None, [Mark.of(problem) for problem in error.problems]
    return scenario, []


def preview(scenario: Scenario | None, context: Context, tab: str) -> tuple[go.Figure | None, str]:
    """A figure and its caption. There is no figure for a batch's schedule, or while that tab's fields are invalid."""
    system = context.display.system
    if tab == "vessel" and tab in context.valid:
        return vessel_figure(context.scenario, system), _vessel_caption(context)
    if tab == "material" and tab in context.valid:
        return material_figure(context.scenario, system), _material_caption(context)
    if tab == "control":
        return None, ""
    if tab == "schedule" and scenario:
        figure = schedule_figure(scenario, system) if len(scenario.plan) else None
        if scenario.plan.conditions:
            return figure, gettext("Rows with a condition are drawn at their latest start, if they have one.")
        return figure, ""
    return None, gettext("The picture returns when the marked fields are corrected.")


def _vessel_caption(context: Context) -> str:
    shape = context.scenario.vessel.shape
    return gettext(
        "To scale: {depth} deep, {area} at the widest, holding {volume}.",
        depth=context.display.text("length", shape.height),
        area=context.display.text("area", shape.widest_area),
        volume=context.display.text("volume", shape.volume),
    )


def _material_caption(context: Context) -> str:
    material = context.scenario.material
    if not material.compression:
        return gettext("The solids flux that settling alone carries at each concentration.")
    return gettext(
        "The solids flux that settling alone carries at each concentration, "
        "and the load that the bed bears above its gel point of {gel_point}.",
        gel_point=context.display.text("concentration", material.gel_point),
    )
