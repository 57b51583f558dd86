"""Finds the table in a file: its columns, with dates joined to their times and values to their quality."""

import re
from dataclasses import replace
from itertools import pairwise

from ....language import gettext
from ....model.errors import InputError, shorten
from ....simulation.simulation import Progress
from ..cells.grid import open_grid
from ..cells.stamps import date_in, is_clock, is_date, with_colons
from ..cells.storage import Cell, cell_text
from ..headings import words
from ..questions import Dialogue
from .header import are_units
from .parts import find_body
from .quality import with_qualities
from .table import Column, Table, no_progress, unique_headings
from .tall import by_tag
from .zones import is_zone

__all__ = ["Column", "Table", "are_units", "read_table"]

_CLOCK_NAME = re.compile("time|hours?|hora|heure|stunde|hhmm(ss)?")


def read_table(content: bytes | str, answers: dict[str, str] | None = None, progress: Progress = no_progress) -> Table:
    """Raises Question if a workbook has several tables and `answers` names no "sheet"."""
    dialogue = Dialogue(dict(answers or {}))
    grid = open_grid(content, dialogue, lambda share: progress(share / 2))
    body, headings, heads = find_body(grid, dialogue)
    columns = [Column.headed(heading, heads[slot], slot) for slot, heading in enumerate(headings)]
    _check_halves_of_day(columns)
    wide = Table(
        unique_headings(_with_zones(_join_dates_and_times(columns))), body.rows + 1, grid.separator, dialogue, body
    )
    tall = by_tag(wide, lambda share: progress((1 + share) / 2))
    return tall or replace(wide, columns=with_qualities(wide.columns))


def _join_dates_and_times(columns: list[Column]) -> list[Column]:
    joined = list(columns)
    for side in (1, -1, 2):
        for days in [column for column in joined if not column.clock and _holds_days(column)]:
            beside = joined.index(days) + side
            if 0 <= beside < len(joined) and _holds_times_of_day(clock := joined[beside]):
                # A shift or a weekday may stand between them.
                if side == 2 and not _CLOCK_NAME.fullmatch(words(clock.name)):
                    continue
                heading = f"{days.name} {clock.name}"
                head: list[Cell] = [_stamp(day, time) for day, time in zip(days.head, clock.head, strict=True)]
                joined[joined.index(days)] = Column(heading, heading, "", head, days.slot, clock)
                joined.remove(clock)
    return joined


def _check_halves_of_day(columns: list[Column]) -> None:
    """A spreadsheet that splits stamps at their spaces leaves am and pm in a column of their own."""
    for clock, halves in pairwise(columns):
        if {text.lower() for text in halves.sample()} <= {"am", "pm"}:
            for time, half in zip(clock.head, halves.head, strict=True):
                if cell_text(half).lower() == "pm" and re.search(r"(?<![\d:])(0?[1-9]|1[01]):\d\d", cell_text(time)):
                    cause = gettext(
                        'Column "{heading}" holds am and pm apart from their times. '
                        "Put them in one column, or use a 24-hour clock.",
                        heading=shorten(halves.heading),
                    )
                    raise InputError.at((), cause)


def _with_zones(columns: list[Column]) -> list[Column]:
    """A column of zones or offsets belongs to the stamps just before it."""
    found = list(columns)
    for position, (stamps, zones) in enumerate(pairwise(columns)):
        named = re.search(r"\b(zone|timezone|tz|offset|zona|huso|fuso)\b", words(zones.name))
        if named and all(map(is_zone, zones.sample())) and any(map(is_date, stamps.sample(3))):
            found[position] = replace(stamps, zone_slot=zones.slot)
    return found


def _stamp(day: Cell, time: Cell) -> str:
    date = re.sub(r"[T ]0?0:00.*", "", cell_text(day))
    return f"{date} {with_colons(cell_text(time))}".strip()


def _holds_days(column: Column) -> bool:
    """A database writes a date with a time of midnight."""
    sample = column.sample()
    days = [text for text in sample if is_date(text) and (not date_in(text)[1] or re.search("[T ]0?0:00", text))]
    return len(days) > 0.8 * len(sample)


def _holds_times_of_day(column: Column) -> bool:
    sample = column.sample()
    if not column.unit and _CLOCK_NAME.fullmatch(words(column.name)):
        sample = list(map(with_colons, sample))
    return not column.clock and sum(map(is_clock, sample)) > 0.8 * len(sample)
