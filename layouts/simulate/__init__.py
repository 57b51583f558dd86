"""The Simulate, Compare and Study pages."""
