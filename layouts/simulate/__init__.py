"""The Simulate, Compare and Study pages."""

from . import compare, results, study

__all__ = ["compare", "results", "study"]
