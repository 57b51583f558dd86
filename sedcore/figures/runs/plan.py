"""A plan beside doing nothing."""

import plotly.graph_objects as go

from ...analysis.planning.plan import ShiftPlan
from ...analysis.runs.readings import readings, set_limits
from ...language import gettext
from ...model.display import Display
from ...model.public import public
from ...model.sludge_words import is_sludge
from ..style import BLUE, MUTED
from .trends import Curve, Panel, limit_guides, panels_figure

_SLURRY = ("underflow_m3_s", "flocculant_kg_kg", "underflow_concentration", "bed_level_m", "inventory_kg")
_SLUDGE = ("underflow_m3_s", "basin_concentration", "interface_level_m", "overflow_concentration")
_PANEL_HEIGHT = 92


@public
def plan_figure(plan: ShiftPlan, units: str = "metric") -> go.Figure:
    """The settings and the main trends, with the plan and with nothing done.

    Parameters
    ----------
    plan : ShiftPlan
        From `plan_shift`.
    units : {"metric", "us", "model"}
        The units of the axes.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> surge = sedcore.upset(sedcore.preset("tailings-steady"), "feed-surge")
    >>> [trace.name for trace in plan_figure(sedcore.plan_shift(surge, steps=1)).data[:2]]
    ['Underflow pump', 'with nothing done']
    """
    unplanned = plan.unplanned
    planned = plan.result if plan.finding.advice != "nothing" else None
    display = Display.of(unplanned.scenario, units)
    limits = set_limits(unplanned)
    columns = [
        *(_SLUDGE if is_sludge(unplanned.scenario.material) else _SLURRY),
        *(each.trend.column for each in limits),
    ]
    panels: list[Panel] = []
    guides = []
    for reading in readings(unplanned, dict.fromkeys(columns)):
        column = reading.trend.column
        curves = [Curve(reading.name, unplanned.times, reading.shown(display), MUTED)]
        if planned:
            [own] = readings(planned, [column])
            left_alone = curves[0]._replace(name=gettext("with nothing done"), dash="dash")
            curves = [Curve(own.name, planned.times, own.shown(display), BLUE), left_alone]
        panels.append(Panel(reading.unit(display), curves))
        for limit in limits:
            if limit.trend is reading.trend:
                guides += limit_guides(limit, display, str(len(panels)) if len(panels) > 1 else "", timed=False)[:1]
    return panels_figure(panels, display, guides).update_layout(height=44 + _PANEL_HEIGHT * min(len(panels), 6))
