"""Random scenarios at default settings, none of which may stall, leave its bounds or lose solids.

Half are plants at full scale. The others also have laboratory vessels, batches, top feeds and ideal suspensions.
"""

import argparse
import sys
import time
from collections import Counter

from measuring import hardware, table
from random_plants import random_plant
from random_scenarios import random_scenario

import sedcore

MOST_IMBALANCE = 1e-12
# A top-fed vessel that fills up has come to the end of the model, which is an answer.
SOUND_ENDS = ("finished", "packed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=100_000)
    options = parser.parse_args()
    ends: Counter[str] = Counter()
    imbalances = []
    seconds = []
    faulty = []
    for seed in range(options.first_seed, options.first_seed + options.count):
        scenario = random_scenario(seed) if seed % 2 else sedcore.Scenario.from_dict(random_plant(seed))
        started = time.process_time()
        result = sedcore.simulate(scenario)
        seconds.append(time.process_time() - started)
        end = result.record.stop.kind if result.record.stop else "finished"
        ends[end] += 1
        imbalances.append(abs(result.record.mass_balance_error))
        u = result.concentration
        is_bounded = u.min() >= -1e-13 and u.max() <= scenario.material.u_max * (1 + 1e-11)
        if not (end in SOUND_ENDS and imbalances[-1] <= MOST_IMBALANCE and is_bounded):
            faulty.append(seed)
            print(f"Seed {seed}: {end}, imbalance {imbalances[-1]:.1e}, u from {u.min()} to {u.max()}", flush=True)
    rows = [
        *((f"Ended as `{end}`", count) for end, count in ends.most_common()),
        ("Faulty", len(faulty)),
        ("Worst imbalance of solids", f"{max(imbalances):.1e}"),
        ("Mean and longest CPU time", f"{sum(seconds) / len(seconds):.3f} s, {max(seconds):.1f} s"),
    ]
    print(hardware(), "\n\n" + table([f"Of {options.count:,} scenarios", ""], rows))
    sys.exit(bool(faulty))


if __name__ == "__main__":
    main()
