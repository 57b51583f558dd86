"""Drills on a site's own plant: the standard ones scaled to it, and its own incidents."""
