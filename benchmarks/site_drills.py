"""The standard drills on random plants: how many can be made, how long that takes, and whether their marks hold.

    python benchmarks/site_drills.py [FIRST_SEED] [PLANTS]

Each drill's marks come from five seeds. Here it is tried with three others, and the planner with one.
"""

import statistics
import sys
import time
from collections import Counter

from measuring import hardware, table
from random_plants import random_plant

from sedcore import InputError, Scenario
from sedcore.training.drill import Drill, read_drill
from sedcore.training.judging import judge
from sedcore.training.planned import planned_response
from sedcore.training.responses import doing_nothing, reference_response
from sedcore.training.shift import Shift
from sedcore.training.site.standard import STANDARD, drills_for

OTHER_SEEDS = (101, 102, 103)


def is_sound(drill: Drill, seed: int) -> bool:
    reference = reference_response(drill, seed)
    passed = [all(each.met for each in judge(shift, reference)) for shift in (reference, doing_nothing(drill, seed))]
    return passed == [True, False]


def planner_keeps_the_bounds(drill: Drill, seed: int) -> bool | None:
    """None if it has no plan."""
    if (actions := planned_response(drill, seed, []).actions) is None:
        return None
    shift = Shift(drill, seed, actions).advance()
    bounds = [mark for mark in drill.marks if mark.kind in ("hold", "overflow")]
    return all(each.met for each in judge(shift, shift, bounds))


def main(first: int = 100, count: int = 20) -> None:
    tallies: dict[str, Counter[str]] = {key: Counter() for key in STANDARD}
    making, planning = [], []
    refused = 0
    for seed in range(first, first + count):
        started = time.process_time()
        try:
            made = drills_for(Scenario.from_dict(random_plant(seed)))
        except InputError as error:
            print(f"Plant {seed}: {error}")
            refused += 1
            continue
        making.append(time.process_time() - started)
        for each in made:
            tally = tallies[each.key]
            tally["suited"] += 1
            if not each.text:
                continue
            drill = read_drill(each.text)
            tally["made"] += 1
            tally["sound"] += all(is_sound(drill, other) for other in OTHER_SEEDS)
            started = time.process_time()
            kept = planner_keeps_the_bounds(drill, OTHER_SEEDS[0])
            planning.append(time.process_time() - started)
            tally["planned"] += kept is not None
            tally["kept"] += bool(kept)
    tallies["All"] = sum(tallies.values(), Counter())
    keys = ("suited", "made", "sound", "planned", "kept")
    rows = [[name, *(tally[key] for key in keys)] for name, tally in tallies.items() if tally]
    print(hardware(), f"{refused} of {count} plants were refused.")
    print(table(["Drill", "Plants", "Made", "Sound with other seeds", "Has a plan", "Which keeps the bounds"], rows))
    for name, seconds in (("A plant's drills", making), ("The planner's response", planning)):
        print(f"{name}: {statistics.median(seconds):.1f} s in the median, and at most {max(seconds):.1f} s.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
