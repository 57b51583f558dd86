"""A what-if that starts from one moment of a replay."""

import numpy as np

from ....model.display import Display
from ....model.operating.row import ROW_KINDS
from ....model.quantities.concentration import Floats
from ....model.scenario import Scenario
from ....simulation.branching import continue_from
from ....simulation.simulation import Progress
from ..plant.data import held_means
from ..plant.flows import solids_fed
from .check import material_label
from .moments import stretch_at
from .outcome import Replay
from .run import scenario_of

WHAT_IF_SECONDS = 24 * 3600.0
_RECORDED_INTERVAL = 1800.0


def branch(
    replay: Replay,
    seconds: float,
    recorded_feed: bool = False,
    units: str = "metric",
    progress: Progress | None = None,
    *,
    recorded_pump: bool = False,
    underflow: float | None = None,
    interval: float = _RECORDED_INTERVAL,
) -> Scenario:
    """A day from that moment's profile, with its flows held, or going on as they were recorded.

    The dose goes with the feed, and the recirculation with the pump. `underflow`, in m³/s, takes the place of the
    pump's rate from that moment on. Recorded flows are means over `interval`, in s.
    """
    stretch = stretch_at(replay, seconds)
    source = scenario_of(stretch, replay.result.scenario)
    into = min(max(seconds - stretch.start, 0.0), float(source.operation.duration))
    scenario = continue_from(source, into, keep_schedule=False, units=units, progress=progress)
    scenario = scenario.replace({"operation.duration": "24 h", "operation.report_every": "5 min"})
    display = Display.of(scenario, units)
    rows = scenario.to_dict()["operation"]["schedule"]
    recorded = {"feed_solids", "feed_concentration", "flocculant", "influent"} if recorded_feed else set()
    recorded |= {scenario.pump_key, "recirculation", "waste"} if recorded_pump else set()
    if underflow is not None:
        recorded.discard(scenario.pump_key)
        rows.append({"at": display.typed("time", 0), scenario.pump_key: display.typed("flow", underflow)})
    rows += _recorded_rows(source, into, display, recorded, interval)
    return scenario.replace({"operation.schedule": rows, "material.label": material_label(replay)})


def _recorded_rows(
    source: Scenario, seconds: float, display: Display, keys: set[str], interval: float
) -> list[dict[str, str]]:
    """The mean flows of each interval, as far as the record goes."""
    end = min(WHAT_IF_SECONDS, source.operation.duration - seconds)
    if not keys or end < 1:
        return []
    edges = np.append(np.arange(0, end - 1e-3, interval), end)
    flows = {key: values for key, values in source.plan.columns.items() if values[0] >= 0}
    solids = flows["influent"] if source.basin else flows.setdefault("feed_solids", solids_fed(flows))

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
