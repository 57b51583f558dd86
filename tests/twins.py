"""Plain NumPy versions of the compiled kernels, written from the formulas and sharing only the tables and grid."""

import numpy as np
from scipy.optimize import root


class Twin:
    def __init__(self, tables, grid, underflow, overflow=0.0, source=0.0, held=None):
        self.tables, self.grid, self.held = tables, grid, held
        faces = np.arange(grid.face_areas.size)
        self.flow = np.where(grid.has_feedwell & (faces > grid.feed_node), -overflow, underflow)
        self.source = source * (faces[:-1] == grid.feed_node)

    def _integral(self, slopes, start, end):
        """For each face, the integral from start to end of a function that is constant on each table interval."""
        low, high = self.tables.knots[:-1], self.tables.knots[1:]
        return (slopes * (np.clip(end[:, None], low, high) - np.clip(start[:, None], low, high))).sum(axis=1)

    def _sides(self, u):
        return np.append(u, self.held or 0.0), np.append(0.0, u)

    def _with_boundaries(self, flux, u, bulk):
        flux[0] = bulk * self.flow[0] * u[0]
        if self.held is None:
            flux[-1] = bulk * min(self.flow[-1], 0) * u[-1]
        return flux

    def convection(self, u, sides=None):
        """Engquist and Osher: f⁺(upper) + f⁻(lower)."""
        upper, lower = sides or self._sides(u)
        speed = self.flow[:, None] + self.grid.face_areas[:, None] * self.tables.slope
        flux = self._integral(np.maximum(speed, 0), 0 * upper, upper) + self._integral(
            np.minimum(speed, 0), 0 * lower, lower
        )
        return self._with_boundaries(flux, u, 1)

    def diffusion(self, u, sharpen=False):
        grid, (upper, lower) = self.grid, self._sides(u)
        conductance = (grid.face_areas / grid.spacings)[:, None] * self.tables.diffusion
        if sharpen:
            upwinding = np.abs(self.flow[:, None] + grid.face_areas[:, None] * self.tables.slope) / 2
            conductance = np.maximum(conductance - upwinding, 0)
        return self._with_boundaries(self._integral(conductance, lower, upper), u, 0)

    def box(self, u, rate_of_u, weight):
        """Takes half of the upstream cell's gain off each face that a hindered wave crosses one way."""
        grid, tables = self.grid, self.tables
        intervals = np.searchsorted(tables.knots, u, side="right") - 1
        flux = np.zeros(u.size + 1)
        for face in range(1, u.size):
            pair = intervals[face - 1 : face + 1]
            speeds = self.flow[face] + grid.face_areas[face] * tables.slope[pair]
            is_wave = speeds.prod() > 0 and np.ptp(tables.lines["stretch"][pair]) == 0
            upstream = face if speeds[0] > 0 else face - 1
            if is_wave and not tables.diffusion[pair].any() and upstream not in (0, grid.feed_node, u.size - 1):
                volume = min(grid.volumes[upstream] / 2, weight * np.abs(speeds).min())
                flux[face] = -np.sign(speeds[0]) * volume * rate_of_u[upstream]
        return flux

    def default_flux(self, u, known, weight, sharpen=True):
        return self.convection(u) + self.diffusion(u, sharpen) + sharpen * self.box(u, (u - known) / weight, weight)

    def rate(self, flux):
        return (np.diff(flux) + self.source) / self.grid.volumes

    def explicit(self, u, step):
        return u + step * self.rate(self.convection(u) + self.diffusion(u))

    def muscl(self, u, step, theta):
        jumps = np.diff(u)
        candidates = np.array([theta * jumps[:-1], (jumps[:-1] + jumps[1:]) / 2, theta * jumps[1:]])
        minmod = np.where(jumps[:-1] * jumps[1:] > 0, np.sign(jumps[1:]) * np.abs(candidates).min(axis=0), 0)
        half = np.pad(minmod, 1) / 2
        half[self.grid.feed_node] = 0
        sides = self._sides(u - half)[0], self._sides(u + half)[1]
        return u + step * self.rate(self.convection(u, sides) + self.diffusion(u))

    def _solve(self, known, weight, flux_of, guess):
        solution = root(lambda v: v - known - weight * np.diff(flux_of(v)) / self.grid.volumes, guess, tol=1e-13)
        assert np.abs(solution.fun).max() < 1e-11
        return solution.x

    def semi_implicit(self, u, step, guess):
        return self._solve(u + step * self.rate(self.convection(u)), step, self.diffusion, guess)

    def bdf2(self, u, previous, step, last_step, guess):
        """Variable-step BDF2 in its textbook form; backward Euler if there is no last step."""
        ratio = step / last_step if last_step else 0.0
        weight = step * (1 + ratio) / (1 + 2 * ratio)
        known = u + ratio**2 / (1 + 2 * ratio) * (u - previous) + weight * self.source / self.grid.volumes
        return self._solve(known, weight, lambda v: self.default_flux(v, known, weight), guess)

    def factor(self, k, before, after, flux, step, feed_factor):
        """Implicit upwind transport of k·u, as one linear system."""
        down, up = step * np.maximum(flux, 0), step * np.maximum(-flux, 0)
        matrix = (
            np.diag(self.grid.volumes * after + down[:-1] + up[1:]) - np.diag(down[1:-1], 1) - np.diag(up[1:-1], -1)
        )
        return np.linalg.solve(matrix, self.grid.volumes * before * k + step * self.source * feed_factor)
