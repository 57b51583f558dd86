"""The trainee's and the instructor's pages."""

from . import drill_editor, ids, instructor, parts, trainee

__all__ = ["drill_editor", "ids", "instructor", "parts", "trainee"]
