"""What the editor says about a draft: its problems in plant language, and a picture of the part being edited."""

import re
from dataclasses import dataclass
from typing import Self

import plotly.graph_objects as go

from ..figures import material_figure, schedule_figure, vessel_figure
from ..model.errors import InputError, Problem
from ..model.scenario import Scenario
from ..simulation.setup import check_size
from .draft import Context, Draft
from .form import TABS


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
        where = re.sub(r"^operation\.|tank\.", "", problem.where).replace(".", ", ").replace("_", " ")
        where = re.sub(r", at$", ", start", where).replace("feed concentration", "feed density").capitalize()
        return cls(
            ".".join(map(str, problem.place)), section if section in TABS else "schedule", where, problem.message
        )


def review(draft: Draft) -> tuple[Scenario | None, list[Mark]]:
    try:
        scenario = Scenario.from_dict(draft)
        check_size(scenario)
    except InputError as error:
        return None, [Mark.of(problem) for problem in error.problems]
    return scenario, []


def preview(scenario: Scenario | None, context: Context, tab: str) -> tuple[go.Figure | None, str]:
    """A figure and its caption. There is no figure for a batch's schedule, or while that tab's fields are invalid."""
    display, partial = context.display, context.scenario
    if tab == "vessel" and tab in context.valid:
        shape = partial.vessel.shape
        sizes = (display.text("length", shape.height), display.text("area", shape.widest_area))
        caption = (
            f"To scale: {sizes[0]} deep, {sizes[1]} at the widest, holding {display.text('volume', shape.volume)}."
        )
        return vessel_figure(partial, display.system), caption
    if tab == "material" and tab in context.valid:
        caption = "The solids flux that settling alone carries at each concentration"
        if partial.material.compression:
            gel = display.text("concentration", partial.material.gel_point)
            caption += f", and the load that the bed bears above its gel point of {gel}"
        return material_figure(partial, display.system), f"{caption}."
    if tab == "control":
        return None, ""
    if tab == "schedule" and scenario:
        caption = "Rows with a condition are drawn at their latest start, if they have one." * bool(
            scenario.plan.conditions
        )
        return (schedule_figure(scenario, display.system) if len(scenario.plan) else None), caption
    return None, "The picture returns when the marked fields are corrected."
