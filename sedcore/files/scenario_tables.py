"""A schedule or a vessel profile from a table, and its place in a scenario's plain data."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from ..language import gettext
from ..model.errors import InputError
from ..model.operating.row import RETURN_KEYS, ROW_KEYS
from ..model.operating.schedule import MOST_COLUMN_ROWS
from ..model.quantities.concentration import Floats
from ..model.quantities.numbers import split_number, time_unit
from ..model.quantities.units import DAY, si_factor
from ..model.vessel import MOST_PROFILE_ROWS, Vessel
from .plausible import check_size
from .tables import SCHEDULE, Reading
from .tables.cells.stamps import moment
from .tables.reading import Series

Data = dict[str, Any]

# A row gives only one of these.
FEEDS = {"feed_flow", "feed_solids", "top_concentration"}
# Beside the schedule: the influent, the return and the waste, which a scenario with a basin takes as they are.
_SLUDGE_FLOWS = "sludge_flows"
# Beside the schedule: its times were written as on a clock.
_BY_THE_CLOCK = "by_the_clock"
_CARRIED = [key for key, declared in ROW_KEYS.items() if declared.is_input and declared.in_columns]


def _rows(columns: dict[str, Data]) -> list[dict[str, str]]:
    texts = [
        [None if value is None else f"{value:.12g} {column['unit']}".strip() for value in column["values"]]
        for column in columns.values()
    ]
    rows = ({key: text for key, text in zip(columns, row, strict=True) if text} for row in zip(*texts, strict=True))
    return [row for row in rows if row]


def _column(unit: str, values: Floats) -> Data:
    return {"unit": unit, "values": [None if value != value else float(f"{value:.12g}") for value in values.tolist()]}


def profile_rows(reading: Reading) -> list[dict[str, str]]:
    if reading.series[0].values.size > MOST_PROFILE_ROWS:
        raise InputError.at((), gettext("A vessel profile takes at most {limit} rows.", limit=f"{MOST_PROFILE_ROWS:,}"))
    rows = _rows({series.role: _column(series.unit, series.values) for series in reading.series})
    heights = reading.of("height")
    if heights and heights.values[0] > heights.values[-1] and (np.diff(heights.values) <= 0).all():
        rows.reverse()  # as on a drawing, from the top down
    return [{key: text for key, text in row.items() if key != "area" or "diameter" not in row} for row in rows]


def _on(times: Floats, series: Series) -> Floats:
    if np.array_equal(times, series.times):
        return series.values
    values = np.full(times.size, np.nan)
    given = ~np.isnan(series.values)
    values[np.searchsorted(times, series.times[given])] = series.values[given]
    return values


def scheduled_operation(reading: Reading) -> Data:
    """The keys of `operation` that a table sets: the schedule in columns and, for a dated one, the start."""
    if {"feed_flow", "feed_solids"} <= {series.role for series in reading.series if not np.isnan(series.values).any()}:
        raise InputError.at(
            (), gettext("A schedule takes the feed flow or the feed solids. Leave one of the columns out.")
        )
    times = reading.series[0].times
    if np.any(np.diff(times) < 0) or not all(np.array_equal(times, series.times) for series in reading.series):
        times = np.unique(np.concatenate([series.times for series in reading.series]))
    if times.size > MOST_COLUMN_ROWS:
        raise InputError.at((), gettext("A schedule takes at most {limit} rows.", limit=f"{MOST_COLUMN_ROWS:,}"))
    seconds = times - times[0] * reading.dated
    if seconds[-1] > 3600:
        seconds = np.round(seconds, 2)  # a quarter of an hour written in days is never exact
    unit, size = time_unit(float(seconds[-1]))
    columns = {"at": _column(unit, seconds / size)} | {s.role: _column(s.unit, _on(times, s)) for s in reading.series}
    parts = {part.role: _column(part.unit, _on(times, part)) for series in reading.series for part in series.parts}
    return (
        {"schedule": columns}
        | ({_SLUDGE_FLOWS: parts} if parts else {})
        | ({_BY_THE_CLOCK: True} if reading.by_the_clock else {})
        | ({"start": f"{moment(times[0]):%Y-%m-%d %H:%M:%S}"} if reading.dated else {})
    )


def put_schedule(document: Data, imported: Data, most_rows: int) -> None:
    """Replace the schedule, and run past its last row. What the table lacks is kept from the old first row.

    Up to `most_rows` rows are written as rows, and more as columns.
    """
    operation = document.setdefault("operation", {})
    imported = dict(imported)
    parts = imported.pop(_SLUDGE_FLOWS, {})
    columns = dict(imported["schedule"])
    if imported.pop(_BY_THE_CLOCK, False):
        imported |= _from_the_first_time(columns, operation.get("start"))
    if document.get("basin") is not None:
        # Beside a return, a feed flow is no influent. It is left for the scenario to refuse.
        renamed = {"underflow": "return_flow"} | (
            {} if parts and "influent" not in parts else {"feed_flow": "influent"}
        )
        columns = {renamed.get(key, key): column for key, column in columns.items()} | parts
    _check_against_vessel(columns, document)
    at = columns["at"]["values"]
    given = set(columns).union(*(rivals for rivals in (FEEDS, set(RETURN_KEYS)) if rivals & columns.keys()))
    for key, (number, unit) in _first_row(operation.get("schedule")).items():
        if key in _CARRIED and key not in given:
            columns[key] = {"unit": unit, "values": [number] + [None] * (len(at) - 1)}
    operation |= imported | {"schedule": _rows(columns) if len(at) <= most_rows else columns}
    if len(at) > 1 and at[-1] > 0:
        # The last row holds for as long as the one before it.
        operation["duration"] = f"{2 * at[-1] - at[-2]:.6g} {columns['at']['unit']}"
        operation.pop("report_every", None)


def _from_the_first_time(columns: dict[str, Data], start: object) -> Data:
    """Times of day count from the first, and a run that has a start gets it at that time, as after a paste.

    With no start they may be hours and minutes into the run, unless they pass midnight.
    """
    unit = columns["at"]["unit"]
    seconds = np.array(columns["at"]["values"]) * si_factor(unit)
    day = re.match(r"\d{4}-\d\d-\d\d", str(start or "").strip())
    if not day and seconds[-1] < DAY:
        return {}
    columns["at"] = _column(unit, (seconds - seconds[0]) / si_factor(unit))
    return {"start": f"{day[0]} {moment(round(seconds[0])):%H:%M:%S}".removesuffix(":00")} if day else {}


def _check_against_vessel(columns: dict[str, Data], document: Data) -> None:
    try:
        area = Vessel.from_dict(document.get("vessel", {})).shape.widest_area
    except InputError:
        return  # a draft's vessel may be half typed, which the editor marks
    for key, column in columns.items():
        if role := SCHEDULE.role(key):
            check_size(
                gettext(role.label), key, column["unit"], np.array(column["values"], dtype=float), area, each=True
            )


def _first_row(schedule: Any) -> dict[str, tuple[float, str]]:
    if isinstance(schedule, dict):
        firsts = {key: (column["values"][0], column.get("unit", "")) for key, column in schedule.items()}
        return {key: first for key, first in firsts.items() if first[0] is not None and first[0] == first[0]}
    found = {}
    for key, value in (schedule or [{}])[0].items():
        with suppress(ValueError):
            found[key] = split_number(str(value))
    return found


def put_profile(document: Data, rows: list[dict[str, str]], feed_height: float | None) -> None:
    document["vessel"] = {"profile": rows} | ({"feed_height": f"{feed_height:.10g} m"} if feed_height else {})
