"""A column of cells as numbers or as times."""
