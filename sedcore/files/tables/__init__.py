"""The one reader of tables: CSV, TSV, pasted cells and xlsx, as people save them.

Bytes become a grid of cells (`grid`), then columns with headings (`layout`). Those that are given a role
(`mapping`) are loaded, and become numbers (`measured`) against times (`times`) in `reading`.
"""

from .cells.storage import MOST_BYTES
from .layout.finding import read_table
from .layout.table import Table
from .questions import Question
from .reading import Reading, interpret
from .roles.catalogue import CYLINDER, HISTORIAN, PROFILE, PURPOSES, SCHEDULE, Purpose
from .roles.mapping import Mapping, Use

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
