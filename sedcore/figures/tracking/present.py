"""The last day's readings and the next hours, and the vessel as it is estimated to be."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ...analysis.tracking.as_scenario import typical_member
from ...analysis.tracking.outlook import MOVES, TIMES, criteria_of
from ...analysis.tracking.present import Present
from ...analysis.tracking.tank import INSTRUMENTS
from ...language import gettext
from ...model.display import Display
from ...model.quantities.units import DAY
from ...model.trends import BY_COLUMN, LIMITS
from ..runs.trends import Curve, Panel, panels_figure
from ..runs.vessel import shape_figure
from ..style import BLUE, INK, MUTED, ORANGE, PURPLE, guide
from ..time_axis import on_time_axis

# With fewer readings in the day, each is drawn as a point.
_SPARSE = 60


def outlook_figure(present: Present, unit: str, display: Display, move: str = "none") -> go.Figure:
    """`display` starts at the last reading. A move is drawn with its range, beside no change."""
    start = present.tracker.time - DAY
    display = replace(display, start=present.clock(start), duration=DAY + TIMES[-1])
    limits = criteria_of(present.tracker.tanks[unit].scenario, present.plant)
    panels: list[Panel] = []
    guides = []
    for index in present.measured(unit):
        panels.append(_panel(present, unit, index, display, move))
        on = str(len(panels)) if len(panels) > 1 else ""
        instrument = INSTRUMENTS[index]
        head = present.estimates[unit].heads[index]
        for key, limit in limits.items():
            if limit is not None and LIMITS[key].trend.column == instrument.column:
                guides.append(
                    guide(gettext("Limit"), y=display.show(instrument.kind, limit + head), on=on, colour=ORANGE)
                )
    for each in guides:
        each["label"]["textposition"] = "end"
    figure = panels_figure(panels, display, guides)
    now = guide(gettext("Now"), x=on_time_axis(display, DAY), colour=INK) | {"yref": "paper"}
    figure.update_layout(shapes=[*figure.layout.shapes, now])
    for trace in figure.data:
        if trace.name == gettext("read") and len(trace.x) < _SPARSE:
            trace.update(mode="lines+markers")
    return figure


def _panel(present: Present, unit: str, index: int, display: Display, move: str) -> Panel:
    instrument = INSTRUMENTS[index]
    signal = present.data[unit].signals[instrument.role]
    times = signal.times - present.tracker.time + DAY
    shown = (times >= 0) & (times <= DAY)
    ahead = DAY + TIMES

    def bands(name: str) -> np.ndarray:
        return np.asarray(display.show(instrument.kind, present.outlooks(name)[unit].bands[:, :, index]))

    curves = [Curve(gettext("read"), times[shown], display.show(instrument.kind, signal.values[shown]), MUTED)]
    curves = curves if shown.any() else []
    curves.append(
        Curve(gettext("if nothing changes"), ahead, bands("none")[1], BLUE, "solid" if move == "none" else "dot")
    )
    colour = BLUE if move == "none" else PURPLE
    if move != "none":
        curves.append(Curve(gettext(MOVES[move].label), ahead, bands(move)[1], colour))
    band = Curve(gettext("80 % range"), ahead, bands(move)[[0, 2]], colour)
    title = gettext(BY_COLUMN[instrument.column].label)
    return Panel(display.unit(instrument.kind), curves, bands=[band], title=title)


def estimated_vessel_figure(present: Present, unit: str, display: Display) -> go.Figure:
    tank, estimate = present.tracker.tanks[unit], present.estimates[unit]
    profile = estimate.ensemble.profiles[typical_member(estimate)]
    darkest = display.show("concentration", max(float(profile.max()), tank.usual_density))
    fill = (display.show("length", tank.grid.heights), display.show("concentration", profile), darkest)
    return shape_figure(tank.scenario.vessel.shape, display, fill)
