"""The arrays that the kernels share. Fluxes are solids volumes per second, counted downward."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.operating.control import LOOPS
from ..model.operating.row import INPUT_KEYS, RETURN_KEYS
from ..model.quantities.concentration import Floats

Indices = NDArray[np.int64]
Records = NDArray[Any]

ADAPTIVE, EXPLICIT, MUSCL, SEMI_IMPLICIT = range(4)
RUNNING, PACKED, STALLED, STEP_LIMIT, DRY_FEED, UNSTABLE = range(6)

# The inputs that a row can set, a channel each. The feed's channel holds whichever of its rates was last set.
# With a basin, the underflow's channel holds the return.
FEED_KEYS = ("feed_flow", "feed_solids", "top_concentration", "influent")
FLOW_HELD, SOLIDS_HELD, TOP_HELD, INFLUENT_HELD = range(4)
_ALIASES = dict.fromkeys(("feed_flow", "feed_solids", "influent"), "feed") | dict.fromkeys(RETURN_KEYS, "underflow")
CHANNEL_NAMES = ("feed", *(key for key in INPUT_KEYS if key not in _ALIASES))
CHANNELS = len(CHANNEL_NAMES)
FEED = CHANNEL_NAMES.index("feed")
CHANNEL_OF = {key: CHANNEL_NAMES.index(_ALIASES.get(key, key)) for key in INPUT_KEYS}
UNDERFLOW = CHANNEL_OF["underflow"]
FEED_CONCENTRATION = CHANNEL_OF["feed_concentration"]
TOP_CONCENTRATION = CHANNEL_OF["top_concentration"]
RECIRCULATION = CHANNEL_OF["recirculation"]
ORE_FACTOR = CHANNEL_OF["settling_factor"]
DOSE = CHANNEL_OF["flocculant"]
WASTE = CHANNEL_OF["waste"]
PRODUCTION = CHANNEL_OF["sludge_production"]
LOOP_OUTPUTS = tuple(CHANNEL_OF[output] for output in LOOPS.values())
LOOP_SETPOINTS = tuple(CHANNEL_OF[f"{name}_setpoint"] for name in LOOPS)

# What a pump's value is: a flow that follows the unit's share of the feed, its own flow, or a ratio to the influent.
SHARED, OWN, RATIO = range(3)
IN_SERVICE, OUT_OF_SERVICE, DRAINING = range(3)

# Running sums: volumes of solids, volumes of slurry, and the dose times the solids fed.
SOLIDS_TOTALS = ("fed", "discharged", "overflowed", "returned", "produced")
# The basin's volume fraction is the sum of its own balance, and is interpolated as the others are.
TOTAL_NAMES = (*SOLIDS_TOTALS, "over_weir", "pumped", "make_up", "dosed", "basin")
FED, DISCHARGED, OVERFLOWED, RETURNED, PRODUCED, OVER_WEIR, PUMPED, MAKE_UP, DOSED, BASIN = range(len(TOTAL_NAMES))
MOST_MAKEUP_SPELLS = 6

FLOWS = np.dtype(
    [
        ("underflow", "f8"),
        ("feed_flow", "f8"),
        ("feed_solids", "f8"),
        ("feed_concentration", "f8"),
        # Slurry over the weir; negative while make-up water enters.
        ("overflow", "f8"),
        # Negative unless the top concentration is held.
        ("top_concentration", "f8"),
        # Drawn off with the underflow, and returned to the feedwell.
        ("recirculation", "f8"),
        ("flocculant", "f8"),
        # Of the feed: the ore's own factor times the dose's.
        ("settling_factor", "f8"),
        # Drawn at the weir besides `overflow`, and returned to the feedwell.
        ("dilution", "f8"),
        # The concentration of the solids that do not settle. They pass from the feed straight to the overflow.
        ("overflow_floor", "f8"),
        # Zero without a basin. With one, the feed is the influent and the return, and the underflow the last two.
        ("influent", "f8"),
        ("return_flow", "f8"),
        ("waste", "f8"),
        ("sludge_production", "f8"),
        ("in_service", "f8"),
    ],
    align=True,
)
RAMP = np.dtype([("start", "f8"), ("end", "f8"), ("origin", "f8"), ("target", "f8"), ("basis", "i8")], align=True)
# A crossing of `threshold` by a trend, upward for sign 1; trends count as in trends.WATCHED_NAMES.
# With `above_floor` 1, the overflow's floor does not count.
WATCH = np.dtype(
    [("trend", "i8"), ("sign", "i8"), ("strict", "i8"), ("threshold", "f8"), ("above_floor", "i8")], align=True
)
# `gain` is output per unit of relative error. `offset` is added to the measurement, as a faulty instrument would.
LOOP = np.dtype(
    [(name, "i8") for name in ("present", "auto", "running", "trend", "channel", "setpoint_channel")]
    + [(name, "f8") for name in ("gain", "integral_time", "minimum", "maximum", "rate_limit", "feed_forward")]
    + [(name, "f8") for name in ("offset", "filtered", "integral")],
    align=True,
)
CLOCK = np.dtype(
    [
        ("time", "f8"),
        ("previous_time", "f8"),
        ("next_step", "f8"),
        ("peak_content", "f8"),
        ("makeup_volume", "f8"),
        ("makeup_spells", "i8"),
        ("steps", "i8"),
        ("next_row", "i8"),
        ("next_report", "i8"),
        ("next_tick", "i8"),
        ("feed_held", "i8"),
        ("status", "i8"),
        # 1 when the last step and the next have the same schedule law, so that the history is smooth.
        ("smooth", "i8"),
        # 1 when the last step ended on the waiting row's condition.
        ("triggered", "i8"),
        # The highest table interval that the explicit schemes' step limit must cover.
        ("reach", "i8"),
        # Those of a `Feedwell`: constant, but needed wherever the flows are.
        ("diluted_to", "f8"),
        ("most_dilution", "f8"),
        ("non_settling_share", "f8"),
        # In the step being taken, the solids that do not settle less those that the dilution brings back.
        ("bypass", "f8"),
        # The unit's share of the plant's feed, over the share for which its rows are written.
        ("share", "f8"),
        ("service", "i8"),
        # Zero without a basin. The drift is what other units add to its volume fraction each second.
        ("basin_volume", "f8"),
        ("basin_drift", "f8"),
        ("longest_step", "f8"),
    ],
    align=True,
)


class Rows(NamedTuple):
    """The schedule. Repeating rows, the `timers`, stand outside the sequence of the others."""

    at: Floats
    # From each row on, the first that is in the sequence, and the first of those that has a time (or -1).
    in_sequence: Indices
    due: Indices
    ramp: Floats
    values: Floats
    bases: NDArray[np.int8]
    # nan and -1 where a row leaves them as they are.
    shares: Floats
    services: NDArray[np.int8]
    feed_held: NDArray[np.int8]
    modes: NDArray[np.int8]
    conditions: Records
    timers: Indices
    timer_every: Floats
    timer_until: Floats


class Controls(NamedTuple):
    scheme: int
    tolerance: float
    theta: float
    # Zero chooses the step automatically.
    fixed_step: float
    duration: float
    most_steps: int
    interface_threshold: float
    typical_concentration: float
    carries_factor: bool
    # Whether compression takes the place of upwinding's own diffusion; see flux.py.
    sharpen: bool
    tick: float = 0.0
    # Turn ∫u dz into the excess bed pressure, and the rake's load into its index.
    buoyant_weight: float = 0.0
    rake_scale: float = 0.0


class State(NamedTuple):
    """All that changes in a run. It spans the last step, so that any moment inside it can be reported."""

    clock: Records
    u: Floats
    previous_u: Floats
    # The settling factor of the solids in each cell.
    factor: Floats
    # Face fluxes averaged over the last step.
    mean_flux: Floats
    totals: Floats
    previous_totals: Floats
    ramps: Records
    loops: Records
    # Two rows, doses and their factors; constant, but needed wherever the flows are.
    dose_curve: Floats
    row_starts: Floats
    timer_counts: Indices
    first_crossings: Floats
    makeup_spells: Floats


class NodeLaws(NamedTuple):
    """What the tables give at each node's concentration."""

    flux: Floats
    potential: Floats
    slope: Floats
    diffusion: Floats
    stretch: Floats
    width: Floats


class Work(NamedTuple):
    """Scratch space; nothing in it outlives a step."""

    # Those of the step, and a spare.
    flows: Records
    intervals: Indices
    new_u: Floats
    new_flux: Floats
    predicted: Floats
    known: Floats
    carried: Floats
    face_flow: Floats
    slip_area: Floats
    flux: Floats
    by_upper: Floats
    by_lower: Floats
    diagonal: Floats
    change: Floats
    spare_diagonal: Floats
    response: Floats
    laws: NodeLaws
    # 1 on the faces whose flux must be integrated interval by interval.
    at_front: Indices


class Reports(NamedTuple):
    times: Floats
    profiles: Floats
    trends: Floats
    flows: Records
    totals: Floats
    outlet_factors: Floats


def make_work(face_areas: Floats) -> Work:
    nodes = face_areas.size - 1
    on_nodes = {
        name: np.zeros(nodes)
        for name in ("new_u", "predicted", "known", "diagonal", "change", "spare_diagonal", "response")
    }
    face_names = ("new_flux", "carried", "face_flow", "slip_area", "flux", "by_upper", "by_lower")
    on_faces = {name: np.zeros(nodes + 1) for name in face_names}
    on_faces["slip_area"][:] = face_areas
    return Work(
        flows=np.zeros(2, FLOWS),
        intervals=np.zeros(nodes, np.int64),
        laws=NodeLaws(*np.zeros((len(NodeLaws._fields), nodes))),
        at_front=np.zeros(nodes + 1, np.int64),
        **on_nodes,
        **on_faces,
    )
