"""A column of cells as times in seconds: dates, clock readings such as mm:ss, or plain numbers."""

import numpy as np

from ...model.concentration import Floats
from ...model.errors import InputError
from ...model.units import si_factor
from . import stamps
from .headings import CLOCK_FORMS, HOURS_MINUTES, HOURS_MINUTES_SECONDS, MINUTES_SECONDS
from .layout import Column, Table, cell_text
from .questions import Dialogue
from .values import read_numbers

DATE, EXCEL_DATE, UNIX_SECONDS, UNIX_MILLISECONDS = DATED = ("date", "Excel date", "Unix s", "Unix ms")
CLOCK = "clock"
TIME_FORMS = (*DATED, CLOCK, *CLOCK_FORMS)

_DAY = 86400.0
_EXCEL_DAYS_TO_1970 = 25569


def time_form(column: Column) -> str:
    """How a column writes its times, as far as its cells and its heading show."""
    sample = column.sample()
    if 2 * sum(map(stamps.is_date, sample)) > len(sample):
        return DATE
    if 2 * sum(map(stamps.is_clock, sample)) > len(sample):
        return column.unit if column.unit in CLOCK_FORMS else CLOCK
    whole = sample[0].replace(",", ".").partition(".")[0] if sample else ""
    if not column.unit and whole.isdecimal() and len(whole) < 15:
        for form, least, most in ((EXCEL_DATE, 32e3, 66e3), (UNIX_SECONDS, 6e8, 4e9), (UNIX_MILLISECONDS, 6e11, 4e12)):
            if least < int(whole) < most:
                return form
    return column.unit


def read_times(table: Table, column: Column, unit: str, dialogue: Dialogue) -> Floats:
    """Dated forms count from 1970, on the file's own clock. A cell that is no time gives nan."""
    if unit == DATE:
        times = _dates(table, column, dialogue)
    elif unit in (CLOCK, *CLOCK_FORMS):
        times = _clock_readings(table, column, unit, dialogue)
    else:
        numbers = read_numbers(table, column, unit, dialogue)
        if unit not in DATED:
            return numbers * si_factor(unit)
        dialogue.note(f'"{column.heading}" is read as {unit}.')
        scale = {EXCEL_DATE: _DAY, UNIX_SECONDS: 1.0, UNIX_MILLISECONDS: 1e-3}[unit]
        times = np.round((numbers - _EXCEL_DAYS_TO_1970 * (unit == EXCEL_DATE)) * scale)
        times[(times < 0) | (times > 7e9)] = np.nan
    if np.isnan(times).all():
        raise InputError.at((), f'{table.place(column, 0)}: the times cannot be read as "{unit}". Choose their unit.')
    return times


def _clock_readings(table: Table, column: Column, unit: str, dialogue: Dialogue) -> Floats:
    texts = [cell_text(cell) for cell in column.cells]
    readings = [[0.0, 0.0, 0.0] if text == "0" else stamps.clock_parts(text) for text in texts]
    pairs = [index for index, parts in enumerate(readings) if parts and len(parts) == 2 and any(parts)]
    triples = [parts for parts in readings if parts and len(parts) == 3 and any(parts)]
    if pairs and unit in (CLOCK, HOURS_MINUTES_SECONDS):
        text = f'{table.place(column, pairs[0])}: is "{texts[pairs[0]]}" minutes and seconds, or hours and minutes?'
        unit = dialogue.ask("clock", text, {MINUTES_SECONDS: "Minutes and seconds", HOURS_MINUTES: "Hours and minutes"})
    scale = 1.0
    if not table.separator and unit in (CLOCK, MINUTES_SECONDS) and triples and not any(t[2] for t in triples):
        # A spreadsheet takes a typed 2:30 for two and a half hours.
        text = f'The workbook holds "{column.heading}" as hours and minutes. Were they typed as minutes and seconds?'
        options = {MINUTES_SECONDS: "Minutes and seconds", HOURS_MINUTES: "Hours and minutes"}
        scale = 1 / 60 if dialogue.ask("clock", text, options) == MINUTES_SECONDS else 1.0
    sizes = {2: (60, 1) if unit == MINUTES_SECONDS else (3600, 60), 3: (3600 * scale, 60 * scale, 1)}
    return np.array([np.dot(parts, sizes[len(parts)]) if parts else np.nan for parts in readings], dtype=float)


def _dates(table: Table, column: Column, dialogue: Dialogue) -> Floats:
    cells = column.cells.tolist()
    parts = {cell: stamps.split_stamp(cell_text(cell)) for cell in dict.fromkeys(cells)}
    days, clocks, offsets = (list(dict.fromkeys(each)) for each in zip(*parts.values(), strict=True))
    order = _date_order(table, column, days, dialogue)
    starts = {day: stamps.day_start(day, order) for day in days}
    within = {clock: stamps.time_of_day(clock) for clock in clocks}
    given = [offset for offset in offsets if offset]
    shifts = {offset: stamps.utc_offset(given[0]) - stamps.utc_offset(offset) if offset else 0.0 for offset in offsets}
    if any(shifts.values()):
        dialogue.note(f"The stamps change their offset from UTC. All times are shown at {given[0]}.")
    seconds = {
        cell: np.nan
        if (start := starts[day]) is None or (into := within[clock]) is None
        else start + into + shifts[zone]
        for cell, (day, clock, zone) in parts.items()
    }
    return np.array([seconds[cell] for cell in cells])


def has_offsets(column: Column) -> bool:
    return any(stamps.split_stamp(text)[2] for text in column.sample(5))


def _date_order(table: Table, column: Column, days: list[str], dialogue: Dialogue) -> str:
    read = {order: [stamps.day_start(day, order) for day in days] for order in stamps.ORDERS}
    dates = [index for index in range(len(days)) if any(each[index] is not None for each in read.values())]
    fitting = [order for order in stamps.ORDERS if all(read[order][index] is not None for index in dates)]
    if not fitting:
        one, other = (next(days[i] for i in dates if read[order][i] is None) for order in stamps.ORDERS[:2])
        cause = f'Column "{column.heading}" mixes orders of day and month: "{other}" and "{one}". Export it again.'
        raise InputError.at((), cause)
    differing = next((index for index in dates if len({read[order][index] for order in fitting}) > 1), None)
    if differing is None:
        return fitting[0]
    options = {order: f"{stamps.moment(read[order][differing] or 0):%d %B %Y}" for order in fitting}
    row = next(index for index, cell in enumerate(column.cells) if cell_text(cell).startswith(days[differing]))
    text = f'{table.place(column, row)}: "{days[differing]}" is ambiguous. Is it {" or ".join(options.values())}?'
    return dialogue.ask("dates", text, options)
