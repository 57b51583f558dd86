"""Plans for 12 hours of random upsets, against constant rates and the default loop, and rerun on a fine grid.

The rivals and the rerun are judged here, by the verdict and the totals, and not by the planner's own scoring.
"""

import sys
import time
from collections import Counter
from itertools import count, islice, pairwise

import numpy as np
from measuring import hardware, table
from random_plants import random_plant

import sedcore

HOURS = 12
FINE_CELLS = 2000
RATES = np.geomspace(0.5, 2, 47)


def upset_plant(seed: int) -> sedcore.Scenario | None:
    """A thickener that is steady with room over its bed, and then meets a change in its feed or its ore."""
    rng = np.random.default_rng([18, seed])
    plant = random_plant(seed) | {"limits": {}}
    first = plant["operation"]["schedule"][0]
    if "feed_solids" not in first:
        return None
    solids = float(first["feed_solids"].split()[0])
    key, normal, upset = [
        ("feed_solids", first["feed_solids"], f"{solids * rng.uniform(1.1, 1.5)} m3/s"),
        ("feed_solids", first["feed_solids"], f"{solids * rng.uniform(0.4, 0.9)} m3/s"),
        ("settling_factor", 1.0, rng.uniform(0.6, 0.9)),
    ][rng.choice(3, p=[0.5, 0.25, 0.25])]
    start = rng.uniform(0.5, 5)
    rows = [first, {"at": f"{start:.2f} h", key: upset}, {"at": f"{start + rng.uniform(2, 9):.2f} h", key: normal}]
    operation = {"duration": f"{HOURS} h", "initial": "steady", "schedule": rows}
    scenario = sedcore.Scenario.from_dict(plant | {"operation": operation})
    state = sedcore.steady_state(scenario)
    if not state.admissible or not 0 < state.bed_level < 0.8 * scenario.vessel.shape.feed_height:
        return None
    bed = state.bed_level + rng.uniform(0.2, 0.7) * (scenario.vessel.shape.feed_height - state.bed_level)
    density = state.underflow_concentration * rng.uniform(0.8, 0.95)
    return scenario.replace({"limits": {"max_bed_level": f"{bed:.2f} m", "min_underflow_concentration": density}})


def is_sound(run: sedcore.Result) -> bool:
    held, bed = run.series["inventory_kg"], run.series["bed_level_m"]
    no_worse = held[-1] <= 1.0001 * held[0] and bed[-1] - bed[0] <= 0.005 * run.heights[-1]
    return no_worse and not sedcore.verdict(run).abnormal


def water(run: sedcore.Result) -> float:
    """In m³ for each tonne discharged."""
    return 1000 * run.series["water_recovered_m3"][-1] / run.series["discharged_kg"][-1]


def water_if_sound(rival: sedcore.Scenario) -> float | None:
    """A rival must hold on the fine grid too, as a plan must."""
    run = sedcore.simulate(rival)
    holds = is_sound(run) and is_sound(sedcore.simulate(rival.replace({"solver.cells": FINE_CELLS})))
    return water(run) if holds else None


def best_constant(scenario: sedcore.Scenario) -> float | None:
    """A slower pump recovers more water, so the best is the slowest that is sound: scanned, and then bisected."""
    first, *later = scenario.to_dict()["operation"]["schedule"]
    normal = sedcore.Duty.of_first_row(scenario).underflow

    def at(share: float) -> float | None:
        rows = [first, {"at": "0 h", "underflow": f"{share * normal} m3/s"}, *later]
        return water_if_sound(scenario.replace({"operation.schedule": rows}))

    for slow, fast in pairwise(RATES):
        if best := at(fast):
            for _ in range(7):
                middle = (slow + fast) / 2
                slow, fast, best = (slow, middle, found) if (found := at(middle)) else (middle, fast, best)
            return best
    return None


def measure(scenario: sedcore.Scenario) -> dict:
    started = time.perf_counter()
    plan = sedcore.plan_shift(scenario)
    found = {"seconds": time.perf_counter() - started, "advice": plan.finding.advice, "cut": plan.feed_cut}
    density = sedcore.steady_state(scenario).underflow_concentration
    loop = scenario.replace({"control.pump": {"measure": "underflow_concentration", "setpoint": density}})
    own = water(plan.result) if plan.result and not plan.feed_cut else 0.0
    for name, best in {"constant": best_constant(scenario), "loop": water_if_sound(loop)}.items():
        found[name] = best and own / best - 1
    if plan.scenario:
        fine = sedcore.simulate(plan.scenario.replace({"solver.cells": FINE_CELLS}))
        held = fine.series["inventory_kg"]
        found |= {"holds": not sedcore.verdict(fine).abnormal, "gained": held[-1] / held[0] - 1}
    return found


def report(found: list[dict]) -> str:
    seconds = [each["seconds"] for each in found]
    plans = [each for each in found if "holds" in each]
    rows = [
        ("Time: median, longest", f"{np.median(seconds):.1f} s, {max(seconds):.1f} s"),
        ("Advice", ", ".join(f"{name} {n}" for name, n in Counter(each["advice"] for each in found).items())),
        ("With a cut in feed", sum(each["cut"] > 0 for each in found)),
        (f"Limits hold on {FINE_CELLS} cells", f"{sum(each['holds'] for each in plans)} of {len(plans)}"),
        ("Most solids gained there", f"{max(each['gained'] for each in plans):+.2%}"),
    ]
    for rival in ("constant", "loop"):
        gains = [each[rival] for each in found if each[rival] is not None]
        spread = ", ".join(f"{gain:+.3%}" for gain in np.quantile(gains, [0, 0.5, 1]))
        rows.append((f"Water over the best {rival}: least, median, most", f"{spread} (it works in {len(gains)})"))
    return table(["", ""], rows)


if __name__ == "__main__":
    print(hardware(), end="\n\n")
    upsets = filter(None, map(upset_plant, count(int(sys.argv[1]) if sys.argv[1:] else 0)))
    warm = next(upsets)
    sedcore.plan_shift(warm, steps=1)
    print(report([measure(each) for each in islice(upsets, 30)]))
