"""Editing a draft: a scenario as plain data, which may be invalid while somebody types."""
