"""What each page looks like. No state and no numerics."""

from . import editor, forms, library, page_design, page_simulate, page_steady, parts, shell

__all__ = ["editor", "forms", "library", "page_design", "page_simulate", "page_steady", "parts", "shell"]
