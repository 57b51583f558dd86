"""A what-if that starts from one moment of a replay."""

import datetime as dt
from contextlib import suppress

import numpy as np

from ..model.display import Display
from ..model.errors import InputError, shorten
from ..model.scenario import Scenario
from ..model.units import TIME
from ..model.values import Measure
from ..simulation.branching import continue_from
from ..simulation.simulation import Progress
from .replay import Replay
from .replay_report import checked_material

WHAT_IF_SECONDS = 24 * 3600.0
_FEED_ROWS = 48


def moment_text(replay: Replay, seconds: float) -> str:
    """A time of the replay, as `read_moment` takes it."""
    if start := replay.result.scenario.operation.start_time:
        return f"{start + dt.timedelta(seconds=round(seconds)):%Y-%m-%d %H:%M}"
    return Display.of(replay.result.scenario).typed("time", seconds, 5)


def read_moment(replay: Replay, text: str) -> float:
    """Seconds into the replay, from "end", a time since its start such as "36 h", or "2026-01-13 22:00"."""
    start, end, seconds = replay.result.scenario.operation.start_time, float(replay.result.times[-1]), None
    if text.strip().lower() in ("", "end"):
        return end
    with suppress(ValueError):
        seconds = float(Measure.parse(text, TIME))
    with suppress(ValueError, TypeError):
        seconds = (dt.datetime.fromisoformat(text.strip()) - start).total_seconds() if start else seconds
    if seconds is None or not -60 <= seconds <= end * (1 + 1e-4):
        span = f'from "{moment_text(replay, 0)}" to "{moment_text(replay, end)}"'
        raise InputError.at((), f'"{shorten(text)}" is not a moment of the replay. Write one {span}, or "end".')
    return min(max(seconds, 0.0), end)


def branch(
    replay: Replay, seconds: float, recorded_feed: bool = False, units: str = "metric", progress: Progress | None = None
) -> Scenario:
    """A day from that moment's profile, with its flows held. With `recorded_feed` the feed goes on as it did."""
    result = replay.result
    scenario = continue_from(result, seconds, keep_schedule=False, units=units, progress=progress)
    scenario = scenario.replace({"operation.duration": "24 h", "operation.report_every": "5 min"})
    display, rows = Display.of(scenario, units), scenario.to_dict()["operation"]["schedule"]
    edges = np.linspace(0, WHAT_IF_SECONDS, _FEED_ROWS + 1)
    edges = edges[seconds + edges <= result.times[-1]]
    if recorded_feed:
        fed = np.diff(np.interp(seconds + edges, result.times, result.series["fed_kg"])) / np.diff(edges)
        densities = np.interp(seconds + (edges[1:] + edges[:-1]) / 2, result.times, result.series["feed_concentration"])
        for at, solids, density in zip(edges.tolist(), fed / scenario.material.solids_density, densities, strict=False):
            row = {"at": display.typed("time", at), "feed_solids": display.typed("solids_rate", solids, 4)}
            rows.append(row | ({"feed_concentration": display.typed("concentration", density, 4)} if density else {}))
    name = f"What if, from {Display.of(result.scenario, units).moment(seconds)}"
    label = (checked_material(replay) or scenario.material).label
    return scenario.replace({"operation.schedule": rows, "name": name, "material.label": label})
