"""The Lab tests and Plant data pages."""
