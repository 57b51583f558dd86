"""Finding the table in a grid: its headings, its parts and its quality columns."""
