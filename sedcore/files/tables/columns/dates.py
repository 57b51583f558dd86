"""A column of stamps as seconds from 1970, with the questions that a date library cannot settle."""

import numpy as np

from ....language import gettext
from ....model.errors import InputError
from ....model.quantities.concentration import Floats
from ....model.quantities.dates import day_text
from ..cells.stamps import DAY, ORDERS, Stamps, day_start, moment, stamps_in, with_colons
from ..cells.storage import Cells, Codes, Flags
from ..layout.table import Samples
from ..layout.zones import FileClock, are_period_ends, zone_in, zone_named
from ..questions import Dialogue
from ..wording import joined_by_or


def read_dates(samples: Samples, clock: FileClock, dialogue: Dialogue) -> tuple[Floats, Flags | None]:
    """The seconds, and the rows that hold only the date of the rows below them."""
    column = samples.column
    dates = times = stamps_in(samples.cells)
    if samples.clock:
        beside = samples.clock.labels()
        times = stamps_in(Cells(beside.codes, [with_colons(text) for text in beside.texts]))
    day_codes = dates.day_codes
    order = _date_order(samples, dates.days, day_codes, dialogue)
    days = np.array([day_start(day, order) for day in dates.days], float)[day_codes]
    clocks = times.clocks
    has_time = ~np.isnan(clocks)
    titles = None
    if (undated := has_time & (day_codes == 0)).any():
        days = _dates_carried_down(days, clocks, undated)
        dialogue.note(gettext("A time with no date takes the date above it, and a day more after each midnight."))
        titles = ~has_time
    elif samples.clock:
        days = _shift_dates(samples, days, clocks, dialogue)
    # A date alone is its midnight, unless times have a column of their own.
    seconds = days + (clocks if samples.clock else np.where(has_time, clocks, 0.0))
    seconds[np.isinf(seconds)] = np.nan

    zone_codes, zones = _zones(samples, times)
    shifts = np.zeros(len(zones))
    dated = ~np.isnan(seconds)
    present = np.flatnonzero(np.bincount(zone_codes[dated], minlength=1)).tolist()
    for code in sorted(present, key=lambda code: np.argmax(dated & (zone_codes == code))):
        shifts[code] = clock.shift(zones[code], column.heading, dialogue)
    return seconds + shifts[zone_codes] if shifts.any() else seconds, titles


def _zones(samples: Samples, times: Stamps) -> tuple[Codes, list[str]]:
    """Each row's zone: that in its stamp, or else that beside it or in the heading above it."""
    headed = samples.column.clock or samples.column
    in_heading = zone_named(headed.name, headed.unit)
    in_stamps = [""] * len(times.zones) if are_period_ends(times.zones) else times.zones
    zones = [zone or in_heading for zone in in_stamps]
    if samples.units is None:
        return times.zone_codes, zones
    codes = np.where(times.zone_codes > 0, times.zone_codes, samples.units.codes + np.int32(len(zones)))
    return codes, zones + [zone_in(text) or in_heading for text in samples.units.texts]


def _dates_carried_down(days: Floats, clocks: Floats, undated: Flags) -> Floats:
    """A log sheet writes the date once a day, or only once."""
    rows = np.arange(days.size)
    source = np.maximum.accumulate(np.where(np.isnan(days), 0, rows))
    timed = np.flatnonzero(np.isfinite(clocks))
    steps = np.diff(clocks[timed])
    same_date = source[timed][1:] == source[timed][:-1]
    direction = -1 if np.sign(steps[same_date]).sum() < 0 else 1
    midnights = np.zeros(days.size)
    midnights[timed[1:]] = direction * (same_date & (-direction * steps >= DAY / 2))
    passed = np.cumsum(midnights)
    return np.where(undated, days[source] + DAY * (passed - passed[source]), days)


def _shift_dates(samples: Samples, days: Floats, clocks: Floats, dialogue: Dialogue) -> Floats:
    """A night shift's rows may all bear the date on which it began."""
    steps = np.diff(np.where(np.isfinite(clocks), clocks, np.nan))
    same_date = np.diff(days) == 0
    # A tall export that starts its next tag goes back too, but to a time that it has had already.
    back = np.flatnonzero(same_date & (steps <= -DAY / 2))
    if not back.size or np.nansum(np.sign(steps)) <= 0:
        return days
    first = int(back[0]) + 1
    if (clocks[:first][days[:first] == days[first]] <= clocks[first]).any():
        return days
    text = gettext(
        'Line {line}, column "{heading}": "{text}" follows the evening of the same date. Is it the next day?',
        text=samples.text(first),
        **samples.place(first),
    )
    if not is_next_day(text, dialogue):
        return days
    repeated = np.append(False, same_date)
    return _dates_carried_down(np.where(repeated, np.nan, days), clocks, repeated)


def is_next_day(question: str, dialogue: Dialogue) -> bool:
    options = {"yes": gettext("The next day"), "no": gettext("No, it is out of order")}
    return dialogue.ask("next-day", question, options) == "yes"


def _date_order(samples: Samples, days: list[str], day_codes: Codes, dialogue: Dialogue) -> str:
    read = {order: [day_start(day, order) for day in days] for order in ORDERS}
    dates = [index for index in range(len(days)) if any(each[index] is not None for each in read.values())]
    fitting = [order for order in ORDERS if all(read[order][index] is not None for index in dates)]
    if not fitting:
        one, other = (next((days[i] for i in dates if read[order][i] is None), "") for order in ORDERS[:2])
        cause = gettext(
            'Column "{heading}" mixes orders of day and month: "{first}" and "{second}". Export it again.',
            heading=samples.column.heading,
            first=other,
            second=one,
        )
        raise InputError.at((), cause)
    differing = [index for index in dates if len({read[order][index] for order in fitting}) > 1]
    if not differing:
        return fitting[0]
    row = int(np.argmax(np.isin(day_codes, differing)))
    options = {order: day_text(moment(read[order][day_codes[row]] or 0), "MMMM") for order in fitting}
    text = gettext(
        'Line {line}, column "{heading}": "{text}" is ambiguous. Is it {dates}?',
        text=days[day_codes[row]],
        dates=joined_by_or(options.values()),
        **samples.place(row),
    )
    return dialogue.ask("dates", text, options)
