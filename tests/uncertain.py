"""The tailings thickener with members, and each member's own scenario to check a range against."""

import numpy as np
from support import t1

# Free settling velocities in mm/s, and gel points. The central material has 5 and 0.2.
_MEMBERS = [
    (3.8, 0.2),
    (4.2, 0.21),
    (4.5, 0.19),
    (4.7, 0.2),
    (5, 0.205),
    (5.1, 0.195),
    (5.5, 0.2),
    (6, 0.19),
    (6.5, 0.21),
    (7, 0.2),
]
MEMBERS = [
    t1(**{"material.settling.v0": f"{v0} mm/s", "material.compression.gel_point": gel}).material for v0, gel in _MEMBERS
]


def uncertain(*rows, members=MEMBERS, **changes):
    plant = t1(*rows, **changes)
    return plant.replace({"material": plant.material.with_ensemble(members)})


def each_alone(scenario):
    return [scenario.replace({"material": member}) for member in scenario.material.members]


def middle(values):
    """Of ten values, the middle 80 % ends halfway between the outer two at each side."""
    ordered = sorted(values)
    assert len(ordered) == 10
    return [np.mean(ordered[:2]), np.mean(ordered[-2:])]
