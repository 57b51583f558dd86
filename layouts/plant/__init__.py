"""The Lab tests and Plant data pages."""

from . import calibration, ids, lab, plant_data

__all__ = ["calibration", "ids", "lab", "plant_data"]
