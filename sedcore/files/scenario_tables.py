"""A schedule or a vessel profile from a table, put into a scenario's plain data."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..model.errors import InputError
from ..model.numbers import split_number, time_unit
from ..model.schedule import MOST_COLUMN_ROWS
from ..model.vessel import MOST_PROFILE_ROWS
from .tables import Reading
from .tables.reading import Series
from .tables.stamps import moment

_FEEDS = {"feed_flow", "feed_solids", "top_concentration"}


def _rows(columns: dict[str, dict[str, Any]]) -> list[dict[str, str]]:
    rows = [
        {
            key: f"{value:.12g} {column['unit']}".strip()
            for (key, column), value in zip(columns.items(), values, strict=True)
            if value is not None
        }
        for values in zip(*(column["values"] for column in columns.values()), strict=True)
    ]
    return [row for row in rows if row]


def _column(unit: str, values: Any) -> dict[str, Any]:
    return {"unit": unit, "values": [None if value != value else value for value in values.tolist()]}


def put_profile(document: dict[str, Any], reading: Reading, feed_height: float | None) -> None:
    if reading.series[0].values.size > MOST_PROFILE_ROWS:
        raise InputError.at((), f"A vessel profile takes at most {MOST_PROFILE_ROWS:,} rows.")
    rows = _rows({series.role: _column(series.unit, series.values) for series in reading.series})
    for row in rows:
        if "diameter" in row:
            row.pop("area", None)
    document["vessel"] = {"profile": rows} | ({"feed_height": f"{feed_height:.10g} m"} if feed_height else {})


def _on(times: Any, series: Series) -> Any:
    if np.array_equal(times, series.times):
        return series.values
    values = np.full(times.size, np.nan)
    values[np.searchsorted(times, series.times)] = series.values
    return values


def put_schedule(document: dict[str, Any], reading: Reading, most_rows: int) -> None:
    """Replace the schedule, and run to its last row at least. What the table lacks is kept from the old first row.

    Up to `most_rows` rows are written as rows, and more as columns.
    """
    if {"feed_flow", "feed_solids"} <= {series.role for series in reading.series if not np.isnan(series.values).any()}:
        raise InputError.at((), "A schedule takes the feed flow or the feed solids. Leave one of the columns out.")
    times = reading.series[0].times
    if np.any(np.diff(times) < 0) or not all(np.array_equal(times, series.times) for series in reading.series):
        times = np.unique(np.concatenate([series.times for series in reading.series]))
    if times.size > MOST_COLUMN_ROWS:
        raise InputError.at((), f"A schedule takes at most {MOST_COLUMN_ROWS:,} rows.")
    operation = document.setdefault("operation", {})
    seconds = times - times[0] * reading.dated
    unit, size = time_unit(float(seconds[-1]))
    at = np.array([float(f"{value:.12g}") for value in (seconds / size).tolist()])
    columns = {"at": _column(unit, at)} | {each.role: _column(each.unit, _on(times, each)) for each in reading.series}
    for key, (number, kept_unit) in _first_row(operation.get("schedule")).items():
        if key not in columns and key != "ramp" and not (key in _FEEDS and _FEEDS & columns.keys()):
            columns[key] = {"unit": kept_unit, "values": [number] + [None] * (times.size - 1)}
    operation["schedule"] = _rows(columns) if times.size <= most_rows else columns
    if times.size > 1 and at[-1] > 0:
        # The last row holds for as long as the one before it.
        operation["duration"] = f"{2 * at[-1] - at[-2]:.8g} {unit}"
        operation.pop("report_every", None)
    if reading.dated:
        operation["start"] = f"{moment(times[0]):%Y-%m-%d %H:%M:%S}"


def _first_row(schedule: Any) -> dict[str, tuple[float, str]]:
    if isinstance(schedule, dict):
        firsts = {key: (column["values"][0], column.get("unit", "")) for key, column in schedule.items()}
        return {key: first for key, first in firsts.items() if first[0] is not None and first[0] == first[0]}
    found = {}
    for key, value in (schedule or [{}])[0].items():
        with suppress(ValueError):
            found[key] = split_number(str(value))
    return found
