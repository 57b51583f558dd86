"""The trainee's and the instructor's pages."""

from . import drill_editor, instructor, parts, trainee

__all__ = ["drill_editor", "instructor", "parts", "trainee"]
