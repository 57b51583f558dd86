"""Each piece of evidence against the model, for drawing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....model.errors import Place
from ....model.quantities.concentration import Floats
from ...ranges.spread import band
from .pieces import EvidenceKind, Piece
from .space import Draws


@dataclass(frozen=True, eq=False)
class Evidence:
    """The points of one chart, in SI. A bench's test is modelled as the bench would show it.

    Attributes
    ----------
    kind : str
        "bed_level" or "bed_pressure" against the feed's solids; "settling", a velocity against a volume fraction;
        "svi"; "loading" or "residence", a volume fraction against a flux or a time; or "cylinder", a height against
        time.
    places : tuple
        Where each point stands in the site.
    x, measured, modelled, low, high : ndarray
        `modelled` is the central material's, and `low` and `high` end the 80 % range. A level above the vessel's top
        is given as the top.
    used : ndarray of bool
        False for a point that was left out.
    """

    kind: EvidenceKind
    name: str
    places: tuple[Place, ...]
    x: Floats
    # In kg/kg; nan where none was given.
    doses: Floats
    measured: Floats
    modelled: Floats
    low: Floats
    high: Floats
    used: NDArray[np.bool_]


def compare(pieces: Sequence[Piece], central: Draws, cloud: Draws) -> tuple[Evidence, ...]:
    """Each cylinder has a chart of its own, and the readings share one for each gauge."""
    charts: dict[tuple[EvidenceKind, Place], list[tuple[Place, Floats]]] = {}
    names = {}
    top = cloud.space.site.vessel.shape.height
    for piece in pieces:
        piece.focus(cloud)
        of_cloud = piece.modelled(cloud)
        best = piece.best_estimate(central, of_cloud)
        columns = np.vstack((piece.x, piece.doses, piece.measured, best, band(of_cloud)))
        for kind, place, point, used in zip(piece.kinds, piece.places, columns.T, piece.used, strict=True):
            key = (kind, piece.place if kind == "cylinder" else ())
            names[key] = piece.name if kind == "cylinder" else ""
            point[3:] = np.minimum(point[3:], top) if kind == "bed_level" else point[3:]
            charts.setdefault(key, []).append((place, np.append(point, used)))
    found = []
    for key, points in charts.items():
        x, doses, measured, modelled, low, high, used = np.array([values for _, values in points]).T
        ends = (np.minimum(low, modelled), np.maximum(high, modelled))
        places = tuple(place for place, _ in points)
        found.append(Evidence(key[0], names[key], places, x, doses, measured, modelled, *ends, used > 0))
    return tuple(found)
