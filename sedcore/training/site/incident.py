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
from ..recorded import MOST_RECORDED_ROWS, as_steps
from ..start import RECORDED
from .balancing import Course, balancing_response
from .plant import SitePlant, Table
from .search import (
    SHIFT_HOURS,
    Trouble,
    drill_name,
    find_drill,
    held_throughout,
    level_alone,
    mended_by_the_end,
    ticking,
)
from .troubles import REACTION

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
    course = _as_multiples(flows, plant)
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
    if result.record.stop:
        raise InputError.at((), result.record.stop_reason or "")
    # In the middle of each tick, where no row is just starting.
    series = {key: values[1::2] for key, values in result.series.items()}
    dose = series.get("flocculant_kg_kg")
    dosed = np.array([*map(scenario.material.dose_curve.factor, dose)]) if dose is not None else 1.0
    by_flow = scenario.plan.names("feed_flow")[0]
    flows = {
        "feed": series["influent_m3_s" if scenario.basin else "feed_flow_m3_s" if by_flow else "feed_solids_kg_s"],
        "pump": series[f"{scenario.pump_key}_m3_s"],
        "settling": series.get("settling_factor", np.ones(series["time_s"].size)) / np.maximum(dosed, 1e-9),
    }
    if not scenario.basin:
        # With no feed, its density means nothing.
        is_fed = flows["feed"] > _STOPPED * flows["feed"].max()
        flows["feed_concentration"] = np.where(is_fed, series["feed_concentration"], series["feed_concentration"][0])
    return flows | ({"flocculant": dose} if dose is not None and dose.any() else {})


def _starts_stopped(values: Floats) -> bool:
    return not values.any() or bool(values[:REACTION].min() <= _STOPPED * np.median(values[values > 0]))


def _plant_at_handover(scenario: Scenario, flows: Course) -> SitePlant:
    first = {key: float(values[:REACTION].mean()) for key, values in flows.items()}
    if any(map(_starts_stopped, flows.values())):
        raise InputError.at(
            (), gettext("At that moment the feed, the pump or the dose is stopped. Start while all are still running.")
        )
    typed = SitePlant(scenario).typed
    handover = {"initial": RECORDED, "underflow": typed("flow", first["pump"])}
    if scenario.basin or scenario.plan.names("feed_flow")[0]:
        handover["feed_flow"] = typed("flow", first["feed"])
    else:
        handover["feed_solids"] = typed("solids_rate", first["feed"] / scenario.material.solids_density)
    if "feed_concentration" in first:
        handover["feed_concentration"] = typed("concentration", first["feed_concentration"])
    if "flocculant" in first:
        handover["flocculant"] = typed("dose", first["flocculant"])
    return SitePlant(scenario, handover)


def _as_multiples(flows: Course, plant: SitePlant) -> Course:
    """Of the values at handover as they are written. Their rounding would otherwise build up in the bed."""
    scenario = plant.at_start.drill.scenario
    by_mass = plant.outputs["feed"] == "feed_solids"
    normal = {name: plant.normal(name) for name in plant.outputs}
    normal["feed"] *= scenario.material.solids_density if by_mass else 1.0
    normal["feed_concentration"] = scenario.first_feed_concentration or 1.0
    normal["settling"] = float(scenario.plan.columns["settling_factor"][0])
    return {key: values / normal[key] for key, values in flows.items()}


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
    asked = {key: values.copy() for key, values in course.items()}
    asked["pump"] = np.divide(course["pump"], shares, out=np.ones(shares.size), where=shares > 0)
    for start, end in undosed:
        asked["flocculant"][start:end] = 1.0
    responses = [
        balancing_response(plant, course, shares, undosed, most_feed, faster)
        for most_feed, faster in product((np.inf, 1.25, 1.0, 0.8, 0.6), (1.0, 1.15, 1.4))
        if most_feed == np.inf or most_feed < course["feed"].max()
    ]
    bounds = level_alone if plant.is_sludge else mended_by_the_end if faults else held_throughout
    return Trouble({"faults": faults, "recorded": _rows(asked)}, responses, bounds=bounds, may_upset=True)


def _rows(course: Course) -> list[Table]:
    rows = []
    for tick, values in as_steps(course, _CHANGE, _SHORTEST_ROW).items():
        changed = {key: min(round(value, 4), 20) for key, value in values.items() if tick or abs(value - 1) > 1e-4}
        rows += [{"at": f"{tick} min", **changed}] if changed else []
    assert len(rows) <= MOST_RECORDED_ROWS
    return rows
