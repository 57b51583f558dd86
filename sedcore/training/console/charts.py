"""The console's trends and the debrief's charts, as plain data for Plotly. Time runs in hours into the shift."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...figures.steady.flux import flux_figure
from ...figures.style import (
    BLUE,
    BROWN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    TEAL,
    Spec,
    axis,
    figure_spec,
    line,
    marker,
    plain_text,
)
from ...language import gettext
from ...model.display import Display
from ...model.duty import Duty
from ...simulation.steady.state import steady_state
from ..clock import TICK, clock
from ..debrief import Debrief
from ..drill import Drill
from ..instruments import QUANTITIES, rake_reading
from ..scoring import DOING_NOTHING
from ..shift import Shift
from ..text.events import event_text
from ..timeline import ACTION, ALARM, FAULT, RESULT, events

_HOURS = TICK / 3600
_WINDOW_TICKS = 720
_MOST_POINTS = 240
_GAP = 0.055
# An axis spans at least this share of its values, so that noise looks like noise.
_LEAST_SPAN = {"concentration": 0.1, "pressure": 0.2}
_EVENT_LOOKS = {FAULT: (INK, "x"), ALARM: (ORANGE, "triangle-up"), ACTION: (BLUE, "circle"), RESULT: (TEAL, "square")}


def _trace(shift: Shift, key: str, true: bool, display: Display, name: str, *look: Any, first: int = 0) -> Spec:
    """Thinned on fixed ticks, so that a line does not shimmer as it grows."""
    stride = math.ceil(min(shift.drill.ticks, _WINDOW_TICKS) / _MOST_POINTS) if not true else 1
    ticks = np.unique(np.append(np.arange(first - first % stride, shift.tick, stride), shift.tick))
    values = display.show(QUANTITIES[key].kind, (shift.true(key) if true else shift.shown(key))[ticks])
    reading = f"%{{y:.3~r}} {display.unit(QUANTITIES[key].kind)}"
    hover = gettext("{name}: {value} at {hours} h", name=name, value=reading, hours="%{x:.2f}")
    return line(
        (ticks * _HOURS).round(3), values.astype(np.float32), name, *look, hovertemplate=f"{hover}<extra></extra>"
    )


def _stacked(panels: Sequence[tuple[str, Spec, list[Spec]]], hours: Sequence[float], **layout: Any) -> Spec:
    """Each panel is a title, settings for its axis, and traces."""
    traces = []
    titles = []
    named = set()
    height = 1 / len(panels)
    for index, (title, settings, lines) in enumerate(panels):
        top = 1 - index * height - _GAP / 1.4
        number = str(index + 1) if index else ""
        layout[f"yaxis{number}"] = axis(domain=[max(top - height + _GAP, 0), top], nticks=4, **settings)
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "xanchor": "left", "yanchor": "bottom"}
        titles.append({"text": title, "showarrow": False, "borderpad": 0, **place})
        for trace in lines:
            first_of_name = trace.get("showlegend", trace["name"] not in named)
            traces.append(trace | {"yaxis": f"y{number}", "legendgroup": trace["name"], "showlegend": first_of_name})
            named.add(trace["name"])
    time = axis(gettext("Hours into the shift"), range=list(hours), anchor=f"y{len(panels)}")
    return figure_spec(
        traces, xaxis=time, annotations=titles, **{"margin": {"l": 46, "r": 10, "t": 24, "b": 36}} | layout
    )


def _panel(key: str, display: Display, lines: list[Spec], title: str = "") -> tuple[str, Spec, list[Spec]]:
    kind = QUANTITIES[key].kind
    values = np.concatenate([trace["y"] for trace in lines])
    low = float(values.min())
    high = float(values.max())
    half = max(0.56 * (high - low), _LEAST_SPAN.get(kind, 0.3) * high / 2)
    if kind == "dilute":
        half = max(half, display.show(kind, 1e-5))
    span = [max((low + high) / 2 - half, -0.1 * half), (low + high) / 2 + half] if half else [-0.1, 1]
    return display.label(title or gettext(QUANTITIES[key].title), kind), {"range": span}, lines


def _load_reading(drill: Drill) -> str:
    """The one that tells most of this plant, whatever the fault."""
    if drill.scenario.basin:
        return "basin_concentration"
    on_the_rake = rake_reading(drill.scenario)
    return "bed_pressure" if on_the_rake == "rake_load" else on_the_rake


def trends_figure(shift: Shift, units: str = "metric") -> Spec:
    """The instruments' readings over the last twelve hours. It is sent to the trainee."""
    display = shift.drill.display(units)
    first = max(shift.tick - _WINDOW_TICKS, 0)

    def reading(key: str, colour: str) -> Spec:
        trace = _trace(shift, key, False, display, gettext(QUANTITIES[key].title), colour, "solid", 1.5, first=first)
        # The first reading makes no line.
        return trace if shift.tick else trace | {"mode": "markers", "marker": {"color": colour}, "cliponaxis": False}

    levels = [reading("interface_level", PURPLE), reading("bed_level", BROWN)]
    title = gettext(
        '<span style="color:{brown}">Bed</span>, and <span style="color:{purple}">cloudy interface</span> above it',
        brown=BROWN,
        purple=PURPLE,
    )
    keys = ("underflow_concentration", _load_reading(shift.drill), *shift.outputs.values())
    panels = [_panel(key, display, [reading(key, BLUE)]) for key in keys]
    end = max(min(shift.drill.ticks, _WINDOW_TICKS, 120 * (shift.tick // 120 + 1)), shift.tick)
    margin = {"l": 46, "r": 10, "t": 2, "b": 36}
    panels.insert(0, _panel("bed_level", display, levels, title))
    return _stacked(panels, (first * _HOURS, end * _HOURS), showlegend=False, margin=margin)


def lesson_flux_figure(shift: Shift, units: str = "metric") -> go.Figure:
    """The flux plot of what the faceplates ask for."""
    scenario = shift.drill.scenario
    plates = shift.faceplates
    usual = Duty.of_first_row(scenario)
    share = min(plates["feed"].output / getattr(usual, shift.outputs["feed"]), 1.0)
    share = 1.0 if plates["feed"].mode == "auto" else share
    factor = scenario.material.dose_curve.factor(plates["flocculant"].output) if "flocculant" in plates else 1.0
    # A stopped pump has no steady state to draw.
    pump = max(plates["pump"].output, 0.01 * usual.underflow)
    duty = Duty(
        underflow=pump, feed_flow=share * usual.feed_flow, feed_solids=share * usual.feed_solids, settling_factor=factor
    )
    return flux_figure(steady_state(scenario, duty), units)


def truth_figure(shift: Shift, units: str = "metric") -> Spec:
    """True against indicated values, under a time line of faults, alarms, actions and samples."""
    scenario = shift.drill.scenario
    display = shift.drill.display(units)
    happened = events(shift)
    strip = []
    for kind, (colour, symbol) in _EVENT_LOOKS.items():
        these = [event for event in happened if event.kind == kind]
        texts = [f"{clock(event.tick)} {plain_text(event_text(event, scenario, display))}" for event in these]
        hours = [event.tick * _HOURS for event in these]
        rows = [list(_EVENT_LOOKS).index(kind)] * len(these)
        strip.append(
            marker(hours, rows, gettext(kind), colour, symbol, hovertext=texts, hoverinfo="text", showlegend=False)
        )
    rows_axis = {"range": [3.6, -0.6], "tickvals": [0, 1, 2, 3], "ticktext": [gettext(kind) for kind in _EVENT_LOOKS]}
    panels = [(gettext("Time line"), rows_axis, strip)]
    for key in ("underflow_concentration", "bed_level", "interface_level", "underflow"):
        indicated = _trace(shift, key, False, display, gettext("Indicated"), ORANGE, "dot", 2)
        panels.append(_panel(key, display, [_trace(shift, key, True, display, gettext("True"), BLUE), indicated]))
    return _stacked(panels, (0, shift.tick * _HOURS), shapes=_fault_lines(shift))


def responses_figure(debrief: Debrief, units: str = "metric", planner: Shift | None = None) -> Spec:
    """True values: this attempt beside doing nothing, the reference response, and any crew's or planner's."""
    shift = debrief.shift
    drill = shift.drill
    display = drill.display(units)
    compared = [
        (shift, gettext("This attempt"), (BLUE, "solid", 2.5)),
        (debrief.untouched, gettext(DOING_NOTHING), (ORANGE, "dash", 1.5)),
        (debrief.reference, gettext("Reference"), (INK, "dot", 1.5)),
        (debrief.crew, gettext("As it happened"), (PURPLE, "longdash", 1.5)),
        (planner, gettext("Planner"), (TEAL, "dashdot", 1.5)),
    ]
    responses = [(each, name, look) for each, name, look in compared if each]
    judged = [drill.condition(mark.what, list(QUANTITIES)).key for mark in drill.marks if mark.kind == "hold"]
    level = "bed_level" if shift.true("bed_level").any() else "interface_level"
    keys = dict.fromkeys(("underflow_concentration", level, "overflow_concentration", *judged, *shift.outputs.values()))
    panels = [
        _panel(key, display, [_trace(each, key, True, display, name, *look) for each, name, look in responses])
        for key in keys
    ]
    return _stacked(panels, (0, shift.tick * _HOURS), shapes=_fault_lines(shift))


def _fault_lines(shift: Shift) -> list[Spec]:
    upright = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 0.96,
        "line": {"color": MUTED, "width": 1, "dash": "dot"},
    }
    return [upright | {"x0": onset.tick * _HOURS, "x1": onset.tick * _HOURS} for onset in shift.onsets]
