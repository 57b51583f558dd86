"""The vessels that have exact solutions: A(x) ∝ (p + q·x)^(1/q), with x the height over the vessel's height."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from ...language import gettext
from ...model.errors import InputError
from ...model.quantities.concentration import Floats
from ...model.shape import Shape

DIAMETER_TOLERANCE = 1e-3
MOST_Q = 10.0
_MOST_AREA_RATIO = 1e8


@dataclass(frozen=True)
class Walls:
    """q is 1/2 for a cone and 0 for an exponential flare; p is infinite for a cylinder."""

    p: float
    q: float

    @property
    def is_cylinder(self) -> bool:
        return math.isinf(self.p)

    def area(self, x: Floats | float) -> Floats:
        """The cross-section over the outlet's."""
        area: Floats = scipy.special.inv_boxcox(x / self.p, self.q)
        return area

    def height_of(self, area: Floats) -> Floats:
        x: Floats = self.p * scipy.special.boxcox(area, self.q)
        return x

    def flare(self, x: Floats | float) -> Floats | float:
        """A′/A."""
        return 1 / (self.p + self.q * x)

    def volume(self, x: Floats | float) -> Floats | float:
        """A primitive of the area: for a cone, the volume down to its apex."""
        return x if self.is_cylinder else self.area(x) / self.flare(x) / (1 + self.q)

    def level(self, volume: float) -> float:
        """The height up to which a volume fills the vessel."""
        if self.is_cylinder:
            return volume
        return float(self.height_of(np.asarray(1 + volume / self.volume(0.0)) ** (1 / (1 + self.q))))


def recognise_walls(shape: Shape) -> Walls:
    """The member of the family that follows the profile. Raises InputError if there is none."""
    rows = shape.heights / shape.height
    # Halfway between rows counts too: any three rows lie on some curve, but the straight walls between them do not.
    x = np.concatenate((rows, (rows[1:] + rows[:-1]) / 2))
    diameters = np.concatenate((shape.diameters, (shape.diameters[1:] + shape.diameters[:-1]) / 2))
    outlet, top = shape.diameters[[0, -1]]
    if outlet**2 * _MOST_AREA_RATIO < top**2:
        raise _refusal(
            gettext("The exact solutions need a flat bottom, at least 1/10,000 as wide as the top, not a point.")
        )

    def misfit(walls: Walls) -> Floats:
        misfits: Floats = outlet * np.sqrt(walls.area(x)) / diameters - 1
        return misfits

    def through_ends(q: float) -> Walls:
        return Walls(float(1 / scipy.special.boxcox((top / outlet) ** 2, q)), q)

    walls = Walls(math.inf, 0.0)
    if np.abs(misfit(walls)).max() <= DIAMETER_TOLERANCE:
        return walls
    if top <= outlet * (1 + DIAMETER_TOLERANCE):
        raise _refusal(
            gettext("The exact solutions cover cylinders and vessels that narrow downward, and this is neither.")
        )
    fit = scipy.optimize.least_squares(
        lambda q: misfit(through_ends(q[0]))[: rows.size], 0.5, bounds=(0, MOST_Q), method="dogbox"
    )
    walls = through_ends(round(float(fit.x[0]), 6))
    if (worst := np.abs(misfit(walls)).max()) > DIAMETER_TOLERANCE:
        raise _refusal(
            gettext(
                "The exact solutions need an area that follows (p + q·x)^(1/q) with q from 0 to {most}, as a single "
                "cone's does. The nearest such wall misses this diameter by {miss} %; the limit is {limit} %.",
                most=f"{MOST_Q:g}",
                miss=f"{100 * worst:.2g}",
                limit=f"{100 * DIAMETER_TOLERANCE:g}",
            )
        )
    return walls


def _refusal(cause: str) -> InputError:
    return InputError.at(("vessel",), cause)
