"""Takes in a site's evidence piece by piece, and leaves out whatever cannot be true together with the rest."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....language import gettext
from ....model.errors import InputError
from ....simulation.simulation import Progress
from .batch import ResidenceTimes, SettlingCurve
from .findings import Finding
from .pieces import Piece, PlantReading, RigLoadings, SettlingRates, VolumeIndex
from .sampler import Cloud
from .space import Space
from .unit import Unit

_MOST_DRAWS = 1000
_LEAST_DRAWS = 300
# Draws times pieces, which the time goes by.
_EFFORT = 4000
_DRAWS_TO_BLAME = 200
_MOST_SUSPECTS = 4
_MOST_BLAMED = 3
_LAST_MOVES = 6
# A strain is a sum of squares in standard deviations. One number in a thousand adds as much as the first limit.
_CONFLICT = 11.0
_CONFLICT_PER_POINT = 2.0
_MOST_POINTS = 5
_UNUSUAL = 9.0
_IMPOSSIBLE = 25.0
_OUTLIER = 4.0


@dataclass(frozen=True, eq=False)
class Weighed:
    """`pieces` has all the evidence, and the cloud's own are those that count."""

    cloud: Cloud
    pieces: list[Piece]
    findings: list[Finding]


def _pieces(space: Space, unit: Unit) -> Iterator[Piece]:
    """The plant's own come first, since they outrank a bench's."""
    site = space.site
    tests = site.tests
    yield from (PlantReading(site, index, unit) for index in range(len(site.readings)))
    if tests.svi:
        yield VolumeIndex(site)
    if tests.settling:
        yield SettlingRates(site)
    if tests.loading:
        yield RigLoadings(site)
    if tests.residence:
        yield ResidenceTimes(space)
    yield from (SettlingCurve(space, index) for index in range(len(tests.cylinders)))


def weigh(space: Space, unit: Unit, progress: Progress) -> Weighed:
    """Raises InputError if no material can give the first reading."""
    pieces = list(_pieces(space, unit))
    done = 0.0

    def on_move() -> None:
        progress(done)

    cloud = Cloud.of_prior(space, int(np.clip(_EFFORT / len(pieces), _LEAST_DRAWS, _MOST_DRAWS)), on_move)
    findings: list[Finding] = []
    for index, piece in enumerate(pieces):
        done = (index / len(pieces)) ** 2
        taken, found = _take(cloud, piece)
        if taken is None and index == 0:
            raise no_material_matches(piece)
        if taken is None:
            blamed = sum(finding.kind != "outlier" for finding in findings)
            found = [_blame(piece, cloud.pieces, space, on_move, thorough=blamed < _MOST_BLAMED)]
            piece.used[:] = False
        elif index == 0 and _strain(taken) > _UNUSUAL:
            found.append(Finding("unusual", piece.place))
        findings += found
        cloud = taken or cloud
    return Weighed(cloud.moved(_LAST_MOVES), pieces, findings)


def no_material_matches(first: Piece) -> InputError:
    cause = gettext(
        "No material of this kind runs so in this tank. Check the feed and its unit, the tank's size, the two "
        "densities, the kind of unit and where the level is measured from."
    )
    return InputError.at((first.places or [first.place])[0], cause)


def _strain(cloud: Cloud) -> float:
    """How far the cloud stands from our beliefs and from its evidence."""
    draws = cloud.draws
    squares = [np.median(piece.misses(draws), axis=0) ** 2 for piece in cloud.pieces]
    return float(np.sum(cloud.points.mean(axis=0) ** 2) + sum(each.sum() for each in squares))


def _is_borne(before: Cloud, after: Cloud) -> bool:
    """A long table is allowed its scatter: only its mean square counts, beside what it does to everything else."""
    own = np.median(after.pieces[-1].misses(after.draws), axis=0) ** 2
    added = _strain(after) - _strain(before) - own.sum() + own.mean() * min(own.size, 2)
    return bool(added < _CONFLICT + _CONFLICT_PER_POINT * (min(own.size, _MOST_POINTS) - 1))


def _take(cloud: Cloud, piece: Piece) -> tuple[Cloud | None, list[Finding]]:
    """The cloud with as much of the piece as can be true, or None; and the findings on any part that was left out."""
    taken = cloud.given(piece)
    if piece.is_table:
        outliers = np.abs(np.median(piece.misses(taken.draws), axis=0)) > _OUTLIER
        if 2 * outliers.sum() >= outliers.size:
            return None, []
        if outliers.any():
            piece.used[outliers] = False
            taken = cloud.given(piece)
        expected = np.median(piece.modelled(taken.draws), axis=0)
        found = [
            Finding("outlier", piece.places[row], given=float(piece.measured[row]), expected=float(expected[row]))
            for row in np.flatnonzero(outliers)
        ]
        return (taken, found) if _is_borne(cloud, taken) else (None, [])
    if _is_borne(cloud, taken):
        return taken, []
    if isinstance(piece, PlantReading) and piece.used.size == 2 and piece.used.all():
        piece.used[1] = False
        by_level = cloud.given(piece)
        if _strain(by_level) < _strain(taken) - _CONFLICT and (not cloud.pieces or _is_borne(cloud, by_level)):
            expected = np.median(piece.modelled(by_level.draws), axis=0)
            level, pressure = piece.places
            found = [Finding("disagrees", pressure, (level,), float(piece.measured[1]), float(expected[1]))]
            return (by_level if cloud.pieces or _strain(by_level) < _IMPOSSIBLE else None), found
        piece.used[1] = True
    return (taken if not cloud.pieces and _strain(taken) < _IMPOSSIBLE else None), []


def _blame(piece: Piece, kept: Sequence[Piece], space: Space, on_move: Callable[[], None], thorough: bool) -> Finding:
    """Whether a piece is impossible alone, or else the one piece that it contradicts, or failing that all of them."""
    piece.used[:] = True
    prior = Cloud.of_prior(space, _DRAWS_TO_BLAME, on_move)
    alone = prior.given(piece)
    if not _is_borne(prior, alone):
        return Finding("no_match", piece.place)
    alike = sorted(kept, key=lambda other: type(other) is not type(piece))
    for other in itertools.islice(alike, _MOST_SUSPECTS if thorough and len(kept) > 1 else 0):
        if not _is_borne(alone, alone.given(other)):
            return Finding("disagrees", piece.place, (other.place,))
    return Finding("disagrees", piece.place, tuple(other.place for other in kept))
