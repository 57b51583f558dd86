"""The scenario's control loops as the kernels take them, with defaults scaled to the vessel."""

import math

import numpy as np

from ..language import gettext
from ..model.duty import Duty
from ..model.errors import InputError
from ..model.operating.control import LOOPS, FlocculantLoop, PumpLoop
from ..model.operating.operation import round_interval
from ..model.operating.plan import to_si
from ..model.scenario import Scenario
from ..model.shape import Shape
from ..solver import arrays
from ..solver.arrays import Records
from ..solver.trends import WATCHED_NAMES

MOST_TICKS = 2_000_000

_TICKS_PER_TURNOVER = 60
# The default gain, and the integral time in turnovers of the bed. A level integrates, so it needs the longer time.
_TUNING = {
    ("pump", "underflow_concentration"): (3.0, 1.5),
    ("pump", "bed_level"): (1.5, 4.0),
    ("pump", "bed_pressure"): (1.0, 4.0),
    ("flocculant", "bed_level"): (2.0, 4.0),
    ("flocculant", "interface_level"): (1.0, 4.0),
}


def _bed_volume(shape: Shape, depth: float = math.inf) -> float:
    """Of a usual bed, or of one of this depth if that is thinner."""
    return float(shape.volume_below(np.array([min(depth, 0.6 * (shape.feed_height or shape.height))]))[0])


def turnover_time(scenario: Scenario) -> float:
    """How long the normal pump rate takes to draw off a usual bed: the time scale of the vessel's response."""
    underflow = scenario.normal_underflow
    return _bed_volume(scenario.vessel.shape) / underflow if underflow else scenario.operation.duration / 20


def tick_of(scenario: Scenario) -> float:
    """Zero without loops."""
    if not scenario.control.loops():
        return 0.0
    tick = float(scenario.control.tick or round_interval(turnover_time(scenario) / _TICKS_PER_TURNOVER))
    if (ticks := scenario.operation.duration / tick) > MOST_TICKS:
        cause = gettext(
            "The loops would act {count} times; the limit is {most}. Use a longer tick.",
            count=f"{ticks:,.0f}",
            most=f"{MOST_TICKS:,}",
        )
        raise InputError.at(("control", "tick"), cause)
    return tick


def make_loops(scenario: Scenario) -> Records:
    """One record for each of LOOPS; one that the scenario lacks stays in manual."""
    records = np.zeros(len(LOOPS), arrays.LOOP)
    records["channel"] = arrays.LOOP_OUTPUTS
    records["setpoint_channel"] = arrays.LOOP_SETPOINTS
    for index, name in enumerate(LOOPS):
        if loop := scenario.control.loops().get(name):
            for key, value in _settings(scenario, name, loop).items():
                records[key][index] = value
    return records


def _settings(scenario: Scenario, name: str, loop: PumpLoop | FlocculantLoop) -> dict[str, float]:
    material = scenario.material
    plan = scenario.plan
    curve = scenario.material.dose_curve
    if name == "pump":
        normal = scenario.normal_underflow
        pump = scenario.equipment.pump
        least = 0.1 * normal if pump.minimum is None else float(pump.minimum)
        most = max(2 * normal, least) if pump.maximum is None else float(pump.maximum)
    else:
        # Past the optimum more flocculant settles worse, and the loop would run away.
        normal = curve.normal or curve.doses[1]
        least = 0.0
        most = curve.optimum
    given = [
        None if bound is None else to_si(bound, material, scenario.vessel.shape)
        for bound in (loop.minimum, loop.maximum)
    ]
    most = max(most, given[0] or 0.0) if given[1] is None else given[1]
    least = min(least, most) if given[0] is None else given[0]
    if least > most:
        raise InputError.at(("control", name, "minimum"), gettext("The minimum is above the maximum."))
    gain, turnovers = _TUNING[name, loop.measure]
    if name == "pump" and loop.measure == "bed_level":
        # The pump moves a thin bed by a far larger share of its depth, and sooner.
        shape = scenario.vessel.shape
        share = _bed_volume(shape, to_si(loop.setpoint, material, shape)) / _bed_volume(shape)
        gain = gain * share
        turnovers = turnovers * max(share, 0.25)
    solids = plan.first_positive("feed_solids")
    solids = solids or (plan.first_positive("feed_flow") or 0) * (plan.first_positive("feed_concentration") or 0)
    solids = Duty.of_first_row(scenario).feed_solids if scenario.basin else solids
    return {
        "present": 1,
        "auto": loop.mode == "auto",
        "trend": WATCHED_NAMES.index(loop.measure),
        "gain": normal * (gain if loop.gain is None else loop.gain),
        "integral_time": loop.integral_time or turnovers * turnover_time(scenario),
        "minimum": least,
        "maximum": most,
        "rate_limit": loop.rate_limit or math.inf,
        "feed_forward": normal / solids if isinstance(loop, PumpLoop) and loop.feed_forward and solids else 0.0,
    }
