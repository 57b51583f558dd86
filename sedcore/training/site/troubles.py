"""What goes wrong in each standard drill, in multiples of a plant's own flows, and the responses to try.

Each gives its usual size first, and then others for a plant that is too sluggish or too tight for that.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..drill import Drill
from ..instruments import QUANTITIES, idle_reading
from ..responses import doing_nothing
from ..scoring import TRIAL_SEEDS
from .marks import MarkFinder
from .plant import SitePlant, Table
from .search import SHIFT_HOURS, Trouble, level_alone, mended_by_the_end, step

# In minutes: how long a good operator takes to notice and decide.
REACTION = 15
# Of the normal feed, while the pump is out.
FEED_IN_A_TRIP = 0.25

_DENSITY = "underflow_concentration"
_WINDOW = {"earliest": "30 min", "latest": "2 h"}
# A change shows once it is this many times an instrument's noise.
_NOTICED = 5


def _fault(kind: str, **keys: object) -> Table:
    return {"faults": [{"kind": kind, **_WINDOW, **keys}]}


def _pump(plant: SitePlant, multiple: float, when: str = "", wait: float = 0) -> Table:
    return step("pump", plant.times("pump", min(multiple, plant.most_pump)), when, wait)


def _takings(plant: SitePlant, size: float) -> list[float]:
    """How much of a surge to take: all that the pump can match, and then less. Taking none would teach nothing."""
    shares = (min(1 + share * (size - 1), plant.most_pump) for share in (1, 0.6, 0.3))
    return [each for each in dict.fromkeys(shares) if each > 1.05]


def _taking(plant: SitePlant, size: float, taken: float, kind: str) -> list[Table]:
    limit = [step("feed", plant.times("feed", min(taken, 4.9)))] if taken < size else []
    return [_pump(plant, taken, plant.when("feed", ">", (1 + size) / 2), REACTION), *limit, step("diagnose", kind)]


def feed_surge(plant: SitePlant) -> Iterator[Trouble]:
    for size in (1.2, 1.4, 1.8):
        responses = [_taking(plant, size, taken, "feed-change") for taken in _takings(plant, size) or [1.0]]
        yield Trouble(_fault("feed-change", size=size), responses)


def unit_out(plant: SitePlant, size: float) -> Iterator[Trouble]:
    for hours in (6, 9):
        responses = [
            [
                *_taking(plant, size, taken, "unit-out"),
                _pump(plant, 1, plant.when("feed", "<", 1 + 0.3 * (taken - 1)), REACTION),
                step("feed_mode", "auto"),
            ]
            for taken in _takings(plant, size)
        ]
        responses.append(_taking(plant, size, 1.0, "unit-out"))
        yield Trouble(_fault("unit-out", size=round(size, 3), lasts=f"{hours} h"), responses)
    if plant.is_sludge:
        # In dry weather, the other clarifiers hardly notice.
        yield from storm(plant, outage=round(size, 3))


def storm(plant: SitePlant, outage: float = 1.0) -> Iterator[Trouble]:
    """`outage` is the multiple of its feed that the clarifier already gets, since another is out."""
    earlier = [{"kind": "unit-out", "size": outage, "earliest": "15 min"}] if outage > 1 else []
    for size in (1.4, 1.8, 2.3) if earlier else (1.9, 2.4, 3.0, 1.5, 3.8):
        peak = outage * size
        rising = plant.when("feed", ">", outage + 0.4 * (peak - outage))
        responses = [
            [_pump(plant, more * peak, rising, REACTION), *limit, step("diagnose", "feed-change")]
            for limit in ([], [step("feed", plant.times("feed", min(outage + 0.6 * (peak - outage), 4.9)))])
            for more in (1.0, 1.5)
        ]
        faults = [*earlier, *_fault("feed-change", size=size, ramp="45 min")["faults"]]
        yield Trouble({"faults": faults}, responses, bounds=level_alone)


def pump_trip(plant: SitePlant) -> Iterator[Trouble]:
    faster = min(1.25, plant.most_pump)
    for minutes in (180, 90, 300, 45):
        responses = []
        for feed in (FEED_IN_A_TRIP, 0.0):
            stored = REACTION + feed * (minutes - REACTION)
            # A pump that can go no faster catches up on less feed.
            back = step("feed_mode", "auto") if faster > 1.2 else step("feed", plant.times("feed", faster - 0.25))
            steps = [
                step("feed", plant.times("feed", feed), plant.when("pump", "<", 0.25), REACTION),
                step("diagnose", "pump-trip"),
                _pump(plant, faster, plant.when("pump", ">", 0.5), 10),
                back,
                _pump(plant, 1, wait=stored / 0.25),
            ]
            responses.append(steps if faster > 1.2 else [*steps, step("feed_mode", "auto")])
        yield Trouble(_fault("pump-trip", lasts=f"{minutes} min"), responses, bounds=mended_by_the_end)


def flocculant_loss(plant: SitePlant) -> Iterator[Trouble]:
    restored = {"kind": "respond", "what": plant.when("flocculant", ">", 0.75), "within": "30 min", "points": 2}
    steps = [step("dosing_pump", "B", plant.when("flocculant", "<", 0.4), 10), step("diagnose", "flocculant-loss")]
    # A tank that is loaded hard loses some solids however quick its operator is.
    yield Trouble(_fault("flocculant-loss"), [steps], [restored], level_alone, may_upset=True)


def poor_settling(plant: SitePlant) -> Iterator[Trouble]:
    curve = plant.scenario.material.dose_curve
    dose = plant.normal("flocculant")
    no_overdose = {"kind": "hold", "what": f"flocculant < {plant.typed('dose', 1.05 * max(curve.optimum, dose))}"}

    def at_the_end(finder: MarkFinder, ticks: int) -> list[Table]:
        return [finder.level(ticks - 120) | {"points": 2}, finder.density(ticks - 120)]

    for size in (0.55, 0.4, 0.25, 0.7):
        keys = _fault("poor-settling", size=size, ramp="20 min")
        if not (sign := _first_sign(plant, keys)):
            continue
        needed = curve.dose_for(curve.factor(dose) / size)
        slower = f"sample.{plant.when('settling_factor', '<', (1 + size) / 2)}"
        steps = [
            step("sample", "settling_factor", sign, 20),
            step("flocculant", plant.typed("dose", max(needed, dose)), slower, 5),
            step("diagnose", "poor-settling"),
        ]
        with_less = [[*steps, step("feed", plant.times("feed", each)), _pump(plant, each)] for each in (0.85, 0.65)]
        yield Trouble(keys, [steps, *with_less], [no_overdose | {"share": 0.95}], at_the_end)


def _first_sign(plant: SitePlant, keys: Table) -> str | None:
    """The first reading that leaves its noise when nothing is done, if any does in the first half of the shift."""
    shift = doing_nothing(Drill.from_dict(plant.document(keys | {"duration": f"{SHIFT_HOURS // 2} h"})), TRIAL_SEEDS[0])
    signs = []
    for key, side in ((_DENSITY, -1), ("bed_level", 1), ("interface_level", 1)):
        change = _NOTICED * QUANTITIES[key].noise
        moved = np.flatnonzero(side * (shift.true(key) - plant.normal(key)) > change * plant.normal(key))
        if moved.size and plant.normal(key):
            signs.append((moved[0], plant.when(key, ">" if side > 0 else "<", 1 + side * change)))
    return min(signs)[1] if signs else None


def density_gauge(plant: SitePlant) -> Iterator[Trouble]:
    """It is on the default density loop, unless the plant's own loop holds the density."""
    control = dict(plant.table.get("control", {}))
    if control.get("pump", {}).get("measure") != _DENSITY:
        control.pop("pump", None)
    on_density = {
        "plant": plant.table | {"control": control},
        "start": {"pump_mode": "auto", "pump_setpoint": plant.times(_DENSITY, 1)},
    }
    marks = [{"kind": "sample", "what": _DENSITY}, {"kind": "manual", "what": "pump"}]
    for leeways, faster in product((1.5, 2.5, 4), (1.1, 1.04)):
        steps = [
            step("sample", _DENSITY, plant.when("pump", ">", faster), 40),
            _pump(plant, 1, wait=20),
            step("diagnose", "density-bias"),
        ]
        size = min(float(f"{leeways * plant.density_leeway:.2g}"), 10)
        yield Trouble(_fault("density-bias", size=size, ramp="30 min") | on_density, [steps], marks, mended_by_the_end)


def frozen_sensor(plant: SitePlant) -> Iterator[Trouble]:
    named = {"kind": "diagnose", "what": "bed-sensor-frozen", "within": "3 h", "points": 2}
    for size in (0.7, 0.5, 0.35):
        faults = [
            {"kind": "bed-sensor-frozen", "earliest": "30 min", "latest": "1 h"},
            {"kind": "pump-wear", "size": size, "earliest": "1 h", "latest": "90 min", "ramp": "1 h"},
        ]
        steps = [
            step("sample", "bed_level", plant.when("pump", "<", (1 + size) / 2), REACTION),
            step("diagnose", "bed-sensor-frozen", wait=REACTION),
            step("diagnose", "pump-wear"),
            _pump(plant, 1.03 / size),
        ]
        if (delivered := size * plant.most_pump) < 1:
            steps.append(step("feed", plant.times("feed", delivered)))
        yield Trouble({"faults": faults}, [steps], [named])


def start_up(plant: SitePlant) -> Iterator[Trouble]:
    hours_to_fill = plant.at_start.run.read("inventory_kg") / plant.at_start.run.read("feed_solids_kg_s") / 3600
    thin = plant.display.show("concentration", plant.normal(_DENSITY)) - plant.density_leeway
    for settled in (math.ceil(hours_to_fill + 3), math.ceil(2 * hours_to_fill + 6)):

        def bounds(finder: MarkFinder, _ticks: int, since: int = 60 * settled) -> list[Table]:
            under = plant.written("concentration", round(thin, 1))
            return [finder.thin_discharge(under), finder.density(since), finder.level(0)]

        steps = [_pump(plant, 0, wait=3), _pump(plant, 1, plant.when("bed_pressure", ">", 0.97), 3)]
        keys = {"start": {"initial": "0 %w/w"}, "duration": f"{settled + 4} h"}
        if settled + 4 <= 72:
            yield Trouble(keys, [steps], bounds=bounds)


def stiff_bed(plant: SitePlant) -> Iterator[Trouble]:
    assert plant.rake
    idle = idle_reading(plant.scenario, plant.rake)
    to_the_limit = (plant.rake_limit - idle) / (plant.normal(plant.rake) - idle)
    kept = {"kind": "hold", "what": f"{plant.rake} < {plant.value(plant.rake, plant.rake_limit)}", "points": 3}
    rising = f"{plant.rake} > {plant.value(plant.rake, 0.6 * plant.normal(plant.rake) + 0.4 * plant.rake_limit)}"
    for past, hours in ((1.25, 6), (1.1, 9)):
        if not 1 < (size := round(past * to_the_limit, 2)) <= 20:
            continue
        responses = []
        for faster in (1.1, 1.2, 1.4, 1.8):
            pumped = min(faster, plant.most_pump)
            less_feed = [step("feed", plant.times("feed", pumped / faster))] if pumped < faster else []
            responses.append([_pump(plant, pumped, rising, REACTION), *less_feed, step("diagnose", "stiff-bed")])
        yield Trouble(_fault("stiff-bed", size=size, ramp=f"{hours} h"), responses, [kept])
