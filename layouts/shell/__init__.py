"""What every page shares."""

from . import answers, controls, forms, frame, parts

__all__ = ["answers", "controls", "forms", "frame", "parts"]
