"""A replay: measured against modelled."""

from typing import Any

import plotly.graph_objects as go

from ..analysis.plant_data import MEASUREMENTS
from ..analysis.replay import Replay
from ..model.concentration import Floats
from ..model.display import Display, Kind
from .sampling import keeping_peaks
from .style import BLUE, BROWN, INK, Spec, axis, figure, guide, line
from .time_axis import on_time_axis, time_axis


def replay_figure(replay: Replay, units: str = "metric") -> go.Figure:
    """Each measurement under the model's line, and the solids flows that drove it."""
    result = replay.result
    display, series = Display.of(result.scenario, units), result.series

    def curve(values: Floats, kind: Kind, name: str, colour: str, panel: int, **settings: Any) -> Spec:
        kept = keeping_peaks(values)
        hover = f"{name}: %{{y:.4~r}} {display.unit(kind)}<extra></extra>"
        place: Spec = {
            "yaxis": f"y{panel if panel > 1 else ''}",
            "hovertemplate": hover,
            "customdata": result.times[kept],
        }
        return line(
            on_time_axis(display, result.times[kept]),
            display.show(kind, values[kept]),
            name,
            colour,
            **place,
            **settings,
        )

    roles = [role for role in MEASUREMENTS if role in replay.measured]
    roles = roles or [
        "underflow_concentration",
        "bed_level" if result.scenario.material.compression else "interface_level",
    ]
    traces, titles = [], []
    for panel, role in enumerate(roles, start=1):
        name, kind, _ = MEASUREMENTS[role]
        titles.append(f"{name}<br>({display.unit(kind)})")
        if role in replay.measured:
            traces.append(
                curve(replay.measured[role], kind, "Measured", "#9aa5b1", panel, width=3, showlegend=panel == 1)
            )
        traces.append(curve(replay.modelled(role), kind, "Modelled", BLUE, panel, width=1.5, showlegend=panel == 1))
    titles.append(f"Solids<br>({display.unit('solids_rate')})")
    fed = series["feed_solids_kg_s"] / result.scenario.material.solids_density
    out = series["underflow_m3_s"] * series["underflow_concentration"]
    traces.append(curve(fed, "solids_rate", "Fed", INK, len(titles), width=1))
    traces.append(curve(out, "solids_rate", "Discharged", BROWN, len(titles), width=1, dash="dot"))
    share = 1 / len(titles)
    axes = {
        f"yaxis{index + 1 if index else ''}": axis(
            title, domain=[max(1 - (index + 0.92) * share, 0), 1 - index * share]
        )
        for index, title in enumerate(titles)
    }
    split = guide(" Not fitted on from here", x=on_time_axis(display, replay.split)) | {"yref": "paper"}
    return figure(
        traces,
        xaxis=time_axis(display, display.duration, anchor="free", position=0),
        shapes=[split] if replay.fitted else [],
        hovermode="x unified",
        hoversubplots="axis",
        **axes,
    )
