"""Some hours that a plant went through, as a drill.

What arrived is played back as it was. A pump or a dose that stopped becomes a fault. Any other move of theirs was the
crew's, and is left to the trainee.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ...language import N_, gettext
from ...model.errors import InputError
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.simulation import Progress, simulate
from ..clock import TICK
from ..drill import MOST_ROWS
from ..recorded import MOST_RECORDED_ROWS, as_steps
from ..start import RECORDED
from .plant import SitePlant, Table
from .search import (
    SHIFT_HOURS,
    Trouble,
    drill_name,
    find_drill,
    held_throughout,
    level_alone,
    mended_by_the_end,
    step,
    ticking,
)
from .troubles import FEED_IN_A_TRIP, REACTION

LONGEST_INCIDENT = SHIFT_HOURS * 3600.0
SHORTEST_INCIDENT = 2 * 3600.0

_WORDS = {
    "title": N_("A recorded shift"),
    "briefing": N_(
        "This shift was recorded on your plant. The vessel starts as it stood, and the feed comes as it came. Take all "
        "the feed that you safely can, and record your diagnosis if something goes wrong."
    ),
    "debrief": N_(
        "A pump or a dose that stopped in the record is played as a fault. Its other moves were the crew's, and are "
        "drawn under “As it happened”."
    ),
}
# As multiples of the value at handover: a stop, a pump that has slowed, and a change that is worth a row.
_STOPPED = 0.1
_SLOWED = 0.85
_CHANGE = 0.02
# In ticks. A shorter stop is a flush or a change of pumps.
_SHORTEST_FAULT = 15
_MOST_FAULTS = 6
_SHORTEST_ROW = 10
# The reference response draws stored solids down over this many ticks.
_DRAWN_DOWN_IN = 180

Course = dict[str, Floats]


def incident_drill(scenario: Scenario, progress: Progress | None = None) -> str:
    """A drill that plays the first hours of a scenario again, from the contents that it starts with.

    Parameters
    ----------
    scenario : Scenario
        Of one tank, such as a replay's `what_if` with the recorded feed and pump. Up to 12 hours of it are used.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    str
        TOML for `read_drill`.

    Examples
    --------
    >>> import sedcore
    >>> from sedcore.training.drill import read_drill
    >>> plant = sedcore.preset("tailings-steady")
    >>> rows = [{"at": "2 h", "underflow": "0 m3/h"}, {"at": "5 h", "underflow": "900 m3/h"}]
    >>> trip = plant.replace({"operation.schedule": plant.to_dict()["operation"]["schedule"] + rows})
    >>> [fault.kind for fault in read_drill(incident_drill(trip)).faults]
    ['pump-trip']
    """
    seconds = TICK * (min(float(scenario.as_one_tank().operation.duration), LONGEST_INCIDENT) // TICK)
    if seconds < SHORTEST_INCIDENT:
        raise InputError.at((), gettext("A drill needs at least two hours of record after that moment."))
    flows = _flows_of(scenario, seconds)
    plant = _plant_at_handover(scenario, flows)
    course = {key: values / values[:REACTION].mean() for key, values in flows.items()}
    start = scenario.operation.start_time
    when = f"{start:%Y-%m-%d %H:%M}" if start else gettext("Incident")
    words = _WORDS | {"name": drill_name(when, scenario), "duration": f"{seconds / 60:g} min"}
    if text := find_drill(plant, words, _troubles(plant, course), ticking(progress, 0, 1)):
        return text
    raise InputError.at(
        (),
        gettext(
            "In these hours, holding the settings of their start does as well as any response that was tried. "
            "Start an hour or two before the trouble began."
        ),
    )


def _flows_of(scenario: Scenario, seconds: float) -> Course:
    """At each tick, under the keys of a recorded row, whatever rows, timers and loops set them."""
    timing = {"operation.duration": f"{seconds:g} s", "operation.report_every": f"{TICK / 2:g} s"}
    result = simulate(scenario.replace(timing | {"solver": {"cells": 60}}))
    ticks = round(seconds / TICK)
    # In the middle of each tick, where no row is just starting.
    series = {key: np.resize(values[1::2], ticks) for key, values in result.series.items()}
    if result.record.stop:
        raise InputError.at((), result.record.stop_reason or "")
    dose = series.get("flocculant_kg_kg")
    dosed = np.array([*map(scenario.material.dose_curve.factor, dose)]) if dose is not None else 1.0
    by_flow = scenario.plan.names("feed_flow")[0]
    flows = {
        "feed": series["influent_m3_s" if scenario.basin else "feed_flow_m3_s" if by_flow else "feed_solids_kg_s"],
        "pump": series[f"{scenario.pump_key}_m3_s"],
        "settling": series.get("settling_factor", np.ones(ticks)) / np.maximum(dosed, 1e-9),
    }
    if not scenario.basin:
        # With no feed, its density means nothing.
        is_fed = flows["feed"] > _STOPPED * flows["feed"].max()
        flows["feed_concentration"] = np.where(is_fed, series["feed_concentration"], series["feed_concentration"][0])
    return flows | ({"flocculant": dose} if dose is not None and dose.any() else {})


def _plant_at_handover(scenario: Scenario, flows: Course) -> SitePlant:
    first = {key: float(values[:REACTION].mean()) for key, values in flows.items()}
    if any(
        values[:REACTION].min() <= _STOPPED * np.median(values[values > 0] if values.any() else 0)
        for values in flows.values()
    ):
        raise InputError.at(
            (), gettext("At that moment the feed, the pump or the dose is stopped. Start while all are still running.")
        )
    typed = SitePlant(scenario).typed
    handover = {"initial": RECORDED, "underflow": typed("flow", first["pump"])}
    if scenario.basin or scenario.plan.names("feed_flow")[0]:
        handover["feed_flow"] = typed("flow", first["feed"])
    else:
        handover["feed_solids"] = typed("solids_rate", first["feed"] / scenario.material.solids_density)
    for key, kind in (("feed_concentration", "concentration"), ("flocculant", "dose")):
        handover |= {key: typed(kind, first[key])} if key in first else {}  # type: ignore[arg-type]
    return SitePlant(scenario, handover)


def _spells(is_so: np.ndarray) -> list[tuple[int, int]]:
    """The longest that last long enough, in order of time."""
    edges = np.flatnonzero(np.diff(np.pad(is_so.astype(int), 1))).reshape(-1, 2).tolist()
    long_enough = [(start, end) for start, end in edges if end - start >= _SHORTEST_FAULT]
    return sorted(sorted(long_enough, key=lambda spell: spell[0] - spell[1])[:_MOST_FAULTS])


def _fault(kind: str, spell: tuple[int, int], **keys: float) -> Table:
    return {"kind": kind, "earliest": f"{spell[0]} min", "lasts": f"{spell[1] - spell[0]} min", **keys}


def _troubles(plant: SitePlant, course: Course) -> Iterator[Trouble]:
    """If the record as it stands calls for no response, a pump that slowed is taken to have been worn."""
    pump = course["pump"]
    is_fed = course["feed"] > _STOPPED
    trips = _spells((pump < _STOPPED) & is_fed)
    undosed = _spells((course["flocculant"] < _STOPPED) & is_fed) if "flocculant" in course else []
    faults = [*(_fault("pump-trip", each) for each in trips), *(_fault("flocculant-loss", each) for each in undosed)]
    shares = np.ones(pump.size)
    for start, end in trips:
        shares[start:end] = 0.0
    yield _trouble(plant, course, faults, shares, undosed)
    slowed = _spells((pump >= _STOPPED) & (pump < _SLOWED))
    worn = shares.copy()
    for start, end in slowed:
        worn[start:end] = size = round(float(pump[start:end].mean()), 2)
        faults = [*faults, _fault("pump-wear", (start, end), size=size)]
    if slowed:
        yield _trouble(plant, course, faults, worn, undosed)


def _trouble(
    plant: SitePlant, course: Course, faults: list[Table], shares: Floats, undosed: list[tuple[int, int]]
) -> Trouble:
    """`shares` is what the pump delivers of what it is asked for, at each tick."""
    # The crew is shown asking for what the faulty pump then delivers.
    asked = course | {"pump": np.divide(course["pump"], shares, out=np.ones(shares.size), where=shares > 0)}
    for start, end in undosed:
        asked["flocculant"] = np.concatenate(
            [asked["flocculant"][:start], np.ones(end - start), asked["flocculant"][end:]]
        )
    responses = [
        _response(plant, course, shares, undosed, most_feed, faster)
        for most_feed, faster in product((np.inf, 1.25, 1.0, 0.8, 0.6), (1.0, 1.15, 1.4))
        if most_feed == np.inf or most_feed < course["feed"].max()
    ]
    bounds = level_alone if plant.is_sludge else mended_by_the_end if faults else held_throughout
    return Trouble({"faults": faults, "recorded": _rows(asked)}, responses, bounds=bounds, may_upset=True)


def _rows(course: Course) -> list[Table]:
    rows = []
    for tick, values in as_steps(course, _CHANGE, _SHORTEST_ROW).items():
        changed = {key: min(round(value, 3), 20) for key, value in values.items() if tick or abs(value - 1) > 1e-3}
        rows += [{"at": f"{tick} min", **changed}] if changed else []
    assert len(rows) <= MOST_RECORDED_ROWS
    return rows


def _response(
    plant: SitePlant, course: Course, shares: Floats, undosed: list[tuple[int, int]], most_feed: float, faster: float
) -> list[Table]:
    """An operator who keeps the tonnes in balance, by what the console showed a little earlier."""
    moves = [(start + 10, "dosing_pump", "BA"[index % 2]) for index, (start, _) in enumerate(undosed)]
    if "flocculant" in plant.outputs and (poor := np.flatnonzero(course["settling"] < 0.8)).size:
        curve = plant.scenario.material.dose_curve
        dose = curve.dose_for(curve.factor(plant.normal("flocculant")) / course["settling"].min())
        moves.append((int(poor[0]) + 60, "flocculant", plant.typed("dose", max(dose, plant.normal("flocculant")))))
    least_change = 0.06
    while len(flows := _balancing(plant, course, shares, most_feed, faster, least_change)) + len(moves) > MOST_ROWS:
        least_change *= 1.5
    steps = []
    now = 0
    for tick, action, value in sorted([*moves, *flows], key=lambda move: move[0]):
        steps.append(step(action, value, wait=tick - now))
        now = tick
    return steps


def _balancing(
    plant: SitePlant, course: Course, shares: Floats, most_feed: float, faster: float, least_change: float
) -> list[tuple[int, str, str]]:
    """Moves of the feed and the pump, each with its tick. Rates are in multiples of those at handover."""
    by_flow = plant.outputs["feed"] == "feed_flow"
    solids_in_feed = course["feed_concentration"] if by_flow else np.ones(shares.size)
    drawn = plant.normal("underflow") * plant.normal("underflow_concentration")
    balancing = faster * (1.0 if plant.scenario.basin else plant.normal("feed_solids") / drawn)
    moves = []
    limit = np.inf
    pump = 1.0
    stored = 0.0
    for tick in range(REACTION, shares.size, REACTION):
        past = slice(tick - REACTION, tick)
        fed = np.minimum(course["feed"][past], limit) * solids_in_feed[past]
        stored += float((balancing * fed - pump * shares[past]).sum())
        share = float(shares[tick - 1])
        wanted = min(most_feed, FEED_IN_A_TRIP if not share else np.inf)
        if wanted != limit:
            limit = wanted
            moves.append((tick, "feed", plant.times("feed", limit)) if limit < np.inf else (tick, "feed_mode", "auto"))
        coming = min(float(course["feed"][tick - 1]), limit) * float(solids_in_feed[tick - 1])
        needed = min(max(balancing * coming + stored / _DRAWN_DOWN_IN, 0.0) / (share or 1.0), plant.most_pump)
        if share and abs(needed - pump) > least_change:
            pump = needed
            moves.append((tick, "pump", plant.times("pump", pump)))
    return moves
