"""Schedule rows and conditions as the kernels take them."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..model.operating.conditions import Condition
from ..model.operating.control import LOOPS
from ..model.operating.plan import Plan
from ..model.plant.parts import UnitPart
from ..model.quantities.concentration import Densities, Floats
from ..solver import arrays
from ..solver.arrays import Records, Rows
from ..solver.trends import WATCHED_NAMES

SERVICES = {"in": arrays.IN_SERVICE, "out": arrays.OUT_OF_SERVICE, "drain": arrays.DRAINING}


def make_watches(conditions: Sequence[Condition], densities: Densities) -> Records:
    watches = np.zeros(len(conditions), arrays.WATCH)
    for index, condition in enumerate(conditions):
        threshold = condition.threshold(densities) / (densities.solids if condition.trend == "inventory" else 1)
        sign = 1 if ">" in condition.comparison else -1
        strict = "=" not in condition.comparison
        watches[index] = (WATCHED_NAMES.index(condition.trend), sign, strict, threshold, False)
    return watches


def make_rows(plan: Plan, densities: Densities, running_from_start: bool = False, part: UnitPart | None = None) -> Rows:
    """In a vessel that is already running, the first row has nothing to wait for or to ramp from."""
    column = plan.columns
    count = len(plan)
    at = column["at"].copy()
    ramp = np.nan_to_num(column["ramp"])
    if running_from_start:
        at[0] = ramp[0] = 0.0
    values = np.full((count, arrays.CHANNELS), np.nan)
    for key, channel in arrays.CHANNEL_OF.items():
        values[:, channel] = np.fmax(values[:, channel], column[key])
    feed_held = np.full(count, -1, np.int8)
    for held, key in enumerate(arrays.FEED_KEYS):
        feed_held[plan.names(key)] = held
    modes = np.empty((count, len(LOOPS)), np.int8)
    for index, (name, output) in enumerate(LOOPS.items()):
        # Setting a loop's output by hand puts the loop in manual; the first row only gives it a start.
        by_hand = plan.sets(output) & (np.arange(count) > 0)
        modes[:, index] = np.where(plan.names(f"{name}_mode"), column[f"{name}_mode"], np.where(by_hand, 0, -1))
    conditions = np.zeros(count, arrays.WATCH)
    conditions[list(plan.conditions)] = make_watches(list(plan.conditions.values()), densities)
    repeating = plan.names("repeat_every")
    timers = np.flatnonzero(repeating)

    def first_from(chosen: np.ndarray, none: int) -> arrays.Indices:
        rows = np.flatnonzero(chosen)
        return np.append(rows, none)[np.searchsorted(rows, np.arange(count + 1))].astype(np.int64)

    return Rows(
        at=at,
        in_sequence=first_from(~repeating, count),
        due=first_from(~repeating & ~np.isnan(at), -1),
        ramp=ramp,
        values=values,
        bases=_bases(plan, part),
        shares=_by_row(count, part.shares if part else {}, np.nan),
        services=_by_row(
            count, {row: SERVICES[each] for row, each in part.services.items()} if part else {}, -1
        ).astype(np.int8),
        feed_held=feed_held,
        modes=modes,
        conditions=conditions,
        timers=timers.astype(np.int64),
        timer_every=column["repeat_every"][timers],
        timer_until=np.nan_to_num(column["repeat_until"][timers], nan=np.inf),
    )


def _by_row(count: int, changes: Mapping[int, float], otherwise: float) -> Floats:
    values = np.full(count, otherwise, dtype=float)
    values[list(changes)] = list(changes.values())
    return values


def _bases(plan: Plan, part: UnitPart | None) -> NDArray[np.int8]:
    bases = np.full((len(plan), arrays.CHANNELS), arrays.SHARED, np.int8)
    if part:
        bases[part.own, arrays.UNDERFLOW] = bases[part.own, arrays.RECIRCULATION] = arrays.OWN
        bases[0, arrays.UNDERFLOW] = arrays.OWN if part.starts_own_pump else arrays.SHARED
    bases[plan.names("return_ratio"), arrays.UNDERFLOW] = arrays.RATIO
    return bases
