"""The most that a thickener can take at each underflow concentration."""

import math
from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go

from ...analysis.ranges.curves import MOST_FEED
from ...analysis.ranges.spread import Range
from ...analysis.steady.duties import Baseline
from ...analysis.steady.operating_chart import capacity_curves
from ...analysis.steady.ratings import PUMP_MINIMUM
from ...language import N_, gettext
from ...model.display import Display
from ...model.quantities.concentration import Floats
from ...text.steady.equipment import rating_name
from ..ranges.bands import band_trace
from ..style import BLUE, INK, MUTED, TEAL, Spec, axis, figure, line, marker
from .operating import duty_hover, duty_point, ring


def capacity_figure(
    baseline: Baseline,
    bed_limit: float,
    target: tuple[float, float],
    display: Display,
    range_at: Callable[[list[float]], Range | None] = lambda _: None,
) -> go.Figure:
    """`target` is an underflow concentration and a solids rate, in SI. `range_at` gives `member_capacities`."""
    concentrations, curves = capacity_curves(baseline, (bed_limit, math.inf))
    x = display.show("concentration", concentrations)
    limited, utmost = (display.show("solids_rate", curve) for curve in curves)
    today = duty_point(baseline.duty, display)
    density = display.show("concentration", target[0])
    feed = display.show("solids_rate", target[1])
    hover = f"{duty_hover(display, ',.4~r')}<extra></extra>"
    equipment = baseline.scenario.equipment
    level = display.text("length", bed_limit)
    name = N_("Within the equipment, bed under {level}") if equipment.limits() else N_("Bed under {level}")
    traces = [
        line(x, limited, gettext(name, level=level), BLUE),
        line(x, utmost, gettext("Any bed that fits"), MUTED, "dash", 1.5),
        *_least_feed(baseline, concentrations, display),
        ring([density], [feed], gettext("Target")),
        marker(today["x"], today["y"], gettext("Today"), INK),
    ]
    # At thin underflows the curves climb far above any real duty.
    top = 1.15 * max(feed, min(3 * max(feed, today["y"][0] or 0), float(np.nanmax(utmost, initial=0))))
    if np.isfinite(at_target := float(np.interp(density, x, limited))):
        top = max(top, 1.15 * at_target)  # the page's answer, however far it is from today's feed
    shown = [float(x[np.argmax(limited <= top)]), float(x[-1]), density, today["x"][0] or density]
    bands = []
    if found := range_at(concentrations.tolist()):
        low, high = display.show("solids_rate", found.bands[MOST_FEED])
        if np.isfinite(at_target := float(np.interp(density, x, high))):
            top = max(top, 1.05 * at_target)
        # An open end runs off the chart.
        ends = np.minimum([np.fmin(low, limited), np.fmax(high, limited)], 10 * top)
        bands = [band_trace(x, ends, gettext("Range"), BLUE)]
    margin = 0.05 * (max(shown) - min(shown))
    return figure(
        bands + [trace | {"hovertemplate": hover} for trace in traces],
        xaxis=axis(
            display.label(gettext("Underflow concentration"), "concentration"),
            range=[min(shown) - margin, max(shown) + margin],
        ),
        yaxis=axis(display.label(gettext("Feed solids"), "solids_rate"), range=[0, top]),
        showlegend=True,
    )


def _least_feed(baseline: Baseline, concentrations: Floats, display: Display) -> list[Spec]:
    """Under this line, the pump cannot run slowly enough."""
    least_flow = baseline.scenario.equipment.pump.minimum
    if not least_flow:
        return []
    duty = baseline.workable_duty
    feeds = np.array([duty.feed_solids * least_flow / duty.pump_rate_for(u) for u in concentrations.tolist()])
    x = display.show("concentration", concentrations)
    return [line(x, display.show("solids_rate", feeds), rating_name(PUMP_MINIMUM, least_flow, display), TEAL, "dash")]
