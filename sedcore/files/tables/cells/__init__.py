"""From bytes to a grid of cells, and the number or stamp in one cell."""
