"""Plants to track, and their exports."""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd
from support import t1

from sedcore.analysis.tracking.simulated import simulated_plant
from sedcore.model.display import Display

HOUR = 3600
DAY = 86400
LIMITS = {"max_bed_level": "4.2 m"}
HEADINGS = {
    "feed_flow": ("Feed flow (m3/h)", "flow"),
    "feed_concentration": ("Feed density (%w/w)", "concentration"),
    "underflow": ("Underflow (m3/h)", "flow"),
    "underflow_concentration": ("Underflow density (%w/w)", "concentration"),
    "bed_level": ("Bed level (m)", "length"),
    "bed_pressure": ("Bed pressure (kPa)", "pressure"),
}


def believed():
    return t1(name="Tailings 2", limits=LIMITS)


@functools.cache
def history(days=4, seed=0):
    return simulated_plant(believed(), days, seed)


def changed(data, role, change):
    """`change` gets the times and a copy of the values. Where it leaves nan, there is no sample."""
    signal = data.signals[role]
    values = signal.values.copy()
    change(signal.times, values)
    kept = ~np.isnan(values)
    return replace(data, signals=data.signals | {role: replace(signal, times=signal.times[kept], values=values[kept])})


def until(data, end):
    for role in data.signals:
        data = changed(data, role, lambda times, values: values.__setitem__(times > end, np.nan))
    return replace(data, duration=end)


def frame_of(data, start):
    display = Display.of(data.scenario)
    times = pd.Timestamp(start) + pd.to_timedelta(data.signals["underflow"].times, "s")
    columns = {heading: display.show(kind, data.signals[role].values) for role, (heading, kind) in HEADINGS.items()}
    return pd.DataFrame({"Time": times, **columns}).round(dict.fromkeys(columns, 4))


def recent_frame(hours, ago="0 min"):
    """So many hours of readings, which end about now."""
    end = pd.Timestamp.now().floor("5min") - pd.Timedelta(ago)
    return frame_of(until(history().data, hours * HOUR), end - pd.Timedelta(hours=hours))


def misses(found, data, role, column, since=0, unit=None):
    """The RMS miss over that of holding the last reading, and the share of readings in range."""
    rows = found.forecasts.query("quantity == @column and issued_s >= @since" + (" and unit == @unit" if unit else ""))
    signal = data.signals[role]
    read, held = (
        signal.values[np.searchsorted(signal.times, rows[key], "right") - 1] for key in ("time_s", "issued_s")
    )
    ratio = np.sqrt(np.mean((rows["value"] - read) ** 2) / np.mean((held - read) ** 2))
    return ratio, np.mean((rows["low"] <= read) & (read <= rows["high"]))
