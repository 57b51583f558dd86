"""How well a run of the shift serves the goal, and by how much it keeps to what it must.

A margin is a share of its limit, or of the vessel's height, and is negative if the limit is broken.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ...model.duty import Duty
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.trends import LIMITS, PLANT_LIMITS
from ...simulation.error_estimate import clear_depth
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ..runs.judgement import judge_run, tank_criteria
from ..runs.worth import Usage

Goal = Literal["water", "cost", "pumping"]

# What still counts as no worse: shares of the solids held, and of the height.
SAME_SOLIDS = 0.002
SAME_LEVEL = 0.005
# Of the height. A search stays so far under a level's limit, since a level flickers by a cell between reports.
_STANDOFF = 0.005
# A clarifier's sludge grows and is wasted meanwhile.
SAME_SLUDGE = 0.02
# No plan pumps a bed down to less than this share of its level.
_LEAST_BED = 0.25
# An influent is back to normal under this multiple of the first.
_STORM = 1.05
# Losing a hundredth of the feed outweighs any gain.
_LOSS_PENALTY = 100.0


@dataclass(frozen=True)
class Scoring:
    """`broken` are the limits that are broken at the start. They need only hold at the end.

    `outlasted` is for a basin whose storm outlasts the plan. Its clarifiers cannot be as they were, and need only
    have stopped filling. They never hold more than with nothing done.
    """

    goal: Goal
    scale: float
    broken: frozenset[str]
    outlasted: bool
    # Of doing nothing: the most that it holds, in kg, and whether it stops thickening.
    most_held: float
    fails: bool

    @classmethod
    def of(cls, unplanned: Result, goal: Goal) -> Self:
        scenario = unplanned.scenario
        usage = Usage.of(unplanned)
        normal = sum(tank.normal_underflow for tank in scenario.tanks)
        scales = {"water": 1.0, "pumping": normal, "cost": sum(map(abs, usage.gains(scenario.prices).values()))}
        broken = frozenset(key for key, time in judge_run(unplanned).breaches.items() if time == 0)
        outlasted = bool(scenario.basin) and any(
            tank.series["influent_m3_s"][tank.times.size // 2 :].max()
            > _STORM * Duty.of_first_row(tank.scenario).influent
            for tank in unplanned.tanks
        )
        return cls(
            goal,
            scales[goal] or 1.0,
            broken,
            outlasted,
            float(unplanned.series["inventory_kg"].max()),
            bool(judge_run(unplanned).failings),
        )

    def score(self, run: Result) -> float:
        """Higher is better. Solids over the weir are never a way to it, unless they have a price."""
        usage = Usage.of(run)
        series = run.series
        prices = run.scenario.prices
        lost = _LOSS_PENALTY * float(series["overflowed_kg"][-1] / (series["fed_kg"][-1] + series["inventory_kg"][0]))
        lost *= SOLIDS_OVERFLOW in run.record.milestones
        if self.goal == "cost":
            gains = usage.gains(prices)
            return (sum(gains.values()) - gains.get("not_treated", 0.0)) / self.scale - lost * (not prices.solids_lost)
        if self.goal == "pumping":
            return -usage.pumping / self.scale - lost
        return water_per_solids(run) - lost

    def margins(self, run: Result, aiming: bool = True) -> Floats:
        """A search that is `aiming` is held to a little more than is accepted, for the error of its grid."""
        found = [margin for tank in run.tanks for margin in self._tank_margins(tank, run.scenario, aiming)]
        found += [
            self._limit_margin(run, key) for key in run.scenario.limit_conditions if run.units and key in PLANT_LIMITS
        ]
        return np.clip(
            [*found, *self._end_margins(run, 0.0 if aiming else SAME_SOLIDS), -float(bool(run.record.stop)) or 1.0],
            -10.0,
            1.0,
        )

    def accepts(self, run: Result) -> bool:
        """The solver also sees what passes a limit between two reports."""
        judged = judge_run(run)
        return (
            self.margins(run, aiming=False).min() >= 0
            and judged.breaches.keys() <= self.broken
            and (self.fails or not judged.failings)
        )

    def is_no_worse_off(self, run: Result) -> bool:
        return min(self._end_margins(run, SAME_SOLIDS)) >= 0

    def _tank_margins(self, tank: Result, plant: Scenario, aiming: bool) -> Iterator[float]:
        height = float(tank.heights[-1])
        if not plant.basin and plant.material.compression and not self.fails:
            beds = self._judged(tank, "", "bed_level_m")
            yield float(beds.min() - _LEAST_BED * beds[0]) / height if beds.size and beds[0] else 1.0
        for key in tank_criteria(tank.scenario, plant):
            if key == BED_AT_FEED:
                feed = int(np.abs(tank.heights - (tank.scenario.vessel.shape.feed_height or height)).argmin())
                yield float(tank.heights[feed - 1] - self._judged(tank, key, "bed_level_m").max(initial=0.0)) / height
            elif key == SOLIDS_OVERFLOW:
                yield self._clear_margin(tank)
            else:
                yield self._limit_margin(tank, key, _STANDOFF * height * aiming)

    def _clear_margin(self, tank: Result) -> float:
        if SOLIDS_OVERFLOW in self.broken:
            return clear_depth(tank, slice(-1, None)) / float(tank.heights[-1]) - 1e-6
        if SOLIDS_OVERFLOW in tank.record.milestones:
            return -1e-3 - float(tank.series["overflowed_kg"][-1] / tank.series["inventory_kg"].max())
        return clear_depth(tank) / float(tank.heights[-1])

    def _judged(self, run: Result, key: str, column: str) -> Floats:
        counts = run.series.get("in_service", np.ones(run.times.size)) > 0
        counts[:-1] &= key not in self.broken
        return run.series[column][counts]

    def _limit_margin(self, run: Result, key: str, standoff: float = 0.0) -> float:
        limit = LIMITS[key]
        column = limit.trend.column
        if column not in run.series:
            return 1.0
        is_pump = limit.trend.name == "underflow"
        values = self._judged(run, key, "return_flow_m3_s" if is_pump and run.scenario.basin else column)
        threshold = run.scenario.limit_conditions[key].threshold(run.scenario.material.densities)
        if limit.is_upper and column.endswith("_level_m"):
            threshold -= min(standoff, max(threshold - run.series[column][0], 0.0) / 2)
        # A stopped pump is inside its range, and one that is set to an end of it is too.
        values = values[values > 0] if is_pump else values[~np.isnan(values)]
        excess = (values - threshold) / (threshold or 1.0) * (1 if limit.is_upper else -1)
        return 1e-6 * is_pump - float(excess.max(initial=-1.0))

    def _end_margins(self, run: Result, same_solids: float) -> Iterator[float]:
        """Of the units that are in service at the end, together. What the others gained counts against them."""
        tanks = [tank for tank in run.tanks if tank.series.get("in_service", [1])[-1]] or run.tanks
        held = np.sum([tank.series["inventory_kg"] for tank in tanks], axis=0)
        # The loop swings for hours after a storm, so a rise that stays under the storm's own peak is not filling.
        before = held[held.size // 2 : held.size - held.size // 12].max() if self.outlasted else held[0]
        idle = [tank.series["inventory_kg"] for tank in run.tanks if not any(tank is each for each in tanks)]
        parked = 0.0 if self.outlasted else sum(max(each[-1] - each[0], 0.0) for each in idle)
        same = SAME_SLUDGE if run.scenario.basin else same_solids
        yield same + float(1 - (held[-1] + parked) / (before or 1e-300))
        if run.scenario.basin:
            yield SAME_SLUDGE + float(1 - run.series["inventory_kg"].max() / (self.most_held or 1e-300))
        else:
            rises = [np.diff(tank.series["bed_level_m"][[0, -1]]) / tank.heights[-1] for tank in tanks]
            yield SAME_LEVEL - float(np.mean(rises))


def water_per_solids(run: Result) -> float:
    """The volume of water recovered, less any make-up, for each volume of solids that leaves."""
    series = run.series
    left = float(series["discharged_kg"][-1] + series["overflowed_kg"][-1]) / run.scenario.material.solids_density
    return float(series["water_recovered_m3"][-1] - series["make_up_water_m3"][-1]) / left if left > 0 else 0.0
