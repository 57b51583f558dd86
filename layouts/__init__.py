"""What each page looks like. No state and no numerics."""

from . import editor, plant, shell, simulate, steady, training

__all__ = ["editor", "plant", "shell", "simulate", "steady", "training"]
