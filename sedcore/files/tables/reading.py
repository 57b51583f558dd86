"""Reads the numbers of each column that has a role, against its times."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ...language import gettext, paragraph
from ...model.columns.quantities import LEVEL
from ...model.columns.role import Role
from ...model.errors import InputError, Problem, shorten
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import parse_number
from ...model.quantities.units import DAY
from ...simulation.simulation import Progress
from .columns.clock_change import clock_changes
from .columns.times import DATE, DATED, EXCEL_DATE, WRITTEN_FORMS, Times, carried_over, day_counter, read_times
from .columns.values import with_plain_numbers
from .combining import combined
from .headings import words
from .layout.quality import judge
from .layout.table import Column, Samples, Table, no_progress
from .layout.zones import FileClock
from .measured import read_values
from .questions import Dialogue, Question, text_on_page
from .roles.catalogue import CYLINDER, RATES, Purpose
from .roles.mapping import Mapping, Use, find_column, uses
from .vocabulary import mentions
from .wording import joined_by_or, quoted

_LOADING_SHARE = 0.7
_MOST_UNUSED_NAMED = 15


@dataclass(frozen=True, eq=False)
class Series:
    """One column in its own unit, with nan for each blank or bad cell. `bad` counts the latter by their text.

    `use` is what the column was read with. Its `add` is already in the values.
    """

    role: str
    heading: str
    unit: str
    times: Floats
    values: Floats
    lines: NDArray[np.intp]
    bad: dict[str, int]
    use: Use = field(default_factory=Use)
    # Of a clarifier's feed or underflow: the influent, or the return and the waste, that it was made from.
    parts: "tuple[Series, ...]" = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """If `dated`, times count from 1970 on the file's clock. If `by_the_clock`, they could be times of day."""

    series: list[Series]
    dated: bool
    dialogue: Dialogue = field(repr=False)
    by_the_clock: bool = False

    def of(self, role: str) -> Series | None:
        return next((series for series in self.series if series.role == role), None)


def interpret(
    table: Table, purpose: Purpose, mapping: Mapping | None = None, progress: Progress = no_progress
) -> Reading:
    """Raises Question where the file is ambiguous, and InputError where it or the mapping is wrong."""
    mapping = mapping or Mapping()
    dialogue = Dialogue(dict(mapping.answers), dict(table.dialogue.settled), list(table.dialogue.notes))
    pairs = zip(table.columns, uses(table, purpose, mapping), strict=True)
    used = [(column, use, role) for column, use in pairs if (role := purpose.role(use.role or ""))]
    purpose = purpose.form_with(role.key for _, _, role in used)
    extras = _extras(table, used, mapping)
    _check(table, purpose, [each for each in used if each[0] not in extras])
    clocks = {column: use.unit or "" for column, use, role in used if role.key == "time"}
    if len({unit in DATED for unit in clocks.values()}) > 1:
        raise InputError.at((), gettext("One time column holds dates and another does not. Leave one of them out."))
    in_use = [column for column, _, _ in used]
    counters = [counter for clock in clocks if (counter := day_counter(table, clock))]
    _note_unused(table, in_use + counters, dialogue)

    qualities = list(dict.fromkeys(each for column in in_use for each in column.qualities if each not in in_use))
    as_text = [column for column, unit in clocks.items() if unit in WRITTEN_FORMS] + qualities
    loaded = table.load(in_use, as_text, lambda share: progress(_LOADING_SHARE * share))
    verdicts = judge({column: loaded[column] for column in qualities}, table.columns, dialogue)
    times, runs_evenly = _times(table, {loaded[column]: unit for column, unit in clocks.items()}, dialogue)

    series: list[Series] = []
    clock = next(iter(clocks), None)
    for done, (column, use, role) in enumerate(used):
        progress(_LOADING_SHARE + (1 - _LOADING_SHARE) * done / len(used))
        if role.key == "time":
            clock = column  # side by side, each column goes with the times to its left
            continue
        samples = loaded.pop(column)
        own_verdicts = [verdicts[each] for each in column.qualities if each in verdicts]
        try:
            _check_column(column, use, role)
            values, unit, bad = read_values(table, samples, use, role, purpose, own_verdicts, dialogue)
        except InputError as error:
            if column not in extras or isinstance(error, Question):
                raise
            unused = gettext('"{heading}" is not used.', heading=shorten(column.heading))
            dialogue.note(paragraph(unused, str(error)), on_page=paragraph(unused, text_on_page(error)))
            continue
        heading = with_plain_numbers(table, samples, dialogue) if purpose in (CYLINDER, RATES) else column.heading
        found = Series(role.key, heading, unit, np.zeros(values.size), values, samples.lines, bad, use)
        series.append(_timed(found, samples, times[clock], loaded[clock], purpose, dialogue) if clock else found)
    if series and next(iter(clocks.values()), "") in (DATE, EXCEL_DATE) and not runs_evenly:
        series = _without_clock_changes(series, dialogue)
    is_dated = any(unit in DATED for unit in clocks.values())
    by_the_clock = any(unit in WRITTEN_FORMS and times[column].period == DAY for column, unit in clocks.items())
    return Reading(combined(series, purpose, dialogue), is_dated, dialogue, by_the_clock)


def _extras(table: Table, used: list[tuple[Column, Use, Role]], mapping: Mapping) -> set[Column]:
    """Readings that only their headings brought in. One that cannot be read is left out, and holds up no replay."""
    chosen = {find_column(table, name) for name in mapping.columns}
    return {column for column, _, role in used if column not in chosen and _is_extra(column, role)}


def _is_extra(column: Column, role: Role) -> bool:
    is_depth = role.quantity is LEVEL and mentions(words(column.name), "depth")
    # Such as "% solids in the feed". Release 0.1.0 passed some of these over, so their files must still be read.
    unit_is_in_the_name = column.unit == "%" and "%" in column.name
    return bool(role.extra or is_depth or unit_is_in_the_name)


def _check_column(column: Column, use: Use, role: Role) -> None:
    try:
        role.quantity.check(use.unit or "")
        parse_number(use.add or 0)
    except ValueError as error:
        cause = gettext('Column "{heading}": {problem}', heading=shorten(column.heading), problem=error)
        raise InputError.at((), cause) from None


def _check(table: Table, purpose: Purpose, used: list[tuple[Column, Use, Role]]) -> None:
    problems = []
    counts = Counter(role.key for _, _, role in used)
    for keys in purpose.needs:
        if not any(counts[key] for key in keys):
            roles = joined_by_or(gettext(role.noun) for key in keys[:4] if (role := purpose.role(key)))
            headings = ", ".join(quoted(column.heading) for column in table.columns[:20])
            problems.append(
                gettext("No column is marked as {roles}. The columns are {headings}.", roles=roles, headings=headings)
            )
    for column, use, role in used:
        if counts[role.key] > 1 and not role.repeats:
            problems.append(
                gettext(
                    'Column "{heading}": Only one column can be the {role}.',
                    heading=shorten(column.heading),
                    role=gettext(role.noun),
                )
            )
            continue
        try:
            _check_column(column, use, role)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError(Problem((), message) for message in problems)


def _note_unused(table: Table, in_use: list[Column], dialogue: Dialogue) -> None:
    zones = {column.zone_slot for column in in_use} if table.body else set()
    others = [each for each in table.columns if each not in in_use and each.slot not in zones]
    unused = [quoted(each.heading) for each in others if not each.is_quality]
    named = ", ".join(unused[:_MOST_UNUSED_NAMED])
    if len(unused) > _MOST_UNUSED_NAMED:
        dialogue.note(gettext("Not used: {headings} and more.", headings=named))
    elif unused:
        dialogue.note(gettext("Not used: {headings}.", headings=named))


def _times(table: Table, units: dict[Samples, str], dialogue: Dialogue) -> tuple[dict[Column, Times], bool]:
    """Each time column on one clock, and whether their stamps allow for summer time themselves."""
    clock = FileClock()
    times = {samples.column: read_times(table, samples, unit, clock, dialogue) for samples, unit in units.items()}
    if clock.zoned and (bare := [column for column in times if column.heading not in clock.zoned]):
        dialogue.note(
            gettext(
                '"{heading}" names no time zone, and is taken to be at {zone}.',
                heading=shorten(bare[0].heading),
                zone=clock.zone,
            )
        )
    return times, clock.runs_evenly


def _timed(
    series: Series, samples: Samples, times: Times, clock: Samples, purpose: Purpose, dialogue: Dialogue
) -> Series:
    """The series at its times, oldest first, and without the rows that have none."""
    seconds = times.seconds if samples.rows.size == times.seconds.size else times.seconds[samples.rows]
    seconds = carried_over(seconds, times, samples, dialogue)
    has_time = ~np.isnan(seconds)
    has_value = ~np.isnan(series.values)
    if (timeless := np.flatnonzero(has_value & ~has_time)).size:
        row = int(samples.rows[timeless[0]])
        if text := shorten(clock.text(row)):
            cause = gettext('Line {line}, column "{heading}": "{text}" is not a time.', text=text, **clock.place(row))
        else:
            cause = gettext('Line {line}, column "{heading}": the time is missing.', **clock.place(row))
        if purpose.strict or timeless.size > 0.2 * seconds.size:
            raise InputError.at((), cause)
        dialogue.note(paragraph(cause, gettext("Rows without a time are left out.")))
    if times.titles is not None:
        has_time &= has_value | ~times.titles[samples.rows]
    series = replace(series, times=seconds)
    if not has_time.all():
        series = _rows_of(series, has_time)
    steps = np.diff(series.times)
    if purpose.strict and (steps < 0).any():
        line = series.lines[np.argmax(steps < 0) + 1]
        dialogue.note(
            gettext("Line {line} is earlier than the line above it. The rows are put in order of time.", line=line)
        )
    elif np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        return _rows_of(series, slice(None, None, -1))  # newest first
    return series


def _rows_of(series: Series, rows: NDArray[np.bool_] | slice) -> Series:
    return replace(series, times=series.times[rows], values=series.values[rows], lines=series.lines[rows])


def _without_clock_changes(series: list[Series], dialogue: Dialogue) -> list[Series]:
    for change in clock_changes(max((each.times for each in series), key=len), dialogue):
        shared = {id(each.times): each.times for each in series}
        shifted = {key: times + change.shifts(times) for key, times in shared.items()}
        series = [replace(each, times=shifted[id(each.times)]) for each in series]
    return series


def side_by_side(readings: list[Reading], names: list[str]) -> Reading:
    """Several files as one, with their names in the headings. A dated series counts from its own first reading."""
    series = [
        replace(
            each,
            heading=f"{name}: {each.heading}" if len(readings) > 1 else each.heading,
            times=each.times - each.times[~np.isnan(each.values)].min() if reading.dated else each.times,
        )
        for reading, name in zip(readings, names, strict=True)
        for each in reading.series
    ]
    return Reading(series, False, Dialogue(notes=[note for reading in readings for note in reading.dialogue.notes]))
