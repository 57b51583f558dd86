"""The reports of a run. A copy shares those that are made, so copying costs the same early and late."""

from typing import Self

import numpy as np

from ..model.quantities.concentration import Floats
from ..solver import arrays
from ..solver.arrays import Reports
from ..solver.trends import TRENDS


def make_reports(times: Floats, nodes: int) -> Reports:
    """Not cleared, since the kernels fill each report before anything reads it."""
    count = times.size
    return Reports(
        times=times,
        profiles=np.empty((count, nodes)),
        trends=np.empty((count, TRENDS)),
        flows=np.empty(count, arrays.FLOWS),
        totals=np.empty((count, len(arrays.TOTAL_NAMES))),
        outlet_factors=np.empty(count),
    )


def joined(*parts: Reports) -> Reports:
    return parts[0] if len(parts) == 1 else Reports(*map(np.concatenate, zip(*parts, strict=True)))


class History:
    """The kernels fill `room`. Its first `inherited` reports stay empty; they are in `earlier`."""

    def __init__(self, times: Floats, nodes: int, earlier: tuple[Reports, ...] = ()) -> None:
        self.room = make_reports(times, nodes)
        self._earlier = earlier
        self._inherited = sum(part.times.size for part in earlier)

    def parts(self, count: int) -> tuple[Reports, ...]:
        """The first `count` reports."""
        return (*self._earlier, Reports(*(values[self._inherited : count] for values in self.room)))

    def copy(self, count: int) -> Self:
        """With the first `count` reports, which must never be written again."""
        return type(self)(self.room.times, self.room.profiles.shape[1], self.parts(count) if count else ())
