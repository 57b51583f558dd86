"""Where a run takes its pump out of its range, or its slurry off the table of yield stresses."""

from collections.abc import Iterator

import numpy as np

from ..model.equipment.section import PUMP_RANGE_KEYS
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from .notices import Extrapolated, Notice, PumpAtRangeEnd


def range_crossings(scenario: Scenario, rates: Floats, times: Floats) -> dict[str, float]:
    """When the pump is first set outside each end of its range. `times` is nan for a rate that was never set."""
    outside = {key: times[scenario.equipment.pump.is_outside(key, rates) & ~np.isnan(times)] for key in PUMP_RANGE_KEYS}
    return {key: float(moments.min()) for key, moments in outside.items() if moments.size}


def equipment_notices(scenario: Scenario, series: dict[str, Floats]) -> Iterator[Notice]:
    times = series["time_s"]
    run_time = float(times[-1])
    pump = scenario.equipment.pump
    for is_greatest, end in ((False, pump.minimum), (True, pump.maximum)):
        if end and scenario.control.pump:
            for first in np.flatnonzero(np.isclose(series["underflow_m3_s"][1:], end, rtol=1e-5, atol=0))[:1]:
                time = float(times[first + 1])
                yield PumpAtRangeEnd(is_greatest=is_greatest, flow=end.typed, time=time, run_time=run_time)
    if curve := scenario.yield_curve:
        for is_thicker in (False, True):
            for first in np.flatnonzero(curve.is_past(series["underflow_concentration"], is_thicker))[:1]:
                yield Extrapolated(is_thicker=is_thicker, time=float(times[first]), run_time=run_time)
