"""The Simulate, Compare and Study pages."""

from . import compare, ids, results, study

__all__ = ["compare", "ids", "results", "study"]
