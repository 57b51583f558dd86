"""The 40 m tailings thickener with equipment, and what its figures are by hand."""

import math

from support import t1

AREA = math.pi * 20**2
# The stress doubles with each 0.04 of volume fraction.
VANE = [{"concentration": 0.28, "stress": "20 Pa"}, {"concentration": 0.36, "stress": "80 Pa"}]
READING = {"torque": "30 %", "underflow_concentration": "57 %w/w", "bed_level": "2.73 m"}


def equipped(*rows, duration="24 h", changes=None, **equipment):
    return t1(*rows, duration=duration, **{"equipment": equipment, "solver.cells": 100} | (changes or {}))


def by_volume(per_cent_by_weight):
    return 1 / (1 + 2.7 * (100 / per_cent_by_weight - 1))


def slurry_flow(tonnes_per_hour, per_cent_by_weight):
    """In m³/h."""
    return tonnes_per_hour / 2.7 / by_volume(per_cent_by_weight)


def vane_stress(u):
    return 20 * 2 ** ((u - 0.28) / 0.04)
