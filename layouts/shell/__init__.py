"""What every page shares."""

from . import answers, controls, forms, ids, parts

__all__ = ["answers", "controls", "forms", "ids", "parts"]
