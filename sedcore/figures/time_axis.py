"""The time axis: time into the run, or clock time if the scenario has a start."""

from typing import Any

import numpy as np

from ..language import gettext
from ..model.display import Display
from ..model.quantities.concentration import Floats
from .style import Spec, axis


def on_time_axis(display: Display, seconds: Floats | float) -> Any:
    """Numbers in the shown unit, or ISO dates, which Plotly takes as they are in any time zone. nan stays a gap."""
    if display.start is None:
        return display.show("time", np.asarray(seconds, dtype=float))[()]
    moments = np.datetime64(display.start, "ms") + (1000 * np.asarray(seconds, dtype=float)).astype("timedelta64[ms]")
    texts = np.array(np.datetime_as_string(moments), dtype=object)
    return np.where(np.isnat(moments), np.array(None), texts).tolist()


def time_axis(display: Display, end: float, **settings: Any) -> Spec:
    span = [on_time_axis(display, 0.0), on_time_axis(display, end or 1.0)]
    if display.start is None:
        return axis(display.label(gettext("Time"), "time"), range=span, **settings)
    return axis("", type="date", range=span, hoverformat="%a %d %b %H:%M", **settings)
