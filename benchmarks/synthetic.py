"""Example files, made by the model itself with seeded noise and faults. None is a measurement.

Run this file to write the examples that ship with Sedcore.
"""

import datetime as dt
from collections.abc import Callable, Sequence

import numpy as np

from sedcore import preset, simulate
from sedcore.analysis.calibration.lab.cylinder import CylinderTest
from sedcore.model.materials.material import Material
from sedcore.model.quantities.concentration import BY_WEIGHT, Floats
from sedcore.presets.examples import FOLDER

PLANT = "tailings-steady"
# What the example plant hides, for a replay to find.
SETTLING, STRENGTH, FEED_METER_BIAS = 0.8, 1.3, 1.03

_READING_TIMES = np.array([0, 10, 20, 30, 45, 60, 90, 120, 180, 240, 300, 420, 600, 900, 1200, 1800, 3600, 7200.0])
_FINE_CELLS = 1600


def cylinder_tests_csv(
    tests: Sequence[tuple[str, str, float]] = (("110 g/L", "", 1.0), ("220 g/L", "", 1.0), ("350 g/L", "", 1.0)),
    seed: int = 0,
) -> str:
    """Tests of the example tailings in a 350 mm column, read to 1 mm. Each has a concentration, dose and factor."""
    noise, columns = np.random.default_rng(seed), []
    for concentration, _, factor in tests:
        batch = {
            "material.settling.v0": f"{5 * factor} mm/s",
            "vessel": {"tank": {"diameter": "60 mm", "wall_height": "350 mm"}},
            "operation": {"duration": "2 h", "report_every": "5 s", "initial": concentration},
            "solver.cells": _FINE_CELLS,
        }
        result = simulate(preset(PLANT).replace(batch))
        heights = 1000 * np.interp(_READING_TIMES, result.times, result.series["interface_level_m"])
        columns.append(heights + noise.normal(0, 1, heights.size) * (_READING_TIMES > 0))
    headings = [f"Height {concentration} {dose}".strip() + " (mm)" for concentration, dose, _ in tests]
    lines = ["Synthetic cylinder tests made by Sedcore with solids of SG 2.7", ",".join(["Time (mm:ss)", *headings])]
    for time, *heights_now in zip(_READING_TIMES.astype(int).tolist(), *columns, strict=True):
        lines.append(",".join([f"{time // 60}:{time % 60:02}", *(f"{height:.1f}" for height in heights_now)]))
    return "\n".join(lines) + "\n"


def cylinder_test(
    material: Material, start: float, noise: np.random.Generator, lag: float = 0.0, sudden: bool = False
) -> CylinderTest:
    """In a 350 mm column, read to 1 mm. The velocity nears its full value exponentially, or with a `sudden` start."""
    batch = {
        "material": material,
        "vessel": {"tank": {"diameter": "60 mm", "wall_height": "350 mm"}},
        "operation": {"duration": "2 h", "report_every": "5 s", "initial": start},
        "solver.cells": _FINE_CELLS // 2,
    }
    result = simulate(preset(PLANT).replace(batch))
    times = _READING_TIMES
    lost = np.minimum(times, lag) if sudden or not lag else -lag * np.expm1(-times / lag)
    heights = np.interp(times - lost, result.times, result.series["interface_level_m"])
    heights += noise.normal(0, 1e-3, times.size) * (times > 0)
    return CylinderTest(f"{start:.3g}", times, heights, 0.35, start)


def _dose_tests_csv() -> str:
    doses = (("5 g/t", 0.45), ("10 g/t", 0.75), ("20 g/t", 1.0), ("40 g/t", 0.85))
    return cylinder_tests_csv([*(("220 g/L", *dose) for dose in doses), ("110 g/L", "20 g/t", 1.0)])


def _settling_rates_csv() -> str:
    """Four dilutions at three doses, each repeatable to 5 %."""
    noise = np.random.default_rng(0)
    material = preset(PLANT).material
    lines = [
        "Synthetic settling rates made by Sedcore with solids of SG 2.7",
        "Feed solids (%w/w),Flocculant (g/t),Settling rate (m/h)",
    ]
    for dose, factor in ((10, 0.75), (20, 1.0), (40, 0.85)):
        for per_cent in (8.0, 15.0, 22.0, 30.0):
            u = material.densities.to_fraction(per_cent, BY_WEIGHT)
            rate = 3600 * factor * material.flux(np.array(u)) / u * noise.lognormal(0, 0.05)
            lines.append(f"{per_cent:g},{dose},{rate:.1f}")
    return "\n".join(lines) + "\n"


def historian_csv(days: float = 7, minutes: int = 10, faults: bool = True, seed: int = 0) -> str:
    """The example thickener on a wandering feed, with noisy instruments and a feed meter that reads high."""
    noise, count = np.random.default_rng(seed), round(days * 1440 / minutes) + 1
    hours = np.arange(count) * minutes / 60

    def wander(period: float) -> Floats:
        knots = np.arange(0, hours[-1] + 2 * period, period)
        return np.asarray(np.interp(hours, knots, noise.uniform(-1, 1, knots.size)))

    feed, density = 2050 + 260 * wander(9), 30 + 1.2 * wander(5)
    pump = 860 + 70 * wander(14)
    trip = (hours >= 0.8 * hours[-1]) & (hours < 0.8 * hours[-1] + 1.5)
    pump[trip] = 0
    given = {"at": ("h", hours), "feed_flow": ("m3/h", feed), "underflow": ("m3/h", pump)}
    given["feed_concentration"] = (BY_WEIGHT, density)
    changes = {
        "material.settling.v0": f"{5 * SETTLING} mm/s",
        "material.compression.sigma0": f"{150 * STRENGTH} Pa",
        "operation.duration": f"{hours[-1]} h",
        "operation.report_every": f"{max(minutes, days / 14)} min",
        "operation.schedule": {key: {"unit": unit, "values": values} for key, (unit, values) in given.items()},
        "solver.cells": 300,
    }
    result = simulate(preset(PLANT).replace(changes))
    thick, bed = (
        np.interp(3600 * hours, result.times, result.series[key]) for key in ("underflow_concentration", "bed_level_m")
    )
    thick = result.scenario.material.densities.from_fraction(thick, BY_WEIGHT)
    readings = [(feed * FEED_METER_BIAS, 15, 0), (density, 0.15, 2), (pump, 5, 0), (thick, 0.15, 2), (bed, 0.03, 2)]
    cells = [
        [f"{value:.{digits}f}" for value in true + noise.normal(0, size, count)] for true, size, digits in readings
    ]
    if faults:
        hour = 60 // minutes
        for column, text, share, length in ((2, "I/O Timeout", 0.2, 1), (0, "Bad Input", 0.45, 2), (4, "", 0.62, 8)):
            first = int(share * count)
            span = range(first, min(first + length * hour, count))
            cells[column][span.start : span.stop] = [text or cells[column][first]] * len(span)
    start = dt.datetime(2026, 1, 13)
    stamps = (f"{start + dt.timedelta(minutes=minutes * index):%Y-%m-%d %H:%M}" for index in range(count))
    head = [
        "Synthetic historian export made by Sedcore from its example tailings thickener",
        "Timestamp,TH1.FEED_FLOW,TH1.FEED_DENSITY,TH1.UF_FLOW,TH1.UF_DENSITY,TH1.BED_LEVEL",
        ",m3/h,%w/w,m3/h,%w/w,m",
    ]
    return "\n".join([*head, *map(",".join, zip(stamps, *cells, strict=True))]) + "\n"


def plain_export(material: Material, solids: float, density: float, noise: np.random.Generator) -> str:
    """Four days of the example vessel, about this solids rate in m³/s and this underflow. The meters have no bias."""
    hours = np.arange(0, 96.1, 1 / 6)

    def wander(period: float) -> Floats:
        knots = np.arange(0, hours[-1] + 2 * period, period)
        return np.asarray(np.interp(hours, knots, noise.uniform(-1, 1, knots.size)))

    feed = 3600 * solids / 0.1 * (1 + 0.1 * wander(9))
    pump = 3600 * solids / density * (1 + 0.06 * wander(14))
    given = {"at": ("h", hours), "feed_flow": ("m3/h", feed), "underflow": ("m3/h", pump)}
    given["feed_concentration"] = ("%v/v", np.full(hours.size, 10.0))
    changes = {
        "material": material,
        "operation.duration": "96 h",
        "operation.report_every": "10 min",
        "operation.schedule": {key: {"unit": unit, "values": values} for key, (unit, values) in given.items()},
        "solver.cells": 300,
    }
    series = simulate(preset(PLANT).replace(changes)).series
    # The level's error has an offset and wanders, as a real sensor's does.
    bed = series["bed_level_m"] + noise.normal(0, 0.1) + 0.05 * wander(6) + noise.normal(0, 0.03, hours.size)
    thick = 100 * series["underflow_concentration"] + noise.normal(0, 0.15, hours.size)
    flows = [flow * noise.normal(1, 0.007, hours.size) for flow in (feed, pump)]
    rows = (",".join(f"{value:.4f}" for value in row) for row in zip(hours, *flows, thick, bed, strict=True))
    head = "Time (h),Feed flow (m3/h),Underflow (m3/h),Underflow density (%v/v),Bed level (m),Feed density (%v/v)"
    return "\n".join([head, *(f"{row},10" for row in rows)]) + "\n"


EXAMPLES: dict[str, Callable[[], str]] = {
    "synthetic-cylinder-tests.csv": cylinder_tests_csv,
    "synthetic-dose-tests.csv": _dose_tests_csv,
    "synthetic-settling-rates.csv": _settling_rates_csv,
    "synthetic-historian.csv": historian_csv,
}


if __name__ == "__main__":
    for name, make in EXAMPLES.items():
        (FOLDER / name).write_text(make(), encoding="utf-8")
