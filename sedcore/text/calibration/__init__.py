"""Cylinder fits, the quality of plant data, and replays, in words and tables."""
