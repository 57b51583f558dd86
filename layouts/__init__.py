"""What each page looks like. No state and no numerics."""

from . import discovery, editor, frame, plant, shell, simulate, steady, training

__all__ = ["discovery", "editor", "frame", "plant", "shell", "simulate", "steady", "training"]
