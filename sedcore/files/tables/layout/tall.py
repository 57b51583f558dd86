"""A tall export has a row for each sample: tag, time and value. Here each tag becomes a column."""

import re
from dataclasses import replace

import numpy as np

from ....language import gettext
from ....model.errors import InputError
from ....simulation.simulation import Progress
from ..cells.stamps import is_date
from ..cells.storage import MOST_COLUMNS, Cells, coded
from ..headings import is_like, known_unit, split_heading, words
from ..vocabulary import mentions
from .header import is_time, is_value
from .quality import VALUE_WORDS, holds_quality, names_quality
from .table import Column, Samples, Table, unique_headings

_TAG = re.compile(
    r"\b(tag|tagname|tagpath|point|item|name|signal|variable|sensor|parameter|node ?id"
    r"|etiqueta|nombre|nome|punto|ponto|senal|sinal|variavel|parametro)\b"
)
_NUMBERED_TAG = re.compile(r"(tag|point|sensor|signal) ?(id|index|no|number)?")
_VALUE = re.compile(rf"\b({VALUE_WORDS}|floatvalue)\b")
_UNIT = re.compile(r"\b(units?|uom|eng ?units?|unidade?s?|einheit|unite)\b")
_HEAD = 300


def by_tag(table: Table, progress: Progress) -> Table | None:
    """None if the table is wide."""
    zones = {column.zone_slot for column in table.columns}
    columns = [column for column in table.columns if column.slot not in zones]
    texts = [column for column in columns if not any(map(is_value, column.sample()))]
    qualities = [column for column in columns if names_quality(column) or holds_quality(column)]
    tag = _named(_TAG, [column for column in texts if column not in qualities])
    tag = tag or next((column for column in columns if _NUMBERED_TAG.fullmatch(words(column.name))), None)
    # Ignition has a column for each type of value, and measurements are floats.
    floats_first = sorted(columns, key=lambda column: "float" not in column.name.lower())
    value = _named(_VALUE, [column for column in floats_first if column not in qualities])
    others = [column for column in columns if column not in (*texts, *qualities, tag, value)]
    dated = [column for column in others if any(map(is_date, column.sample()))]
    time = next(iter(dated or [column for column in others if mentions(words(column.name), "time")] or others), None)
    if time and not (tag and value):
        names = [column for column in texts if column not in qualities]
        if len(names) != 1 or len(columns) not in (3, 4) or not _stamps_repeat(table, time, names[0]):
            return None
        tag = names[0]
        value, *rest = [column for column in columns if column not in (time, tag)]
        qualities += [column for column in rest if column not in qualities and "192" in column.sample()]
    if not (tag and value and time) or value in qualities:
        return None
    return _split(table, tag, time, value, qualities, progress)


def _named(pattern: re.Pattern[str], among: list[Column]) -> Column | None:
    return next((column for column in among if pattern.search(words(column.name))), None)


def _stamps_repeat(table: Table, time: Column, tag: Column) -> bool:
    """Without known headings, the sign of a tall export is that its stamps repeat or start again."""
    loaded = table.load([], [time, tag], lambda share: None)
    stamps = loaded[time].cells.labels().codes
    tags = loaded[tag].cells.labels().codes
    if clock := loaded[time].clock:
        stamps = stamps * np.int64(stamps.size + 1) + clock.labels().codes
    return np.unique(stamps).size <= 0.6 * stamps.size and np.unique(tags).size > 1


def _by_name(tags: Cells) -> tuple[Cells, Cells | None]:
    """ "Flow (m3/h)" and, in a later export, "Flow (L/s)" are one tag. Gives the tags and each row's unit."""
    names, units = zip(*map(split_heading, tags.texts), strict=True)
    same = [
        next(code for code, other in enumerate(names) if other == name and is_like(units[code], unit))
        for name, unit in zip(names, units, strict=True)
    ]
    if len(set(same)) == len(same):
        return tags, None
    unit_codes, unit_texts = coded(units)
    return Cells(np.array(same, np.int32)[tags.codes], tags.texts), Cells(unit_codes[tags.codes], unit_texts)


def _split(
    table: Table, tag: Column, time: Column, value: Column, qualities: list[Column], progress: Progress
) -> Table:
    unit_column = _named(_UNIT, [column for column in table.columns if column not in (tag, time, value)])
    stamped = [time] if any(map(is_time, time.sample())) else []
    labels = [tag, *stamped, *qualities, *[unit_column] * bool(unit_column)]
    whole = table.load([value, time], [column for column in labels if column], progress)
    values = whole[value]
    tags = whole[tag].cells.labels()
    units = whole[unit_column].cells.labels() if unit_column else None
    if len(tags.texts) - 1 > MOST_COLUMNS:
        cause = gettext(
            "The export has {count} tags; the limit is {limit}.", count=f"{len(tags.texts) - 1:,}", limit=MOST_COLUMNS
        )
        raise InputError.at((), cause)
    if units is None:
        tags, units = _by_name(tags)
    order = np.argsort(tags.codes.astype(np.int16), kind="stable")
    groups = [rows for rows in np.split(order, np.cumsum(np.bincount(tags.codes))[:-1]) if rows.size]
    groups.sort(key=lambda rows: rows[0])
    table.dialogue.note(gettext("A tall export with {count} tags.", count=len(groups)))

    found = [time]
    pieces = []
    for rows in groups:
        cells = values.cells.take(rows)
        own_units = units.take(rows) if units else None
        first_unit = own_units.texts[own_units.codes[np.argmax(own_units.codes > 0)]] if own_units else ""
        heading = whole[tag].text(int(rows[0]))
        if unit_column and first_unit:
            heading = f"{heading} ({first_unit})"
        spread = np.union1d(np.arange(min(_HEAD, rows.size)), np.arange(0, rows.size, 1 + rows.size // _HEAD))
        # untranslated: mappings are stored by heading
        column = Column.headed(heading or "No tag", [cells.cell(index) for index in spread.tolist()])
        found.append(replace(column, unit=column.unit or known_unit(value.unit), qualities=tuple(qualities)))
        changing = own_units if own_units and len(own_units.texts) > 2 else None
        pieces.append((cells, rows, changing or (values.units.take(rows) if values.units else None)))
    found = unique_headings(found)
    loaded = {column: whole[column] for column in (time, *qualities)}
    for column, (cells, rows, own_units) in zip(found[1:], pieces, strict=True):
        loaded[column] = Samples(column, cells, rows, table.lines[rows], own_units)
    return Table(found, table.lines, table.separator, table.dialogue, None, loaded)
