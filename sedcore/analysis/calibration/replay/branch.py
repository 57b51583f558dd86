"""A what-if that starts from one moment of a replay."""

import datetime as dt
import re
from contextlib import suppress

import numpy as np

from ....model.display import Display
from ....model.errors import InputError, shorten
from ....model.quantities.concentration import Floats
from ....model.quantities.units import TIME
from ....model.quantities.values import Measure
from ....model.scenario import Scenario
from ....simulation.branching import ROW_KINDS, continue_from
from ....simulation.simulation import Progress
from ..plant.data import held_means
from ..plant.flows import solids_fed
from .check import material_label
from .replaying import Replay
from .run import Stretch, scenario_of

WHAT_IF_SECONDS = 24 * 3600.0
_RECORDED_INTERVAL = 1800.0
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
    seconds = min(max(seconds, 0.0), end)
    _stretch_at(replay, seconds)
    return seconds


def _stretch_at(replay: Replay, seconds: float) -> Stretch:
    """A moment is printed to the minute, so it may lie that far outside its stretch."""
    nearest = min(replay.stretches, key=lambda each: max(each.start - seconds, seconds - each.end))
    if not nearest.start - 60 <= seconds <= nearest.end + 60:
        edge = moment_text(replay, min(max(seconds, nearest.start), nearest.end))
        raise InputError.at((), f'That moment is in a gap of the export. The nearest with data is "{edge}".')
    return nearest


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

    The dose goes with the feed, and the recirculation with the pump. `underflow`, in m³/s, takes the place of the
    pump's rate from that moment on.
    """
    stretch = _stretch_at(replay, seconds)
    source = scenario_of(stretch, replay.result.scenario)
    into = min(max(seconds - stretch.start, 0.0), float(source.operation.duration))
    scenario = continue_from(source, into, keep_schedule=False, units=units, progress=progress)
    scenario = scenario.replace({"operation.duration": "24 h", "operation.report_every": "5 min"})
    display = Display.of(scenario, units)
    rows = scenario.to_dict()["operation"]["schedule"]
    name = f"What if, from {Display.of(replay.result.scenario, units).moment(seconds)}"
    recorded = {"feed_solids", "feed_concentration", "flocculant"} if recorded_feed else set()
    recorded |= {"underflow", "recirculation"} if recorded_pump else set()
    if underflow is not None:
        recorded.discard("underflow")
        rows.append({"at": display.typed("time", 0), "underflow": display.typed("flow", underflow)})
        name += f": pumping {display.text('flow', underflow)}"
    elif recorded_pump:
        name += ": as recorded"
    rows += _recorded_rows(source, into, display, recorded)
    return scenario.replace({"operation.schedule": rows, "name": name, "material.label": material_label(replay)})


def _recorded_rows(source: Scenario, seconds: float, display: Display, keys: set[str]) -> list[dict[str, str]]:
    """The mean flows of each half hour, as far as the record goes."""
    end = min(WHAT_IF_SECONDS, source.operation.duration - seconds)
    if not keys or end < 1:
        return []
    edges = np.append(np.arange(0, end - 1e-3, _RECORDED_INTERVAL), end)
    flows = {key: values for key, values in source.plan.columns.items() if values[0] >= 0}
    flows["feed_solids"] = solids = solids_fed(flows)

    def mean(values: Floats) -> Floats:
        return held_means(flows["at"], values, seconds + edges)

    def weighted(key: str, weights: Floats) -> Floats:
        return np.asarray(
            np.divide(mean(flows[key] * weights), mean(weights), out=mean(flows[key]), where=mean(weights) > 0)
        )

    means = {key: mean(flows[key]) for key in ROW_KINDS if key in keys and key in flows}
    if "flocculant" in means:
        means["flocculant"] = weighted("flocculant", solids)
    if "feed_concentration" in means:
        density = flows["feed_concentration"]
        slurry = flows.get("feed_flow", np.divide(solids, density, out=np.zeros(solids.size), where=density > 0))
        means["feed_concentration"] = weighted("feed_concentration", slurry)
    rows = []
    for index, at in enumerate(edges[:-1].tolist()):
        # With no solids fed, the density before stands: a schedule takes no solids at a density of zero.
        named = [key for key in means if key != "feed_concentration" or means[key][index]]
        rows.append(
            {"at": display.typed("time", at)}
            | {key: display.typed(ROW_KINDS[key], means[key][index], 4) for key in named}
        )
    return rows
