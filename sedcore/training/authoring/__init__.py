"""A drill in its editor."""
