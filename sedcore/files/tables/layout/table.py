"""A table as columns with headings. A column's cells are loaded only once it is in use."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np

from ....language import gettext
from ....model.errors import InputError, shorten
from ....simulation.simulation import Progress
from ..cells.digits import marks_proven, unit_in_cells
from ..cells.stamps import is_date
from ..cells.storage import STAMPS, Cell, Cells, Indices, cell_text
from ..cells.thousands import may_group_thousands
from ..headings import split_heading
from ..questions import Dialogue
from .parts import Body

MOST_CELLS_IN_USE = 25_000_000

# The values by which a message names a cell: its `line` and its column's `heading`.
Place = dict[str, object]


@dataclass(frozen=True, eq=False)
class Column:
    """`heading` is unique in its table. `head` holds its cells, or a sample of them if the file is large.

    `slot` is its place in the table's body. A column of dates may have a `clock`, the column of its times of day.
    `qualities` are the columns that say which of its values are good. `zone_slot` holds the zone of each stamp.
    """

    heading: str
    name: str
    unit: str
    head: list[Cell] = field(repr=False)
    slot: int = 0
    clock: "Column | None" = None
    qualities: tuple["Column", ...] = ()
    is_quality: bool = False
    zone_slot: int | None = None

    @classmethod
    def headed(cls, heading: str, head: list[Cell], slot: int = 0) -> "Column":
        column = cls(heading, *split_heading(heading), head, slot)
        return column if column.unit else replace(column, unit=unit_in_cells(column.sample(10)))

    def sample(self, count: int = 50) -> list[str]:
        """The first cells that are not blank, as text."""
        return list(islice(filter(None, map(cell_text, self.head)), count))

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that its cells prove."""
        return marks_proven(self.head)


@dataclass(frozen=True, eq=False)
class Samples:
    """A column's cells. `rows` places them among the table's rows, and `lines` in the file.

    `units` is each cell's unit or time zone, where that changes down the column. `clock` holds the times of day
    beside dates.
    """

    column: Column
    cells: Cells
    rows: Indices
    lines: Indices
    units: Cells | None = None
    clock: Cells | None = None

    def place(self, index: int) -> Place:
        return {"line": self.lines[index], "heading": shorten(self.column.heading)}

    def text(self, index: int) -> str:
        parts = (self.cells, self.clock) if self.clock else (self.cells,)
        return " ".join(cell_text(part.cell(index)) for part in parts).strip()


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` holds each row's line in the file. In a tall export each tag has become a column, and is `loaded`."""

    columns: list[Column]
    lines: Indices
    separator: str
    dialogue: Dialogue = field(repr=False)
    body: Body | None = field(default=None, repr=False)
    loaded: Mapping[Column, Samples] = field(default_factory=dict, repr=False)

    def likely_mark(self, column: Column) -> str | None:
        """The decimal mark with which a large file's plain numbers can be parsed in bulk; None if in doubt."""
        proven = column.marks or set().union(*(other.marks for other in self.columns))
        if len(proven) == 1:
            return next(iter(proven))
        return None if proven or self.separator == ";" or self.may_group(column.head, column.unit) else "."

    def may_group(self, cells: Sequence[Cell], unit: str) -> bool:
        """Whether the points in these cells may group thousands, with no column to show otherwise."""
        return bool(may_group_thousands(cells, unit)) and not any(
            may_group_thousands(column.head, column.unit) is False for column in self.columns
        )

    def load(self, numbers: Iterable[Column], texts: Iterable[Column], progress: Progress) -> dict[Column, Samples]:
        """The cells of columns that are expected to hold numbers, and of those that are wanted as text."""
        marks = {column: self.likely_mark(column) for column in numbers}
        marks |= {column: STAMPS if _holds_stamps(column) else None for column in texts}
        if self.body is None:
            return {column: self.loaded[column] for column in marks}
        slots = {column.slot: mark for column, mark in marks.items()}
        slots |= {column.clock.slot: None for column in marks if column.clock}
        slots |= {column.zone_slot: None for column in marks if column.zone_slot is not None}
        if sum(mark not in (None, STAMPS) for mark in slots.values()) * self.lines.size > MOST_CELLS_IN_USE:
            cause = gettext(
                "The columns in use hold more than the limit of {limit} numbers. "
                "Leave some out, or export a shorter period.",
                limit=f"{MOST_CELLS_IN_USE:,}",
            )
            raise InputError.at((), cause)
        cells = self.body.load(slots, progress)
        rows = np.arange(self.lines.size)
        return {
            column: Samples(
                column,
                cells[column.slot],
                rows,
                self.lines,
                self.body.units(column.slot) if column.zone_slot is None else cells[column.zone_slot].labels(),
                cells[column.clock.slot] if column.clock else None,
            )
            for column in marks
        }


def _holds_stamps(column: Column) -> bool:
    return not column.clock and any(":" in text and is_date(text) for text in column.sample(3))


def no_progress(share: float) -> None:
    pass


def unique_headings(columns: list[Column]) -> list[Column]:
    found: dict[str, Column] = {}
    for number, column in enumerate(columns, 1):
        heading = column.heading
        while heading in found:
            heading = f"{heading} #{number}"
        found[heading] = column if heading == column.heading else replace(column, heading=heading)
    return list(found.values())
