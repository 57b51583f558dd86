"""What each page looks like. No state and no numerics."""

from . import editor, forms, library, page_compare, page_design, page_simulate, page_steady, page_study, parts, shell

__all__ = [
    "editor",
    "forms",
    "library",
    "page_compare",
    "page_design",
    "page_simulate",
    "page_steady",
    "page_study",
    "parts",
    "shell",
]
