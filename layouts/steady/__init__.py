"""The Steady state, Capacity and Design pages."""

from . import capacity, design, state

__all__ = ["capacity", "design", "state"]
