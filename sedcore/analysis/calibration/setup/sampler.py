"""A cloud of materials that takes in evidence a piece at a time: sequential Monte Carlo with tempering.

Del Moral, Doucet and Jasra (2006), Sequential Monte Carlo samplers. The moves are Crank-Nicolson steps about the
cloud's own mean and covariance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ....model.quantities.concentration import Floats
from .pieces import Piece
from .space import Draws, Space

# Each stage of tempering keeps this share of the cloud's effective size.
_KEPT = 0.4
_MOST_STAGES = 16
_MOVES = 4
_ACCEPTANCE = 0.3


@dataclass(frozen=True, eq=False)
class Cloud:
    """Equally likely points, given `pieces`. `on_move` is called at each move, and may raise to interrupt."""

    space: Space
    points: Floats
    random: np.random.Generator
    on_move: Callable[[], None]
    pieces: tuple[Piece, ...] = ()
    stride: float = 0.8

    @classmethod
    def of_prior(cls, space: Space, size: int, on_move: Callable[[], None]) -> Self:
        random = np.random.default_rng(0)
        return cls(space, random.standard_normal((size, space.size)), random, on_move)

    @property
    def draws(self) -> Draws:
        return Draws(self.space, self.points)

    def given(self, piece: Piece) -> Self:
        cloud = self
        share = 0.0
        for stage in range(_MOST_STAGES):
            piece.focus(cloud.draws)
            costs = piece.cost(cloud.draws)
            step = 1 - share if stage == _MOST_STAGES - 1 else _longest_step(costs, 1 - share)
            share += step
            weights = _weights(costs, step)
            spokes = (np.arange(weights.size) + self.random.random()) / weights.size
            chosen = np.minimum(np.searchsorted(np.cumsum(weights), spokes), weights.size - 1)
            # A piece that changes little needs little stirring, which keeps many readings affordable.
            moves = math.ceil(_MOVES * min((1 - _effective_share(weights)) / (1 - _KEPT), 1.0))
            cloud = replace(cloud, points=cloud.points[chosen]).moved(moves, piece, share)
            if share >= 1 - 1e-12:
                break
        return replace(cloud, pieces=(*self.pieces, piece))

    def moved(self, moves: int, newest: Piece | None = None, share: float = 1.0) -> Self:
        """After some Metropolis moves. `newest` is evidence that counts by `share` so far."""
        points = self.points.copy()
        stride = self.stride
        centre = points.mean(axis=0)
        root = np.linalg.cholesky(np.cov(points.T) + 1e-6 * np.eye(centre.size))
        whitened = np.linalg.solve(root, (points - centre).T).T

        def energies(points: Floats, whitened: Floats) -> Floats:
            draws = Draws(self.space, points)
            total: Floats = ((points**2).sum(axis=1) - (whitened**2).sum(axis=1)) / 2
            total += sum(piece.cost(draws) for piece in self.pieces)
            return total + share * newest.cost(draws) if newest else total

        for piece in self.pieces:
            piece.focus(self.draws)
        current = energies(points, whitened)
        for _ in range(moves):
            self.on_move()
            stepped = math.sqrt(1 - stride**2) * whitened + stride * self.random.standard_normal(points.shape)
            tried = centre + stepped @ root.T
            proposed = energies(tried, stepped)
            taken = proposed - current < self.random.exponential(size=current.size)
            points[taken] = tried[taken]
            whitened[taken] = stepped[taken]
            current[taken] = proposed[taken]
            stride = min(stride * math.exp(2 * (taken.mean() - _ACCEPTANCE)), 1.0)
        return replace(self, points=points, stride=stride)


def _weights(costs: Floats, step: float) -> Floats:
    weights: Floats = np.exp(-step * (costs - costs.min()))
    weights /= weights.sum()
    return weights


def _effective_share(weights: Floats) -> float:
    return float(1 / (weights @ weights) / weights.size)


def _longest_step(costs: Floats, most: float) -> float:
    step = most
    while _effective_share(_weights(costs, step)) < _KEPT:
        step *= 0.8
    return step
