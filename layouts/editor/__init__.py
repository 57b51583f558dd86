"""The scenario editor, its library and its importer."""

from . import ids, importer, library, panel

__all__ = ["ids", "importer", "library", "panel"]
