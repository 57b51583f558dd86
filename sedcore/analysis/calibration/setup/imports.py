"""What the project's readers find in a site's files, as rows of a site."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ....language import gettext
from ....model.display import Display, Kind
from ....model.errors import InputError
from ....model.quantities.concentration import Floats
from ....model.site.tests import MOST_CYLINDER_POINTS
from ....model.sludge_words import is_sludge
from ..lab.cylinder import CylinderTests
from ..plant.data import PlantData
from ..plant.flows import recorded_flows, solids_fed
from ..plant.gaps import during
from .space import dose_text

MOST_STRETCHES = 6
STEADY_HOURS = 8
_HOUR = 3600.0
# The hourly means of a stretch lie within these shares of their mean, and a level's within a share of the height.
_FLOW_BAND = 0.1
_DENSITY_BAND = 0.04
_LEVEL_BAND = 0.04
# Its two halves differ by less than this share of those.
_DRIFT = 0.5
_MOST_IMBALANCE = 0.1
# Two stretches are the same duty within these shares.
_SAME_LOAD = 0.06
_SAME_DENSITY = 0.015
_FEED_ROLES = {"feed_flow", "feed_solids", "influent"}
_UNDERFLOW_ROLES = {"underflow", "return_flow"}


def lab_rows(tests: CylinderTests) -> dict[str, list[dict[str, Any]]]:
    """By their keys in a site's `tests`."""
    tables = {"cylinders": _cylinder_rows(tests), "settling": _settling_rows(tests)}
    return {key: rows for key, rows in tables.items() if rows}


def _settling_rows(tests: CylinderTests) -> list[dict[str, Any]]:
    return [
        {
            "concentration": f"{rate.concentration * tests.densities.solids:.6g} g/L",
            "velocity": f"{rate.velocity * _HOUR:.6g} m/h",
            **({} if rate.dose is None else {"dose": dose_text(rate.dose)}),
        }
        for rate in tests.rates
    ]


def _cylinder_rows(tests: CylinderTests) -> list[dict[str, Any]]:
    rows = []
    for test in tests.tests:
        kept = np.unique(np.linspace(0, test.times.size - 1, MOST_CYLINDER_POINTS).round().astype(int))
        row: dict[str, Any] = {
            "name": test.name[:200],
            "concentration": f"{test.concentration * tests.densities.solids:.6g} g/L",
            "start_height": f"{test.start_height * 1000:.6g} mm",
        }
        row |= {} if test.dose is None else {"dose": dose_text(test.dose)}
        row |= {} if test.taper == 1 else {"taper": float(test.taper)}
        row["times"] = {"unit": "s", "values": test.times[kept].round(3).tolist()}
        row["heights"] = {"unit": "mm", "values": (test.heights[kept] * 1000).round(3).tolist()}
        rows.append(row)
    return rows


def steady_readings(data: PlantData, units: str = "metric") -> list[dict[str, Any]]:
    """For a site's `readings`: the latest steady stretch of each duty, the latest first, as the gauges would show it.

    Raises InputError if the export lacks a column that a reading needs, or was never steady.
    """
    hourly = _hourly_means(data)
    height = data.scenario.vessel.shape.height
    bands = dict.fromkeys(hourly, _FLOW_BAND) | {"underflow_concentration": _DENSITY_BAND, "bed_level": _LEVEL_BAND}
    steady = np.ones(hourly["feed_solids"].size - STEADY_HOURS + 1, dtype=bool)
    means = {}
    for key, values in hourly.items():
        windows = sliding_window_view(values, STEADY_HOURS)
        earlier, means[key] = (half.mean(axis=1) for half in np.split(windows, 2, axis=1))
        band = bands[key] * (height if key == "bed_level" else means[key])
        steady &= (np.abs(windows - means[key][:, None]).max(axis=1) <= band) & (means[key] >= 0)
        steady &= np.abs(earlier - means[key]) <= _DRIFT * band
    steady &= (means["underflow_concentration"] > means["feed_concentration"]) & (means["feed_solids"] > 0)
    if "solids_out" in means:
        steady &= np.abs(means["solids_out"] - means["feed_solids"]) <= _MOST_IMBALANCE * means["feed_solids"]
    chosen = _distinct(np.flatnonzero(steady)[::-1], means)
    if not chosen:
        cause = gettext(
            "The export has no {hours} hours in which the flows and the gauges hold still, and tonnes in match tonnes "
            "out. Type a reading instead, or replay the export.",
            hours=STEADY_HOURS,
        )
        raise InputError.at((), cause)
    return [_reading(data, start, {key: each[start] for key, each in means.items()}, units) for start in chosen]


def _hourly_means(data: PlantData) -> dict[str, Floats]:
    """Under the keys of a reading; nan for an hour that is not known, or in which the underflow is recirculated."""
    roles = data.signals.keys()
    if not roles & _FEED_ROLES or not roles & {*_UNDERFLOW_ROLES, "underflow_concentration"}:
        raise InputError.at((), gettext("A reading needs columns for the feed, and the underflow's density or flow."))
    edges: Floats = np.arange(max(data.duration // _HOUR, STEADY_HOURS) + 1, dtype=np.float64) * _HOUR
    flows = recorded_flows(data, edges)
    solids = solids_fed(flows)
    known = ~(during(data.unknown, edges[:-1]) | during(data.unknown, edges[1:])) & (edges[1:] <= data.duration)
    known &= flows.get("recirculation", 0.0) <= 0.02 * flows["underflow"]
    hourly = {"feed_solids": np.where(known, solids, np.nan), "feed_concentration": flows["feed_concentration"]}
    if "flocculant" in roles and "flocculant" in flows:
        hourly["flocculant"] = flows["flocculant"]
    level = "interface_level" if is_sludge(data.scenario.material) and "bed_level" not in roles else "bed_level"
    keys = {"underflow_concentration": "underflow_concentration", level: "bed_level", "bed_pressure": "bed_pressure"}
    for role in keys.keys() & roles:
        signal = data.signals[role]
        # A sensor that is frozen or silent looks steady.
        unread = [*signal.flat_lines, *signal.gaps]
        values = signal.means(edges) - data.water_head * (role == "bed_pressure")
        hourly[keys[role]] = np.where(during(unread, edges[:-1]) | during(unread, edges[1:]), np.nan, values)
    if "underflow_concentration" not in hourly:
        hourly["underflow_concentration"] = solids / np.where(flows["underflow"] > 0, flows["underflow"], np.nan)
    elif roles & _UNDERFLOW_ROLES:
        hourly["solids_out"] = flows["underflow"] * hourly["underflow_concentration"]
    return hourly


def _distinct(starts: NDArray[np.intp], means: dict[str, Floats]) -> list[int]:
    duties = np.column_stack((means["feed_solids"], means["underflow_concentration"]))
    chosen: list[int] = []
    while starts.size and len(chosen) < MOST_STRETCHES:
        chosen.append(int(starts[0]))
        differs = np.abs(np.log(duties[starts] / duties[starts[0]])) > (_SAME_LOAD, _SAME_DENSITY)
        starts = starts[differs.any(axis=1) & (starts <= starts[0] - STEADY_HOURS)]
    return chosen


def _reading(data: PlantData, start: int, means: dict[str, float], units: str) -> dict[str, Any]:
    scenario = data.scenario
    display = Display.of(scenario, "metric" if units == "model" else units)
    for key in ("bed_level", "bed_pressure"):
        if key in means and (gauge := scenario.equipment.gauges.of(key)):
            scale = gauge.unspanned(scenario.vessel.shape.height, scenario.material.liquid_density)
            means[key] = scale.reading(means[key])
    kinds: dict[str, Kind] = {
        "feed_solids": "solids_rate",
        "feed_concentration": "concentration",
        "underflow_concentration": "concentration",
        "flocculant": "dose",
        "bed_level": "length",
        "bed_pressure": "pressure",
    }
    typed = {key: display.typed(kind, means[key], 5) for key, kind in kinds.items() if key in means}
    return {"name": data.stamp((start + STEADY_HOURS) * _HOUR)} | typed
