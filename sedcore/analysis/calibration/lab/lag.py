"""The slow start of a cylinder test, while its flocs form."""

import numpy as np

from ....model.quantities.concentration import Floats
from .cylinder import CylinderTest

USUAL_SPREAD = 0.5
# A start that is slow by less than this share of the column's height is put down to the reading.
LEAST_SHORTFALL = 0.006


def settling_time(times: Floats, lag: float, spread: float = USUAL_SPREAD) -> Floats:
    """The times in which formed flocs would have settled as far. In the end they are `lag` behind the clock.

    The share of the full velocity rises as a gamma distribution with mean `lag` and deviation `spread`·`lag`: at once
    for a small spread, and as 1 − exp(−t/lag) for 1. In a closed vessel such a factor only changes the clock.
    """
    from scipy.special import gammainc

    if not lag:
        return times
    shape = spread**-2
    scaled = times * shape / lag
    elapsed = times * gammainc(shape, scaled) - lag * gammainc(shape + 1, scaled)
    return np.maximum.accumulate(np.maximum(elapsed, 0.0))


def apparent_lag(test: CylinderTest) -> float:
    """Roughly, in s, from the readings alone. It is 0 unless the interface speeds up, which it otherwise never does."""
    later = test.times > 0
    times = test.times[later]
    fall = test.start_height - test.heights[later]
    speeds = np.where(fall > 0.1 * fall.max(), fall / times, 0.0)
    fastest = int(np.argmax(speeds))
    shortfall = (speeds[fastest] * times[:fastest] - fall[:fastest]).max(initial=0.0)
    if shortfall < LEAST_SHORTFALL * test.start_height:
        return 0.0
    earlier = int(np.argmin(np.abs(fall[:fastest] - fall[fastest] / 2)))
    pace = (times[fastest] - times[earlier]) / max(fall[fastest] - fall[earlier], shortfall)
    return float(max(times[earlier] - fall[earlier] * pace, shortfall / speeds[fastest]))


def initial_rate(test: CylinderTest) -> float:
    """The interface's speed from the end of any lag until it has made half of its fall, in m/s."""
    fall = test.start_height - test.heights
    halfway = int(np.argmax((fall >= fall.max() / 2) & (test.times > 0)))
    return float(fall[halfway] / max(test.times[halfway] - apparent_lag(test), 0.1 * test.times[halfway]))
