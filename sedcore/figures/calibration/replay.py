"""A replay: measured against modelled."""

import textwrap
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.calibration.plant.gaps import middles
from ...analysis.calibration.replay.outcome import Replay
from ...language import gettext
from ...model.columns.plant_roles import PLANT_ROLES, READINGS
from ...model.display import Display, Kind, pretty_unit
from ...model.public import public
from ...model.quantities.concentration import Floats
from ..sampling import keeping_peaks
from ..style import BLUE, BROWN, INK, MUTED, RULE, Spec, axis, figure, guide, line, plain_text
from ..time_axis import on_time_axis, time_axis

# The panels share the height, and each one's title must fit beside it.
_LETTERS_ALONG_THE_AXES = 50


def panel_roles(replay: Replay) -> list[str]:
    """What was measured. With nothing to compare, the model's underflow and bed are drawn too."""
    bed = "bed_level" if replay.result.scenario.material.compression else "interface_level"
    unmeasured = () if replay.scores else ("underflow_concentration", bed)
    return [role for role in READINGS if role in replay.measured or role in unmeasured]


def _shade(display: Display, gap: tuple[float, float]) -> Spec:
    start, end = (on_time_axis(display, edge) for edge in gap)
    is_wide = gap[1] - gap[0] > 0.06 * display.duration
    label = {
        "text": gettext("No data") if is_wide else "",
        "textposition": "top center",  # untranslated: a place in Plotly
        "font": {"size": 11, "color": MUTED},
    }
    place = {"xref": "x", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "rect", "fillcolor": RULE, "line": {"width": 0}, "label": label, **place}


@public
def replay_figure(replay: Replay, units: str = "metric") -> go.Figure:
    """Each measurement under the model's line, and the solids flows that drove it. Long gaps are shaded.

    Parameters
    ----------
    replay : Replay
        From `sedcore.replay`.
    units : {"metric", "us", "model"}
        The units of the axes.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import sedcore
    >>> data = sedcore.read_plant_data("export.csv", sedcore.preset("tailings-steady"))
    >>> replay_figure(sedcore.replay(data)).write_html("replay.html")
    """
    result = replay.result
    display = Display.of(result.scenario, units)
    series = result.series
    in_gaps = middles(replay.unknown)

    def curve(values: Floats, kind: Kind, unit: str, name: str, colour: str, panel: int, **settings: Any) -> Spec:
        kept = keeping_peaks(values)
        # A point without a value in each gap keeps the line from crossing it.
        breaks = np.searchsorted(result.times[kept], in_gaps)
        times = np.insert(result.times[kept], breaks, in_gaps)
        hover = f"{name}: %{{y:.4~r}} {unit}<extra></extra>"
        place: Spec = {
            "yaxis": f"y{panel if panel > 1 else ''}",
            "hovertemplate": hover,
            "customdata": times,
        }
        return line(
            on_time_axis(display, times),
            np.insert(display.show(kind, values[kept]), breaks, np.nan),
            name,
            colour,
            **place,
            **settings,
        )

    roles = panel_roles(replay)
    first_measured = next((role for role in roles if role in replay.measured), None)
    letters = _LETTERS_ALONG_THE_AXES // (len(roles) + 1)
    traces = []
    titles = []
    for panel, role in enumerate(roles, start=1):
        name = gettext(PLANT_ROLES[role].label)
        kind = READINGS[role].kind
        # The kind of a reading with no trend leaves its numbers as they are.
        unit = display.unit(kind) if READINGS[role].trend else plain_text(pretty_unit(replay.own_units[role]))
        titles.append("<br>".join([*textwrap.wrap(name, letters, break_long_words=False), f"({unit})"]))
        if role in replay.measured:
            style: Spec = {"width": 3, "showlegend": role == first_measured}
            traces.append(curve(replay.measured[role], kind, unit, gettext("Measured"), "#9aa5b1", panel, **style))
        if READINGS[role].trend:
            style = {"width": 1.5, "showlegend": panel == 1}
            traces.append(curve(replay.modelled(role), kind, unit, gettext("Modelled"), BLUE, panel, **style))
    solids = gettext("Solids")
    unit = display.unit("solids_rate")
    titles.append(f"{solids}<br>({unit})")
    fed = series["feed_solids_kg_s"] / result.scenario.material.solids_density
    out = series["underflow_m3_s"] * series["underflow_concentration"]
    traces.append(curve(fed, "solids_rate", unit, gettext("Fed"), INK, len(titles), width=1))
    traces.append(curve(out, "solids_rate", unit, gettext("Discharged"), BROWN, len(titles), width=1, dash="dot"))
    share = 1 / len(titles)
    axes = {
        f"yaxis{index + 1 if index else ''}": axis(
            title, domain=[max(1 - (index + 0.92) * share, 0), 1 - index * share]
        )
        for index, title in enumerate(titles)
    }
    label = gettext("Not fitted on from here")
    split = guide(f" {label}", x=on_time_axis(display, replay.split)) | {"yref": "paper"}
    return figure(
        traces,
        xaxis=time_axis(display, display.duration, anchor="free", position=0),
        shapes=[*(_shade(display, gap) for gap in replay.unknown), *[split] * replay.fitted],
        hovermode="x unified",
        hoversubplots="axis",
        **axes,
    )
