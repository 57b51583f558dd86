"""The Lab tests and Plant data pages."""

from . import calibration, lab, plant_data

__all__ = ["calibration", "lab", "plant_data"]
