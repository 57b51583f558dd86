"""The one reader of tables: CSV, TSV, pasted cells and xlsx, as people save them.

Bytes become a grid of cells (`grid`), then columns with headings (`layout`). Those that are given a role
(`mapping`) are loaded, and become numbers (`measured`) against times (`times`) in `reading`.
"""

from .cells import MOST_BYTES
from .layout import read_table
from .mapping import Mapping, Use
from .questions import Question
from .reading import Reading, interpret
from .roles import CYLINDER, HISTORIAN, PROFILE, PURPOSES, SCHEDULE, Purpose
from .table import Table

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
