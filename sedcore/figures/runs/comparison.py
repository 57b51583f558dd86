"""Several runs on the same axes. Each has its own colour and its own dash, so that they also differ in grey."""

import math
from collections.abc import Collection, Sequence

import numpy as np
import plotly.graph_objects as go

from ...analysis.runs.readings import COLUMNS, KEY_COLUMNS
from ...language import gettext
from ...model.display import Display
from ...model.errors import InputError
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...simulation.result import Result
from ...text.runs.key_figures import common_displays, labelled_trends
from ..sampling import keeping_peaks
from ..style import SERIES, Spec, axis, figure, line, plain_text
from .vessel import shown_nodes

MOST_COMPARED = 4
MAIN_COLUMNS = (*KEY_COLUMNS[:4], "feed_solids_kg_s", "underflow_m3_s")
PANEL_HEIGHT = 135
_ACROSS = 3
_LOOKS = tuple(zip(SERIES, ("solid", "dash", "dot", "dashdot"), strict=False))
# Along the top, the chart's tools would cover the legend of three runs. The top margin has room for two rows of it.
_CLEAR_OF_LEGEND: Spec = {"modebar": {"orientation": "v"}, "margin": {"l": 52, "r": 30, "t": 50, "b": 40}}


@public
def compared_trends(results: Sequence[Result], units: str = "metric", names: Sequence[str] = ()) -> go.Figure:
    """Draw a panel for each trend, with a line for each run.

    Parameters
    ----------
    results : sequence of Result
        From one to four runs. They are shown in the units that suit the longest.
    units : {"metric", "us", "model"}
        The units shown.
    names : sequence of str, optional
        The runs' names in the legend. By default they are those of their scenarios.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> chart = sedcore.figures.compared_trends([result, result], names=["Before", "After"])
    >>> [trace.name for trace in chart.data[:2]]
    ['Before', 'After']
    """
    return trend_panels(results, units, names, COLUMNS)


def trend_panels(results: Sequence[Result], units: str, names: Sequence[str], columns: Collection[str]) -> go.Figure:
    displays, labels = _prepared(results, units, names)
    trends = [labelled_trends(result, display, columns) for result, display in zip(results, displays, strict=True)]
    titles = list(dict.fromkeys(title for run in trends for title in run))
    rows = math.ceil(len(titles) / _ACROSS)
    traces = []
    headings = []
    axes = {}
    for index, title in enumerate(titles):
        number = str(index + 1) if index else ""
        row, column = divmod(index, _ACROSS)
        left = column / _ACROSS + 0.015 * column
        top = 1 - (row + 0.2) / rows
        time = displays[0].label(gettext("Time"), "time") if index + _ACROSS >= len(titles) else ""
        linked = {"matches": "x"} if index else {}
        axes[f"xaxis{number}"] = axis(time, domain=[left, left + 0.28], anchor=f"y{number}", automargin=False, **linked)
        axes[f"yaxis{number}"] = axis(domain=[top - 0.62 / rows, top], anchor=f"x{number}", nticks=4) | _scale(
            np.concatenate([run[title] for run in trends if title in run])
        )
        place = {"xref": "paper", "x": left, "xanchor": "left", "yref": "paper", "y": top, "yanchor": "bottom"}
        headings.append({"text": title, "showarrow": False, **place})
        for result, run, label, look in zip(results, trends, labels, _LOOKS, strict=False):
            if title in run:
                kept = keeping_peaks(run[title])
                on: Spec = {"xaxis": f"x{number}", "yaxis": f"y{number}", "legendgroup": label}
                on |= {"showlegend": title == next(iter(run)), "hovertemplate": "%{y:.4~r}"}
                traces.append(line(displays[0].show("time", result.times[kept]), run[title][kept], label, *look, **on))
    height = 92 + PANEL_HEIGHT * rows
    return figure(traces, annotations=headings, hovermode="x unified", height=height, **_CLEAR_OF_LEGEND, **axes)


@public
def compared_profiles(
    results: Sequence[Result], units: str = "metric", names: Sequence[str] = (), time: float = math.inf
) -> go.Figure:
    """Draw each run's concentration against height, at one time.

    Parameters
    ----------
    results : sequence of Result
        From one to four runs. They are shown in the units that suit the longest.
    units : {"metric", "us", "model"}
        The units shown.
    names : sequence of str, optional
        The runs' names in the legend. By default they are those of their scenarios.
    time : float, optional
        In s from each run's own start. A run that has ended by then is shown at its end.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> sedcore.figures.compared_profiles([result], names=["Plant"], time=12 * 3600).data[0].name
    'Plant at 12 h'
    """
    displays, labels = _prepared(results, units, names)
    traces = []
    for result, display, label, look in zip(results, displays, labels, _LOOKS, strict=False):
        nodes = shown_nodes(result.heights)
        moment = result.index_at(min(time, result.times[-1]))
        profile = display.show("concentration", result.concentration[moment, nodes])
        name = gettext("{run} at {time}", run=label, time=display.text("time", result.times[moment]))
        traces.append(line(profile, display.show("length", result.heights[nodes]), name, *look))
    top = max(d.show("concentration", float(r.concentration.max())) for r, d in zip(results, displays, strict=True))
    return figure(
        traces,
        xaxis=axis(displays[0].label(gettext("Concentration"), "concentration"), range=[0, 1.05 * top or 1]),
        yaxis=axis(displays[0].label(gettext("Height"), "length"), rangemode="tozero"),
        showlegend=True,
        **_CLEAR_OF_LEGEND,
    )


def _scale(values: Floats) -> Spec:
    """Fitted to the lines, so that they come apart, unless that would magnify a ripple."""
    top = float(np.nanmax(values, initial=0))
    return {} if np.nanmin(values, initial=top) < 0.99 * top else {"range": [0, 1.2 * top or 1]}


def _prepared(results: Sequence[Result], units: str, names: Sequence[str]) -> tuple[list[Display], list[str]]:
    if not 1 <= len(results) <= MOST_COMPARED:
        cause = gettext("Compare from 1 to {most} runs, not {count}.", most=MOST_COMPARED, count=len(results))
        raise InputError.at((), cause)
    labels = [plain_text(name) for name in names or [result.scenario.name for result in results]]
    return common_displays([result.scenario for result in results], units), labels
