"""An incident's reference response: an operator who keeps the tonnes in balance, by what the console has just shown."""

import numpy as np

from ...model.quantities.concentration import Floats
from ..drill import MOST_ROWS
from .plant import SitePlant, Table
from .search import step
from .troubles import FEED_IN_A_TRIP, REACTION

# By the keys of a recorded row, the multiple of its value at handover at each tick.
Course = dict[str, Floats]

# Stored solids are drawn down over this many ticks.
_DRAWN_DOWN_IN = 180


def balancing_response(
    plant: SitePlant, course: Course, shares: Floats, undosed: list[tuple[int, int]], most_feed: float, faster: float
) -> list[Table]:
    """The steps of one who takes at `most_feed`, and pumps `faster` than a balance needs; both are multiples.

    `shares` is what the pump delivers at each tick, and `undosed` are the spells in which a dosing pump is out.
    """
    moves = [(start + 10, "dosing_pump", "BA"[index % 2]) for index, (start, _) in enumerate(undosed)]
    if "flocculant" in plant.outputs and (poor := np.flatnonzero(course["settling"] < 0.8)).size:
        curve = plant.scenario.material.dose_curve
        dose = curve.dose_for(curve.factor(plant.normal("flocculant")) / course["settling"].min())
        moves.append((int(poor[0]) + 60, "flocculant", plant.typed("dose", max(dose, plant.normal("flocculant")))))
    least_change = 0.06
    while len(flows := _flow_moves(plant, course, shares, most_feed, faster, least_change)) + len(moves) > MOST_ROWS:
        least_change *= 1.5
    steps = []
    now = 0
    for tick, action, value in sorted([*moves, *flows], key=lambda move: move[0]):
        steps.append(step(action, value, wait=tick - now))
        now = tick
    return steps


def _flow_moves(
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
