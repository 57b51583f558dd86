"""What each page looks like. No state and no numerics."""

from . import editor, forms, page_design, page_simulate, page_steady, parts, shell

__all__ = ["editor", "forms", "page_design", "page_simulate", "page_steady", "parts", "shell"]
