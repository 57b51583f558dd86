"""A column of cells as times in seconds: dates, clock readings such as mm:ss, or plain numbers."""

from dataclasses import dataclass

import numpy as np

from ....language import gettext
from ....model.errors import InputError, shorten
from ....model.quantities.concentration import Floats
from ....model.quantities.units import si_factor
from ..cells import stamps
from ..cells.stamps import DAY
from ..cells.storage import Flags, cell_text
from ..headings import CLOCK_FORMS, HOURS_MINUTES, HOURS_MINUTES_SECONDS, MINUTES_SECONDS, known_unit
from ..layout.table import Column, Samples, Table, no_progress
from ..layout.zones import FileClock, zone_in, zone_named
from ..questions import Dialogue
from ..wording import unit_label
from .dates import is_next_day, read_dates
from .values import read_numbers

DATE = "date"
EXCEL_DATE = "Excel date"  # untranslated: a unit, as mappings store it
UNIX_SECONDS = "Unix s"  # untranslated: likewise
UNIX_MILLISECONDS = "Unix ms"  # untranslated: likewise
DATED = (DATE, EXCEL_DATE, UNIX_SECONDS, UNIX_MILLISECONDS)
CLOCK = "clock"
TIME_FORMS = (*DATED, CLOCK, *CLOCK_FORMS)
WRITTEN_FORMS = (DATE, CLOCK, *CLOCK_FORMS)

_EXCEL_DAYS_TO_1970 = 25569
_HOUR = 3600.0


@dataclass(frozen=True, eq=False)
class Times:
    """A time for each of a table's rows, or nan. Dated forms count from 1970, on the file's own clock.

    Clock readings with no date start again after `period`. `titles` are rows that give the date of those below.
    """

    seconds: Floats
    period: float | None = None
    titles: Flags | None = None


def time_form(column: Column) -> str:
    """How a column writes its times, as far as its cells and its heading show."""
    sample = column.sample()
    # A column with a unit holds a quantity, even if it reads 20260113.
    dates = [stamps.is_date(text) and not (text.isdigit() and known_unit(column.unit)) for text in sample]
    clocks = [stamps.is_clock(text) for text in sample]
    is_elapsed = all(clocks) and not all(dates)
    dated_once = any(dates[:1]) and 2 * (sum(dates) + sum(clocks)) > len(sample)
    if not is_elapsed and (dated_once or 2 * sum(dates) > len(sample)):
        return DATE
    if 2 * sum(clocks) > len(sample):
        return column.unit if column.unit in CLOCK_FORMS else CLOCK
    whole = sample[0].replace(",", ".").partition(".")[0] if sample else ""
    if (not column.unit or zone_in(column.unit)) and whole.isdecimal() and len(whole) < 15:
        for form, least, most in ((EXCEL_DATE, 32e3, 66e3), (UNIX_SECONDS, 6e8, 4e9), (UNIX_MILLISECONDS, 6e11, 4e12)):
            if least < int(whole) < most:
                return form
    return column.unit


def read_times(table: Table, samples: Samples, unit: str, clock: FileClock, dialogue: Dialogue) -> Times:
    column = samples.column
    if unit == DATE:
        seconds, titles = read_dates(samples, clock, dialogue)
        times = Times(seconds, titles=titles)
    elif unit in WRITTEN_FORMS:
        times = _on_numbered_days(table, column, _clock_readings(table, samples, unit, dialogue), dialogue)
    else:
        numbers = read_numbers(table, samples, unit, dialogue)[1]
        if unit not in DATED:
            hours = numbers[~np.isnan(numbers)]
            is_night = si_factor(unit) == _HOUR and _are_hours_of_the_day(hours)
            return Times(numbers * si_factor(unit), DAY if is_night else None)
        dialogue.note(gettext('"{heading}" is read as {unit}.', heading=column.heading, unit=unit_label(unit)))
        scale = {EXCEL_DATE: DAY, UNIX_SECONDS: 1.0, UNIX_MILLISECONDS: 1e-3}[unit]
        seconds = np.round((numbers - _EXCEL_DAYS_TO_1970 * (unit == EXCEL_DATE)) * scale)
        seconds[(seconds < 0) | (seconds > 7e9)] = np.nan
        times = Times(seconds + clock.shift(zone_named(column.name, column.unit), column.heading, dialogue))
    if np.isnan(times.seconds).all():
        cause = gettext(
            'Line {line}, column "{heading}": the times cannot be read as "{unit}". Choose their unit.',
            unit=unit_label(unit),
            **samples.place(0),
        )
        raise InputError.at((), cause)
    return times


def _clock_readings(table: Table, samples: Samples, unit: str, dialogue: Dialogue) -> Times:
    cells = samples.cells.as_text()
    readings = [[0.0, 0.0, 0.0] if text == "0" else stamps.clock_parts(text) for text in map(cell_text, cells.texts)]
    parts = np.array([[*(reading or []), np.nan, np.nan, np.nan][:3] for reading in readings])[cells.codes]
    given = np.nansum(parts, axis=1) > 0
    is_pair = np.isnan(parts[:, 2])
    shown = _form_shown(samples.column, parts[~np.isnan(parts[:, 0]), 0], dialogue)
    if (given & is_pair).any() and unit in (CLOCK, HOURS_MINUTES_SECONDS):
        first = int(np.argmax(given & is_pair))
        text = gettext(
            'Line {line}, column "{heading}": is "{text}" minutes and seconds, or hours and minutes?',
            text=samples.text(first),
            **samples.place(first),
        )
        unit = shown or _ask_clock_form(text, dialogue)
    in_minutes = is_pair & (unit == MINUTES_SECONDS)
    triples = parts[given & ~is_pair]
    if not table.separator and unit in (CLOCK, MINUTES_SECONDS) and triples.size and not triples[:, 2].any():
        # A spreadsheet takes a typed 2:30 for two and a half hours.
        text = gettext(
            'The workbook holds "{heading}" as hours and minutes. Were they typed as minutes and seconds?',
            heading=samples.column.heading,
        )
        if (shown if shown == HOURS_MINUTES else _ask_clock_form(text, dialogue)) == MINUTES_SECONDS:
            in_minutes |= ~is_pair
    seconds = (_HOUR * parts[:, 0] + 60 * parts[:, 1]) / np.where(in_minutes, 60, 1) + np.nan_to_num(parts[:, 2])
    period = _HOUR if in_minutes[given].all() else DAY
    return Times(seconds, None if (seconds > period).any() else period)


def _ask_clock_form(question: str, dialogue: Dialogue) -> str:
    options = {MINUTES_SECONDS: gettext("Minutes and seconds"), HOURS_MINUTES: gettext("Hours and minutes")}
    return dialogue.ask("clock", question, options)


def _on_numbered_days(table: Table, column: Column, times: Times, dialogue: Dialogue) -> Times:
    """Times of day, on the days that a column such as "Day" counts. The first of those is day zero."""
    counter = day_counter(table, column)
    if counter is None or times.period != DAY:
        return times
    days = read_numbers(table, table.load([counter], [], no_progress)[counter], "d", dialogue)[1]
    given = np.flatnonzero(~np.isnan(days))
    days = days[np.maximum.accumulate(np.where(np.isnan(days), given[0], np.arange(days.size)))]
    seconds = times.seconds + DAY * (days - days[0])
    # The days of a month start again, and a night shift may bear its evening's number.
    if (days % 1).any() or (np.diff(seconds[~np.isnan(seconds)]) < 0).any():
        return times
    dialogue.note(gettext('"{heading}" counts the days.', heading=shorten(counter.heading)))
    return Times(seconds)


def day_counter(table: Table, clock: Column) -> Column | None:
    """The column of day numbers just before one of times of day."""
    position = table.columns.index(clock)
    if not position or table.body is None or time_form(clock) not in (CLOCK, *CLOCK_FORMS):
        return None
    before = table.columns[position - 1]
    sample = before.sample()
    return (
        before
        if known_unit(before.name.lower()) in ("d", "day") and sample and all(map(str.isdecimal, sample))
        else None
    )


def _passes_midnight(hours: Floats) -> bool:
    """Whether short steps are broken by a jump between late evening and early morning."""
    steps = np.diff(hours)
    jumps = np.abs(steps) >= 20
    others = np.abs(steps[~jumps])
    return bool(
        jumps.any() and (steps < 0).any() and 22 <= hours.max() <= 24 and others.size and np.median(others) <= 4
    )


def _are_hours_of_the_day(hours: Floats) -> bool:
    """Whether plain hours pass midnight. Rows that go one way round the clock may do so in steps of any length."""
    steps = np.diff(hours)
    on_the_clock = (steps + 12) % 24 - 12
    is_one_way = (on_the_clock >= 0).all() or (on_the_clock <= 0).all()
    turns_back = (steps * on_the_clock < 0).any() and (steps < 0).any()
    goes_round = hours.min() >= 0 and hours.max() <= 24 and is_one_way and turns_back
    return bool(goes_round or (hours[0] >= 12 and _passes_midnight(hours)))


def _form_shown(column: Column, leading: Floats, dialogue: Dialogue) -> str | None:
    """What "2:30" is, if the heading's unit or a step through midnight shows it, and the user has not said."""
    if "clock" in dialogue.answers:
        return None
    if _passes_midnight(leading):
        return HOURS_MINUTES
    return {"h": HOURS_MINUTES, "hr": HOURS_MINUTES, "min": MINUTES_SECONDS}.get(column.unit)


def carried_over(seconds: Floats, times: Times, samples: Samples, dialogue: Dialogue) -> Floats:
    """One signal's clock readings, counted on past each midnight, or each hour if they are minutes and seconds."""
    given = np.flatnonzero(~np.isnan(seconds))
    if not (period := times.period) or not given.size:
        return seconds
    steps = np.diff(seconds[given])
    shortest = (steps + period / 2) % period - period / 2
    direction = -1 if np.sign(steps).sum() <= 0 and np.sign(shortest).sum() < 0 else 1
    back = -direction * steps
    starts_again = back >= period / 2
    if period == DAY and (doubtful := (back > 2 * _HOUR) & ~starts_again).any():
        line = samples.lines[given[np.argmax(doubtful) + 1]]
        text = gettext(
            "Line {line} has no date, and its time is earlier than the one before. Is it on the next day?", line=line
        )
        if is_next_day(text, dialogue):
            starts_again |= doubtful
    periods = direction * np.concatenate(([0], np.cumsum(starts_again)))
    # In a tall export, a tag's first sample may itself come after midnight.
    periods += direction * (direction * (times.seconds[~np.isnan(times.seconds)][0] - seconds[given[0]]) >= period / 2)
    if not periods.any():
        return seconds
    if period == DAY:
        dialogue.note(gettext("The times have no date, and pass midnight. They are taken in the order of the file."))
    else:
        dialogue.note(gettext("The times start again each hour. They are taken in the order of the file."))
    carried = seconds.copy()
    carried[given] += period * (periods - min(periods.min(), 0))
    return carried
