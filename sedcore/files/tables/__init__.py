"""The one reader of tables: CSV, TSV, pasted cells and xlsx, as people save them.

Bytes become rows of cells (`cells`), then columns with headings (`layout`), then numbers and times (`values`,
`times`, `reading`) for the roles that they are given (`mapping`).
"""

from .cells import MOST_BYTES
from .layout import Table, read_table
from .mapping import Mapping, Use
from .questions import Question
from .reading import Reading, interpret
from .roles import CYLINDER, HISTORIAN, PROFILE, PURPOSES, SCHEDULE, Purpose

__all__ = [
    "CYLINDER",
    "HISTORIAN",
    "MOST_BYTES",
    "PROFILE",
    "PURPOSES",
    "SCHEDULE",
    "Mapping",
    "Purpose",
    "Question",
    "Reading",
    "Table",
    "Use",
    "interpret",
    "read_table",
]
