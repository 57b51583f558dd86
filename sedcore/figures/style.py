"""One look for every chart: calm greys, with colour kept for data. No meaning rests on red against green."""

import html
from typing import Any

import plotly.graph_objects as go

from ..language import ENGLISH, THOUSANDS_MARK, language_code

INK = "#1f2933"
MUTED = "#52606d"
RULE = "#e1e5ea"
PAPER = "#ffffff"
BLUE = "#1769aa"
ORANGE = "#c25400"
PURPLE = "#7b4fa3"
TEAL = "#00798c"
BROWN = "#6b4423"
SERIES = (BLUE, ORANGE, PURPLE, TEAL, INK)
# From clear water to thick mud, darkening all the way so that it also reads in grey.
MUD = [[0.0, "#eaf4fb"], [0.04, "#f3eedd"], [0.35, "#dfc28a"], [0.7, "#b08040"], [1.0, "#6a4420"]]
_FONTS = "'Segoe UI', 'Liberation Sans', Arial, sans-serif"  # untranslated: names of fonts

PLOT_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}

Spec = dict[str, Any]


def axis(title: str = "", **settings: Any) -> Spec:
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12}},
        "gridcolor": RULE,
        "linecolor": MUTED,
        "zeroline": False,
        "automargin": True,
        "ticks": "outside",
        "ticklen": 3,
        "exponentformat": "e",
        "minexponent": 6,
        **settings,
    }


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", width: float = 2, **settings: Any) -> Spec:
    style = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style, **settings}


def marker(x: Any, y: Any, name: str, colour: str, symbol: str = "circle", **settings: Any) -> Spec:
    style = {"color": colour, "symbol": symbol, "size": 10, "line": {"color": PAPER, "width": 1}}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style, **settings}


def guide(label: str, *, x: float | None = None, y: float | None = None, on: str = "", colour: str = MUTED) -> Spec:
    """A labelled dotted line across a plot, at one x or one y. `on` is the number of the y axis, if not the first."""
    if x is None:
        place = {"xref": "x domain", "x0": 0, "x1": 1, "yref": f"y{on}", "y0": y, "y1": y}
        text: Spec = {"textposition": "start", "yanchor": "bottom"}
    else:
        # untranslated: Plotly's names of axes
        place = {"xref": "x", "x0": x, "x1": x, "yref": f"y{on} domain", "y0": 0, "y1": 1}
        text = {"textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"}
    return {
        "type": "line",
        "line": {"color": colour, "width": 1.2, "dash": "dot"},
        "label": {"text": label, "font": {"size": 11, "color": colour}, **text},
        **place,
    }


def plain_text(text: str) -> str:
    """Users' text for a chart, where Plotly would otherwise read tags."""
    return html.escape(text, quote=False)


def figure(traces: list[Spec], **layout: Any) -> go.Figure:
    return as_figure(figure_spec(traces, **layout))


def as_figure(spec: Spec) -> go.Figure:
    """Plotly's validation is skipped: it costs more than solving. The tests run it on every figure."""
    return go.Figure(spec, _validate=False)


def figure_spec(traces: list[Spec], **layout: Any) -> Spec:
    """A figure as plain data, for a chart that is redrawn often."""
    base = {
        "template": {},
        "separators": ("." if language_code() == ENGLISH else ",") + THOUSANDS_MARK,
        "font": {"family": _FONTS, "size": 12, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 52, "r": 12, "t": 28, "b": 40},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11}},
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"color": INK}},
    }
    return {"data": traces, "layout": base | layout}
