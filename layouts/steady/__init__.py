"""The Steady state, Capacity and Design pages."""

from . import capacity, design, ids, state

__all__ = ["capacity", "design", "ids", "state"]
