"""Example files, made by the model itself with seeded noise and faults. None is a measurement.

Run this file to write the examples that ship with Sedcore.
"""

import datetime as dt
from collections.abc import Callable, Sequence

import numpy as np

from sedcore import preset, simulate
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


def _dose_tests_csv() -> str:
    doses = (("5 g/t", 0.45), ("10 g/t", 0.75), ("20 g/t", 1.0), ("40 g/t", 0.85))
    return cylinder_tests_csv([*(("220 g/L", *dose) for dose in doses), ("110 g/L", "20 g/t", 1.0)])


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


EXAMPLES: dict[str, Callable[[], str]] = {
    "synthetic-cylinder-tests.csv": cylinder_tests_csv,
    "synthetic-dose-tests.csv": _dose_tests_csv,
    "synthetic-historian.csv": historian_csv,
}


if __name__ == "__main__":
    for name, make in EXAMPLES.items():
        (FOLDER / name).write_text(make(), encoding="utf-8")
