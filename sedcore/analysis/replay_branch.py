"""A what-if that starts from one moment of a replay."""

import datetime as dt
import re
from contextlib import suppress

import numpy as np

from ..model.concentration import Floats
from ..model.display import Display
from ..model.errors import InputError, shorten
from ..model.scenario import Scenario
from ..model.units import TIME
from ..model.values import Measure
from ..simulation.branching import continue_from
from ..simulation.result import Result
from ..simulation.simulation import Progress
from .replay import Replay
from .replay_report import checked_material

WHAT_IF_SECONDS = 24 * 3600.0
_RECORDED_ROWS = 48
_DAY_AND_TIME = re.compile(r"(.{0,30}?)(?<!\d)([01]?\d|2[0-3]):([0-5]\d)")
_DAY_FORMS = ("", "%a", "%A", "%d %b", "%d %B", "%d %b %Y", "%d %B %Y")


def moment_text(replay: Replay, seconds: float) -> str:
    """A time of the replay, as `read_moment` takes it."""
    if start := replay.result.scenario.operation.start_time:
        return f"{start + dt.timedelta(seconds=round(seconds)):%Y-%m-%d %H:%M}"
    return Display.of(replay.result.scenario).typed("time", seconds, 5)


def read_moment(replay: Replay, text: str) -> float:
    """Seconds into the replay, from "end", a time since its start such as "36 h", "2026-01-13 22:00" or "Tue 22:00"."""
    start, end, seconds = replay.result.scenario.operation.start_time, float(replay.result.times[-1]), None
    if text.strip().lower() in ("", "end"):
        return end
    with suppress(ValueError):
        seconds = float(Measure.parse(text, TIME))
    with suppress(ValueError, TypeError):
        seconds = (dt.datetime.fromisoformat(text.strip()) - start).total_seconds() if start else seconds
    if seconds is None and start and (found := _named_moments(text, start, end)):
        if len(found) > 1:
            options = " or ".join(f'"{moment_text(replay, each)}"' for each in found[:2])
            raise InputError.at((), f'"{shorten(text)}" comes {len(found)} times in the replay. Write, say, {options}.')
        [seconds] = found
    if seconds is None or not -60 <= seconds <= end * (1 + 1e-4):
        span = f'from "{moment_text(replay, 0)}" to "{moment_text(replay, end)}"'
        raise InputError.at((), f'"{shorten(text)}" is not a moment of the replay. Write one {span}, or "end".')
    return min(max(seconds, 0.0), end)


def _named_moments(text: str, start: dt.datetime, end: float) -> list[float]:
    """The seconds from `start` of every moment that a clock time, alone or after a day as charts print it, can mean."""
    if not (match := _DAY_AND_TIME.fullmatch(text.strip().lower())):
        return []
    first, day = start.replace(hour=int(match[2]), minute=int(match[3]), second=0), match[1].strip(" ,").lstrip("0")
    moments = (first + dt.timedelta(days=count) for count in range(int(end // 86400) + 2))
    named = (each for each in moments if day in (each.strftime(form).lower().lstrip("0") for form in _DAY_FORMS))
    return [seconds for each in named if 0 <= (seconds := (each - start).total_seconds()) <= end]


def branch(
    replay: Replay,
    seconds: float,
    recorded_feed: bool = False,
    units: str = "metric",
    progress: Progress | None = None,
    *,
    recorded_pump: bool = False,
    underflow: float | None = None,
) -> Scenario:
    """A day from that moment's profile, with its flows held, or going on as they were recorded.

    `underflow`, in m³/s, takes the place of the pump's rate from that moment on.
    """
    result = replay.result
    scenario = continue_from(result, seconds, keep_schedule=False, units=units, progress=progress)
    scenario = scenario.replace({"operation.duration": "24 h", "operation.report_every": "5 min"})
    display, rows = Display.of(scenario, units), scenario.to_dict()["operation"]["schedule"]
    name = f"What if, from {Display.of(result.scenario, units).moment(seconds)}"
    if underflow is not None:
        rows.append({"at": display.typed("time", 0), "underflow": display.typed("flow", underflow)})
        name += f": pumping {display.text('flow', underflow)}"
    elif recorded_pump:
        name += ": as recorded"
    rows += _recorded_rows(result, seconds, display, recorded_feed, recorded_pump and underflow is None)
    label = (checked_material(replay) or scenario.material).label
    return scenario.replace({"operation.schedule": rows, "name": name, "material.label": label})


def _recorded_rows(result: Result, seconds: float, display: Display, feed: bool, pump: bool) -> list[dict[str, str]]:
    """The mean flows of each half hour, as far as the record goes."""
    edges = np.linspace(0, WHAT_IF_SECONDS, _RECORDED_ROWS + 1)
    edges = edges[seconds + edges <= result.times[-1]]

    def mean(total: Floats) -> Floats:
        return np.asarray(np.diff(np.interp(seconds + edges, result.times, total)) / np.diff(edges))

    fed = mean(result.series["fed_kg"]) / result.scenario.material.solids_density
    pumped = mean(np.cumsum(result.series["underflow_m3_s"] * np.diff(result.times, prepend=0)))
    densities = np.interp(seconds + (edges[1:] + edges[:-1]) / 2, result.times, result.series["feed_concentration"])
    rows = []
    for at, solids, density, rate in zip(edges.tolist(), fed, densities, pumped, strict=False):
        row = {"feed_solids": display.typed("solids_rate", solids, 4)} if feed else {}
        row |= {"feed_concentration": display.typed("concentration", density, 4)} if feed and density else {}
        row |= {"underflow": display.typed("flow", rate, 4)} if pump else {}
        rows += [{"at": display.typed("time", at)} | row] if row else []
    return rows
