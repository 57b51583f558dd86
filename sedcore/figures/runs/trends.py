"""Trends over time, in panels that share one time axis."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ...analysis.ranges.runs import TIME
from ...analysis.runs.readings import Reading, SetLimit, readings, set_limits
from ...language import gettext, paragraph
from ...model.display import Display
from ...model.errors import InputError, suggest
from ...model.public import public
from ...model.quantities.concentration import Floats
from ...model.trends import SHOWN, VIEWS
from ...simulation.result import Result
from ..ranges.bands import band_trace
from ..sampling import keeping_peaks
from ..style import (
    BLUE,
    BROWN,
    MUTED,
    ORANGE,
    PURPLE,
    SERIES,
    TEAL,
    Spec,
    as_figure,
    axis,
    figure_spec,
    guide,
    line,
    plain_text,
)
from ..time_axis import on_time_axis, time_axis

_COLOURS = {"blue": BLUE, "orange": ORANGE, "purple": PURPLE, "teal": TEAL, "brown": BROWN}
_DASHES = ("solid", "dash", "dot")
_RUN_IN = 0.02
# As a share of a panel.
_LABEL_HEIGHT = 0.22
_GHOST = "#a9b3be"

BY_UNIT = "units"
_OF_EACH_UNIT = (
    "feed_solids_kg_s",
    "underflow_concentration",
    "bed_level_m",
    "interface_level_m",
    "overflow_concentration",
)


class Curve(NamedTuple):
    name: str
    times: Floats
    values: Floats
    colour: str
    dash: str = "solid"


class Panel(NamedTuple):
    unit: str
    curves: list[Curve]
    # The share of the run's start that may fall off the scale.
    run_in: float = 0.0
    # Another run's curves, drawn faintly behind.
    ghosts: Sequence[Curve] = ()
    # The curves' ranges. Their values have a low row and a high row.
    bands: Sequence[Curve] = ()
    # Stands before the curves' names, where those do not say what is drawn.
    title: str = ""


def _span(values: Floats) -> list[float]:
    """From zero, unless that would flatten the trend; and never so close that round-off looks like news."""
    values = values[np.isfinite(values)]
    if not values.any():
        return [-0.03, 1]
    low = float(values.min())
    high = float(values.max())
    if low < 0.6 * high:
        return [min(low, 0) - 0.03 * high, 1.18 * high]
    margin = max(0.2 * (high - low), 0.03 * abs(high))
    return [low - margin, high + margin]


def _place_label(level: Spec, span: list[float], values: Floats) -> None:
    """Puts a level's label on the side away from the curve, unless the panel's edge would cut it there."""
    label = level["label"]
    height = (level["y0"] - span[0]) / (span[1] - span[0])
    beside = values[-1 - values.size // 8] if label["textposition"] == "end" else values[values.size // 20]
    is_below = height > 1 - _LABEL_HEIGHT or (height > _LABEL_HEIGHT and beside > level["y0"])
    label["yanchor"] = "top" if is_below else "bottom"


def panels_figure(panels: list[Panel], display: Display, guides: list[Spec]) -> go.Figure:
    return as_figure(_panels_spec(panels, display, guides))


def _panels_spec(panels: list[Panel], display: Display, guides: list[Spec]) -> Spec:
    """Each panel is titled with its curves' names, in their colours and dashes, in place of a legend."""
    traces = []
    titles = []
    axes = {}
    share = 1 / len(panels)
    for index, panel in enumerate(panels):
        number = str(index + 1) if index else ""
        top = 1 - index * share - 0.2 * share
        levels = [guide for guide in guides if guide["yref"] == f"y{number}"]
        scaled = [curve.values[int(panel.run_in * curve.values.size) :] for curve in (*panel.curves, *panel.ghosts)]
        scaled += [band.values[:, int(panel.run_in * band.times.size) :].ravel() for band in panel.bands]
        span = _span(np.concatenate([*scaled, [level["y0"] for level in levels]]))
        for level in levels:
            _place_label(level, span, panel.curves[0].values)
        axes[f"yaxis{number}"] = axis(domain=[max(top - 0.76 * share, 0), top], range=span, nticks=4)
        for name, times, ends, colour, _ in panel.bands:
            traces.append(band_trace(times, ends, name, colour, partial(on_time_axis, display), yaxis=f"y{number}"))
        names = []
        for name, times, values, colour, dash in (*panel.ghosts, *panel.curves):
            kept = keeping_peaks(values)
            hover = f"{name}: %{{y:.4~r}} {panel.unit}<extra></extra>"
            x = on_time_axis(display, times[kept])
            traces.append(line(x, values[kept], name, colour, dash, yaxis=f"y{number}", hovertemplate=hover))
        for name, _, _, colour, dash in panel.curves:
            sample = "" if len(panel.curves) == 1 else "━ " if dash == "solid" else "┅ "
            names.append(f'<span style="color:{colour}">{sample}{name}</span>')  # untranslated: markup
        place = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": top, "yanchor": "bottom"}
        legend = "  ".join(names)
        title = f"{panel.title} ({panel.unit})  {legend}" if panel.title else f"{legend} ({panel.unit})"
        titles.append({"text": title, "showarrow": False, **place})
    end = max(float(curve.times[-1]) for panel in panels for curve in panel.curves)
    return figure_spec(
        traces,
        xaxis=time_axis(display, end, anchor="free", position=0),
        annotations=titles,
        shapes=guides,
        showlegend=False,
        hovermode="x unified",
        hoversubplots="axis",
        margin={"l": 52, "r": 14, "t": 4, "b": 40},
        **axes,
    )


def _panels_of(result: Result, view: str) -> list[list[tuple[Reading, str]]]:
    """The readings of each panel that has any, with their colours."""
    panels = defaultdict(list)
    for trend in SHOWN:
        if trend.chart and trend.chart.view == view:
            for reading in readings(result, [trend.column]):
                panels[trend.chart.panel].append((reading, _COLOURS[trend.chart.colour]))
    return [panels[number] for number in sorted(panels)]


def trend_views(result: Result) -> list[str]:
    """The views that have something to show for this run."""
    return [view for view in VIEWS if _panels_of(result, view)] + [BY_UNIT] * bool(result.units)


@public
def trends_figure(result: Result, units: str = "metric", view: str = "main") -> go.Figure:
    """Trends over time, with the scenario's limits, and with bands if the run has a range.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units of the axes.
    view : {"main", "load", "duty", "settings", "equipment", "gauges", "units"}
        "main" has the concentrations, levels and inventory; "load" the bed pressure, rake load and residence time;
        "duty" the loading, rise rate and water recovery; "settings" the feed, pump and dose. "equipment" and
        "gauges" need a scenario that has them. For units in parallel the views are the plant's totals, with the highest
        of each level, and "units" has a line for each.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> chart = trends_figure(sedcore.simulate(sedcore.preset("tailings-steady")), view="load")
    >>> [trace.name for trace in chart.data]
    ['Bed pressure', 'Rake load index', 'Residence time']
    """
    return as_figure(trends_spec(result, units, view))


def _ghosts(baseline: Result, drawn: list[Reading], display: Display, end: float) -> list[Curve]:
    """As far as the time `end`. The baseline's own densities turn its concentrations into the units shown."""
    own_display = replace(Display.of(baseline.scenario, display.system), units=display.units)
    kept = slice(int(np.searchsorted(baseline.times, end)) + 1)
    ghosts = []
    for reading, dash in zip(drawn, cycle(_DASHES)):
        for old in readings(baseline, [reading.trend.column]):
            name = gettext("{trend}, baseline", trend=old.name)
            ghosts.append(Curve(name, baseline.times[kept], old.shown(own_display)[kept], _GHOST, dash))
    return ghosts


def _bands(result: Result, drawn: list[tuple[Reading, str]], display: Display) -> list[Curve]:
    """None for a trend that is the same for every material, as a scheduled flow is."""
    found = result.range
    bands = []
    for reading, colour in drawn:
        if found and (ends := found.bands.get(reading.trend.column)) is not None:
            shown = replace(reading, values=reading.trend.for_display(ends, display.densities)).shown(display)
            if not np.allclose(shown[0], shown[1], rtol=1e-4, atol=0, equal_nan=True):
                bands.append(Curve(gettext("{trend}, range", trend=reading.name), found.bands[TIME], shown, colour))
    return bands


def _unit_panels(result: Result, display: Display) -> list[Panel]:
    """A panel for each trend, with a line for each unit."""
    panels = []
    for reading in readings(result, _OF_EACH_UNIT):
        looks = zip(cycle(SERIES), cycle(("solid", "dash", "dot", "dashdot")))
        curves = [
            Curve(plain_text(name), unit.times, own.shown(display), *look)
            for (name, unit), look in zip(result.units.items(), looks, strict=False)
            for own in readings(unit, [reading.trend.column])
        ]
        panels.append(Panel(reading.unit(display), curves, title=reading.name))
    return panels


def trends_spec(result: Result, units: str, view: str, baseline: Result | None = None) -> Spec:
    display = Display.of(result.scenario, units)
    feed_heights = {tank.vessel.shape.feed_height for tank in result.scenario.tanks}
    feed_height = feed_heights.pop() if len(feed_heights) == 1 else None
    if view not in trend_views(result):
        cause = gettext("This run has no such trends.")
        raise InputError.at(("view",), paragraph(cause, suggest(view, trend_views(result))))
    if view == BY_UNIT:
        return _panels_spec(_unit_panels(result, display), display, [])
    panels: list[Panel] = []
    guides = []
    for drawn in _panels_of(result, view):
        names = {reading.trend.name for reading, _ in drawn}
        curves = [
            Curve(reading.name, result.times, reading.shown(display), colour, dash)
            for (reading, colour), dash in zip(drawn, cycle(_DASHES))
        ]
        ghosts = _ghosts(baseline, [reading for reading, _ in drawn], display, result.times[-1]) if baseline else []
        # An underflow that starts from clear water would flatten the few points of density that matter.
        fills = "underflow_concentration" in names and any(curve.values[0] == 0 for curve in (*curves, *ghosts))
        panels.append(Panel(drawn[0][0].unit(display), curves, _RUN_IN * fills, ghosts, _bands(result, drawn, display)))
        on = str(len(panels)) if len(panels) > 1 else ""
        if names & {"bed_level", "interface_level"} and feed_height is not None:
            guides.append(guide(gettext("Feed"), y=display.show("length", feed_height), on=on, colour=MUTED))
        for limit in set_limits(result):
            if limit.name in [curve.name for curve in curves]:
                guides += limit_guides(limit, display, on)
    return _panels_spec(panels, display, guides)


def limit_guides(limit: SetLimit, display: Display, on: str = "", timed: bool = True) -> list[Spec]:
    """A line at the limit, and one at the moment when it is first crossed."""
    label = gettext("Limit")
    if timed and limit.crossed_at is not None:
        label = gettext("Limit, crossed at {time}", time=display.moment(limit.crossed_at))
    across = guide(label, y=display.show(limit.kind, limit.value), on=on, colour=ORANGE)
    across["label"]["textposition"] = "end"
    if limit.crossed_at is None:
        return [across]
    return [across, guide("", x=on_time_axis(display, limit.crossed_at), on=on, colour=ORANGE)]
