"""The search for settings. It runs on a coarse grid, which is then corrected by what finer ones make of its answer.

SciPy's SLSQP finds the settings. They are rounded as they will be printed, and only those that pass on two finer grids
are offered.
"""

import itertools
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...model.quantities.concentration import Floats
from ...simulation.parallel import engine_at
from ...simulation.resolution import Resolution, default_ladder, resolution_with
from ...simulation.result import Result
from ...simulation.simulation import run_at, simulate
from ..steady.safe_side import Side, printable
from .scoring import Scoring
from .shift import FEED_RATES, Lever, Shift

_TRIAL_TOLERANCE = 3e-4
# Of the constant settings that are tried first.
_PUMP_RATES = 14
_DOSES = 3
# Of a normal rate. The solver's own steps make a smaller difference noisy.
_DIFFERENCE = 0.004
_MOST_ITERATIONS = 20
_MOST_CORRECTIONS = 4
_ROOM = 2e-4
_FINE_RUNG = 2
_MOST_HALVINGS = 6
# As a share of the score.
_WORTH_HALVING = 1e-3


class Trial(NamedTuple):
    score: float
    margins: Floats


class Checked(NamedTuple):
    """Settings that print as they are, and their run, which keeps its limits on a finer grid too."""

    settings: Floats
    result: Result
    score: float


class _Found(Exception):
    pass


class Search:
    """For one share of the feed. Settings are in SI; the optimiser sees them as multiples of the normal ones.

    With `steps` 1, each lever has one setting for the whole shift.
    """

    def __init__(self, shift: Shift, scoring: Scoring, tick: Callable[[], None]) -> None:
        self.shift = shift
        self.scoring = scoring
        self.feed_share = 1.0
        self._tick = tick
        levers = shift.levers
        self._normal, self._most = (
            np.array([getattr(lever, key) for lever in levers]).reshape(-1, 1) for key in ("normal", "most")
        )
        rows = shift.rows(self._full(self._normal), every_step=True)
        self._template = shift.scenario.replace({"operation.schedule": [row for row, _ in rows]})
        self._steps = [np.array([steps.get(lever.key, -1) for _, steps in rows]) for lever in levers]
        cells = default_ladder(shift.scenario.material)[0].coarser().cells
        self._start = engine_at(self._template, Resolution(cells, _TRIAL_TOLERANCE))
        self._trials: dict[tuple[float, bytes], Trial] = {}
        # How far the coarse grid's margins lie above the fine ones'.
        self._bias: Floats | float = 0.0

    @property
    def _levers(self) -> list[Lever]:
        """With their least settings at this share of the feed."""
        return [each._replace(least=max(each.least, each.customary * self.feed_share)) for each in self.shift.levers]

    @property
    def _least(self) -> Floats:
        return np.array([lever.least for lever in self._levers]).reshape(-1, 1)

    def _full(self, settings: Floats) -> Floats:
        return np.broadcast_to(settings, (len(self.shift.levers), len(self.shift.times))).copy()

    def _trial(self, settings: Floats) -> Trial:
        settings = self._full(settings)
        key = (self.feed_share, settings.tobytes())
        if key not in self._trials:
            self._tick()
            plan = self._template.plan.columns
            columns = {name: plan[name] * self.feed_share for name in FEED_RATES if self.feed_share != 1}
            for lever, values, steps in zip(self.shift.levers, settings, self._steps, strict=True):
                columns[lever.key] = np.where(steps >= 0, values[steps], plan[lever.key])
            run = self._start.copy().set_schedule(**columns).advance().result()
            self._trials[key] = Trial(self.scoring.score(run), self.scoring.margins(run))
        return self._trials[key]

    def _margins(self, settings: Floats) -> Floats:
        return self._trial(settings).margins - self._bias

    def works(self, settings: Floats) -> bool:
        return bool(self._margins(settings).min() >= 0)

    def _merit(self, settings: Floats) -> tuple[float, float]:
        return float(np.minimum(self._margins(settings), 0.0).sum()), self._trial(settings).score

    def best_constant(self) -> Floats:
        """Of a grid of them; the one that comes nearest if none works."""
        axes = [
            np.unique(
                np.clip(
                    [0.0, lever.normal, *np.geomspace(lever.most / 10, lever.most, _PUMP_RATES)],
                    lever.least,
                    lever.most,
                )
            )
            if lever.loop == "pump"
            else np.linspace(lever.most, lever.least, _DOSES, endpoint=False)
            for lever in self._levers
        ]
        points: list[Floats] = [np.array(point).reshape(-1, 1) for point in itertools.product(*axes)]
        return max(points, key=self._merit)

    def workable(self, start: Floats, steps: int) -> Floats:
        """Settings that work, or else come nearest: it raises the least margin until none is negative."""
        start = np.broadcast_to(start, (start.shape[0], steps))
        if self.works(start) or not start.size:
            return start
        seen = [start]

        def margins(point: Floats) -> Floats:
            seen.append(self._settings(point[:-1], steps))
            if self.works(seen[-1]):
                raise _Found
            return np.asarray(self._margins(seen[-1]) - point[-1])

        with suppress(_Found):
            self._minimise(lambda point: -point[-1], margins, start, (self._margins(start).min(),))
        return max(seen, key=self._merit)

    def improved(self, start: Floats, steps: int) -> Floats:
        seen = [self.workable(start, steps)]
        if not self.works(seen[0]) or not start.size:
            return seen[0]

        def loss(point: Floats) -> float:
            seen.append(self._settings(point, steps))
            return -self._trial(seen[-1]).score

        self._minimise(loss, lambda point: self._margins(self._settings(point, steps)) - _ROOM, seen[0])
        return max(seen, key=self._merit)

    def _settings(self, point: Floats, steps: int) -> Floats:
        return np.asarray(np.clip(point.reshape(-1, steps) * self._normal, self._least, self._most))

    def _minimise(
        self,
        loss: Callable[[Floats], float],
        margins: Callable[[Floats], Floats],
        start: Floats,
        more: tuple[float, ...] = (),
    ) -> None:
        """`more` are the first values of further unknowns, which have no bounds."""
        from scipy.optimize import minimize  # slow to import

        ends = (np.broadcast_to(end / self._normal, start.shape).ravel().tolist() for end in (self._least, self._most))
        minimize(
            loss,
            np.append(start / self._normal, more),
            method="SLSQP",
            bounds=[*zip(*ends, strict=True), *[(None, None)] * len(more)],
            constraints={"type": "ineq", "fun": margins},
            options={"maxiter": _MOST_ITERATIONS, "eps": _DIFFERENCE, "ftol": 2e-5},
        )

    def _rounded(self, settings: Floats) -> Floats:
        """The best of the neighbours that print exactly. The pump's steps go up one by one, since that empties."""

        def to(side: Side) -> Floats:
            return np.array(
                [
                    [_printable_within(self.shift, lever, value, side) for value in values]
                    for lever, values in zip(self._levers, settings.tolist(), strict=True)
                ]
            ).reshape(settings.shape)

        down, up = to("down"), to("up")
        steps = np.arange(settings.shape[1])
        mixed = [np.where((steps < count) == early, up, down) for count in steps[1:] for early in (True, False)]
        neighbours: list[Floats] = [up, down, *mixed]
        return max(neighbours, key=self._merit)

    def checked(self, start: Floats, steps: int) -> Checked | None:
        """The best that is found from `start` and that holds on finer grids."""
        best = refused = None
        self._bias = 0.0
        settings = start
        for attempt in range(_MOST_CORRECTIONS):
            settings = self._rounded(self.improved(settings, steps))
            if not self.works(settings) and attempt:
                break
            runs = self._fine_runs(settings)
            bias = self._trial(settings).margins - np.min([self.scoring.margins(run) for run in runs], axis=0)
            if found := self._accepted(settings, runs):
                best = max(best or found, found, key=lambda each: each.score)
                if attempt:
                    break
            else:
                refused = self._full(settings)
            self._bias = np.maximum(bias, self._bias) + 3**attempt * _ROOM if attempt else bias
        self._bias = 0.0
        best = best or self._safest()
        return self._nearer(best, refused) if best and refused is not None else best

    def _accepted(self, settings: Floats, runs: list[Result]) -> Checked | None:
        holds = all(map(self.scoring.accepts, runs))
        return Checked(self._full(settings), runs[0], self.scoring.score(runs[0])) if holds else None

    def _safest(self) -> Checked | None:
        """The trial with most room. A level moves in jumps, which can mislead every correction."""
        room = {key: each.margins.min() for (share, key), each in self._trials.items() if share == self.feed_share}
        key = max(room, key=room.__getitem__)
        if room[key] < 0:
            return None
        settings = self._rounded(np.frombuffer(key).reshape(len(self.shift.levers), len(self.shift.times)))
        return self._accepted(settings, self._fine_runs(settings))

    def _nearer(self, best: Checked, refused: Floats) -> Checked:
        """Halves the way to better settings that the finer grids refused."""
        for _ in range(_MOST_HALVINGS):
            score = self._trial(best.settings).score
            if self._trial(refused).score - score < _WORTH_HALVING * abs(score):
                break
            middle = self._rounded((best.settings + refused) / 2)
            found = self._accepted(middle, self._fine_runs(middle))
            best, refused = (found, refused) if found and found.score > best.score else (best, middle)
        return best

    def _fine_runs(self, settings: Floats) -> list[Result]:
        """The run that a user will get, and a finer one."""
        scenario = self.shift.with_settings(self._full(settings), self.feed_share)
        own = simulate(scenario, progress=lambda _: self._tick())
        rungs = default_ladder(scenario.material)
        fine = rungs[min(_FINE_RUNG, len(rungs) - 1)]
        if resolution_with(scenario, own.heights.size - 1).cells >= fine.cells:
            return [own]
        return [own, run_at(scenario, fine, lambda _: self._tick())]


def _printable_within(shift: Shift, lever: Lever, value: float, side: Side) -> float:
    least = printable(shift.display, lever.kind, lever.least, "up")
    most = printable(shift.display, lever.kind, lever.most, "down")
    return min(max(printable(shift.display, lever.kind, value, side), least), most)
