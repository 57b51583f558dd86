"""A run as an xlsx workbook, in the user's units."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any

from ...analysis.runs.key_figures import measure
from ...figures.sampling import evenly
from ...language import for_programs, gettext
from ...model.display import Display
from ...model.public import public
from ...simulation.result import Result
from ...text.materials import label_text
from ...text.ranges.notes import range_note
from ...text.runs.key_figures import key_figures, labelled_trends
from ...text.runs.verdict import verdict
from . import run_tables

MOST_PROFILES = 200
MOST_HEIGHTS = 500

# Each row is written out as it is made. Excel has no time zones, so a time is shown as the plant's clock read it.
# untranslated: Excel's own pattern for a date
_OPTIONS = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss", "remove_timezone": True}

Row = Sequence[Any]


@public
def workbook_bytes(result: Result, units: str = "metric") -> bytes:
    """Write a run as an Excel workbook.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units shown.

    Returns
    -------
    bytes
        An xlsx file with the sheets Summary, Trends, Profiles, Inputs and, if it has rows, Schedule. Trends has every
        report; Profiles is thinned to about 200 times and 500 heights.

    Examples
    --------
    >>> import sedcore
    >>> import io
    >>> import zipfile
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> zipfile.is_zipfile(io.BytesIO(sedcore.workbook_bytes(result)))
    True
    """
    from xlsxwriter import Workbook  # slow to import, and seldom needed

    display = Display.of(result.scenario, units)
    content = io.BytesIO()
    with Workbook(content, _OPTIONS) as book:
        _add_sheet(book, gettext("Summary"), _summary(result, display), (36, 22))
        _add_trends(book, gettext("Trends"), result, display)
        for number, unit in enumerate(result.units.values(), start=1):
            _add_trends(book, gettext("Trends, unit {number}", number=number), unit, display)
            _add_sheet(book, gettext("Profiles, unit {number}", number=number), _profiles(unit, display), (52,))
        if not result.units:
            _add_sheet(book, gettext("Profiles"), _profiles(result, display), (52,))
        _add_sheet(book, gettext("Inputs"), run_tables.input_rows(result, display), (52, 24))
        if schedule := run_tables.schedule_rows(result, display):
            _add_sheet(book, gettext("Schedule"), schedule, [18] * len(schedule[0]))
    return content.getvalue()


def _add_trends(book: Any, title: str, result: Result, display: Display) -> None:
    with for_programs():  # programs read these columns by name
        trends = {display.label(gettext("Time"), "time"): display.show("time", result.times)}
        trends |= labelled_trends(result, display)
    columns: dict[str, list[Any]] = {label: values.tolist() for label, values in trends.items()}
    if display.start:
        clock = [display.start + timedelta(seconds=time) for time in result.times.tolist()]
        columns = {gettext("Clock time"): clock} | columns
    _add_sheet(book, title, chain([list(columns)], zip(*columns.values(), strict=True)), [24] * len(columns))


def _summary(result: Result, display: Display) -> Iterator[Row]:
    scenario = result.scenario
    figures = key_figures([scenario])
    yield gettext("Simulation"), scenario.name
    yield gettext("Description"), scenario.description
    yield gettext("Verdict"), str(verdict(result, display.system))
    yield from ((gettext("Unit {number}", number=number), name) for number, name in enumerate(result.units, start=1))
    yield gettext("Material"), label_text(scenario.material.label)
    if note := range_note(scenario, result.range, display.system):
        yield gettext("Range"), note
    yield from ((gettext("Notice"), notice.text) for notice in result.record.notices)
    yield gettext("Made with"), run_tables.facts(result)
    yield ()
    for key, si in measure(result).items():
        figure = figures[key]
        yield figure.label(display), figure.text(si, display) if si is None else figure.show(si, display)
    yield ()
    yield from ((display.label(name, "mass"), mass) for name, mass in run_tables.solids_balance(result, display))
    yield gettext("Solids balance error"), result.record.mass_balance_error


def _profiles(result: Result, display: Display) -> Iterator[Row]:
    moments = evenly(result.times.size, MOST_PROFILES)
    nodes = evenly(result.heights.size, MOST_HEIGHTS)
    corner = gettext(
        "{unit}, by time ({time_unit}) down and height ({height_unit}) across",
        unit=display.unit("concentration"),
        time_unit=display.unit("time"),
        height_unit=display.unit("length"),
    )
    yield corner, *display.show("length", result.heights[nodes]).tolist()
    for moment in moments:
        profile = display.show("concentration", result.concentration[moment, nodes].round(12))
        yield display.show("time", float(result.times[moment])), *profile.tolist()


def _add_sheet(book: Any, title: str, rows: Iterable[Row], widths: Sequence[int]) -> None:
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 1)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    bold = book.add_format({"bold": True})
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, str):
                # `write` would make a formula or a link of text that looks like one.
                sheet.write_string(row, column, value, None if row else bold)
            elif not isinstance(value, float) or math.isfinite(value):
                sheet.write(row, column, value)
