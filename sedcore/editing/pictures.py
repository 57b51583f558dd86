"""The picture of the part of a draft that is being edited, with its caption."""

from ..language import gettext
from ..model.scenario import Scenario
from .draft import Context
from .dragging.schedule_chart import ScheduleChart, schedule_chart
from .dragging.vessel_drawing import VesselDrawing, vessel_drawing
from .state import EditorState


def picture(
    editor: EditorState, scenario: Scenario | None, context: Context, tab: str
) -> tuple[ScheduleChart | VesselDrawing | None, str]:
    """There is none while that tab's fields are invalid. The material has a caption only, for its Plotly figures."""
    if tab == "control":
        return None, ""
    if tab == "schedule" and scenario:
        return schedule_chart(scenario, editor.draft, context)
    if tab == "vessel" and tab in context.valid:
        return vessel_drawing(editor.draft, context, editor.free_profile)
    if tab == "material" and tab in context.valid:
        return None, _material_caption(context)
    return None, gettext("The picture returns when the marked fields are corrected.")


def _material_caption(context: Context) -> str:
    material = context.scenario.material
    if not material.compression:
        return gettext("The solids flux that settling alone carries at each concentration.")
    return gettext(
        "The solids flux that settling alone carries at each concentration, "
        "and the load that the bed bears above its gel point of {gel_point}.",
        gel_point=context.display.text("concentration", material.gel_point),
    )
