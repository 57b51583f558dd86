"""Trends over time, in panels that share one time axis."""

from typing import NamedTuple

import plotly.graph_objects as go

from ..analysis.readings import readings
from ..model.concentration import Floats
from ..model.display import Display
from ..simulation.result import Result
from .sampling import keeping_peaks
from .style import BLUE, BROWN, MUTED, ORANGE, PURPLE, TEAL, Spec, axis, figure, guide, line


class Curve(NamedTuple):
    name: str
    times: Floats
    values: Floats
    colour: str
    dash: str = "solid"


class Panel(NamedTuple):
    unit: str
    curves: list[Curve]


def panels_figure(panels: list[Panel], display: Display, guides: list[Spec]) -> go.Figure:
    """Each panel is titled with its curves' names, in their colours and dashes, in place of a legend."""
    traces, titles, axes = [], [], {}
    share = 1 / len(panels)
    for index, panel in enumerate(panels):
        number, top = str(index + 1) if index else "", 1 - index * share - 0.2 * share
        axes[f"yaxis{number}"] = axis(domain=[max(top - 0.76 * share, 0), top], rangemode="tozero", nticks=4)
        if not any(curve.values.any() for curve in panel.curves):
            axes[f"yaxis{number}"]["range"] = [0, 1]
        names = []
        for name, times, values, colour, dash in panel.curves:
            kept, hover = keeping_peaks(values), f"{name}: %{{y:.4~r}} {panel.unit}<extra></extra>"
            x = display.show("time", times[kept])
            traces.append(line(x, values[kept], name, colour, dash, yaxis=f"y{number}", hovertemplate=hover))
            sample = "" if len(panel.curves) == 1 else "━ " if dash == "solid" else "┅ "
            names.append(f'<span style="color:{colour}">{sample}{name}</span>')
        place = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": top, "yanchor": "bottom"}
        titles.append({"text": f"{'  '.join(names)} ({panel.unit})", "showarrow": False, **place})
    end = display.show("time", float(panels[0].curves[0].times[-1]))
    return figure(
        traces,
        xaxis=axis(display.label("Time", "time"), range=[0, end or 1], anchor="free", position=0),
        annotations=titles,
        shapes=guides,
        showlegend=False,
        hovermode="x unified",
        hoversubplots="axis",
        margin={"l": 52, "r": 14, "t": 4, "b": 40},
        **axes,
    )


def trends_figure(result: Result, units: str = "metric") -> go.Figure:
    """Underflow and overflow concentration, the bed and interface levels, and the solids held."""
    display, panels, guides = Display.of(result.scenario, units), [], []
    styles = {
        "concentration": [(BROWN, "solid")],
        "dilute": [(ORANGE, "solid")],
        "length": [(BLUE, "solid"), (TEAL, "dash")],
        "mass": [(PURPLE, "solid")],
    }
    feed = result.scenario.vessel.shape.feed_height
    for kind, looks in styles.items():
        found = [reading for reading in readings(result) if reading.kind == kind]
        if found:
            curves = [
                Curve(r.name, result.times, r.shown(display), *look) for r, look in zip(found, looks, strict=False)
            ]
            panels.append(Panel(found[0].unit(display), curves))
        if kind == "length" and feed is not None:
            guides.append(guide("Feed", y=display.show("length", feed), on=str(len(panels)), colour=MUTED))
    return panels_figure(panels, display, guides)
