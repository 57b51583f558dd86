"""The one reader of tables: CSV, TSV, pasted cells and xlsx, as people save them.

Bytes become rows of cells (`cells`), then columns with headings (`layout`), then numbers and times (`values`,
`times`) for the roles that a `Mapping` gives them (`reading`).
"""

from .cells import MOST_BYTES, read_file
from .layout import Table, read_table
from .questions import Question
from .reading import Mapping, Reading, Use, interpret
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
    "read_file",
    "read_table",
]
