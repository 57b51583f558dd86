"""What a site knows of its unit, before any model: the drawing, the tests and the readings."""
