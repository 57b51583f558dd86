"""The scenario editor, its library and its importer."""

from . import importer, library, panel

__all__ = ["importer", "library", "panel"]
