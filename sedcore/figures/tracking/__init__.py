"""Charts of a tracked plant."""
