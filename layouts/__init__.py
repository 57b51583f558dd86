"""What each page looks like. No state and no numerics."""

from . import editor, page_simulate, parts, shell

__all__ = ["editor", "page_simulate", "parts", "shell"]
