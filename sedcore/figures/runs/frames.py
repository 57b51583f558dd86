"""A result as frames, so that a browser can play it without asking the server."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from ...analysis.runs.readings import readings
from ...model.display import Display
from ...model.duty import Duty
from ...model.quantities.numbers import grouped
from ...model.trends import TRENDS
from ...simulation.result import Result
from ..sampling import MOST_FRAMES, evenly
from ..time_axis import on_time_axis
from .vessel import shown_nodes

_DUTY = [TRENDS[field.name].column for field in fields(Duty) if field.name in TRENDS]


def frames(result: Result, display: Display, opening: float, tank: Result | None = None) -> dict[str, Any]:
    """`profiles` has a row for each frame. Frames with the same flows share a number in `duties`.

    The cursor opens on the frame at the time `opening`, in s. The profiles and flows are those of `tank`, if given.
    """
    tank = tank or result
    first = result.index_at(opening)
    shown = np.union1d(evenly(result.times.size, MOST_FRAMES), [first])
    profiles = display.show("concentration", tank.concentration[np.ix_(shown, shown_nodes(tank.heights))])
    flows = np.nan_to_num([tank.series[name][shown] for name in _DUTY if name in tank.series])
    times = display.show("time", result.times[shown])
    decimals = int(np.clip(np.ceil(-np.log10(times[1] / 2)), 0, 8)) if times.size > 1 else 0
    elapsed = [f"{grouped(time, decimals)} {display.unit('time')}" for time in times]
    return {
        "opening": int(np.searchsorted(shown, first)),
        "seconds": result.times[shown].tolist(),
        "times": np.asarray(on_time_axis(display, result.times[shown])).tolist(),
        "labels": [display.clock(time) for time in result.times[shown]] if display.start else elapsed,
        "profiles": profiles,
        "readings": [replace(each, values=each.values[shown]).texts(display) for each in readings(result)],
        "duties": np.unique(flows, axis=1, return_inverse=True)[1].ravel().tolist(),
    }
