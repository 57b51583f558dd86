"""How long set-ups and ranges take, and how far the members' unrefined grid moves their ends."""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from hidden_sites import hidden_site
from measuring import hardware, table
from sites import documents

import sedcore
from sedcore.analysis.ranges.runs import event_key, member_runs
from sedcore.analysis.ranges.sizing import sizing_range
from sedcore.analysis.ranges.spread import Range
from sedcore.analysis.steady.capacity import Capacity
from sedcore.model.materials.material import Material
from sedcore.simulation.simulation import preview
from sedcore.simulation.steady.bisection import edge
from sedcore.solver.tables import tabulate

MEMBERS = 40
UPSETS = ("pump-trip", "feed-surge", "feed-and-pump", "ore-change")
FIGURES = (event_key("solids_overflow"), event_key("bed_reaches_feed"), "peak_bed_level", "final_underflow")
# A narrower range than this share of its figure prints as one number, or nearly so.
LEAST_WIDTH = 0.01


def matching_material(plant: sedcore.Scenario, random: np.random.Generator) -> Material | None:
    """A synthetic material with the plant's own steady bed, if a stress scale gives it that."""
    state = sedcore.steady_state(plant)
    n = random.uniform(8, 16)
    settling = {"law": "richardson-zaki", "v0": f"{5 * 0.96 ** (12 - n) * random.lognormal(0, 0.3)} mm/s", "n": n}
    compression = {"law": "power", "gel_point": random.uniform(0.14, 0.26), "k": random.uniform(4.5, 9)}

    def material(sigma0: float) -> Material:
        laws = {"settling": settling, "compression": compression | {"sigma0": f"{sigma0} Pa"}}
        return Material.from_dict(plant.material.to_dict() | laws)

    def bed(sigma0: float) -> float:
        return Capacity(material(sigma0), plant.vessel.shape).bed_level(state.duty)

    sigma0, _ = edge(lambda sigma0: bed(sigma0) <= state.bed_level, 0.01, 1e4, within=1e-4)
    return material(sigma0) if abs(bed(sigma0) - state.bed_level) < 0.01 else None


def uncertain_plant() -> sedcore.Scenario:
    plant = sedcore.preset("tailings-steady")
    random = np.random.default_rng(1)
    members: list[Material] = []
    while len(members) < MEMBERS:
        members += filter(None, [matching_material(plant, random)])
    return plant.replace({"material": plant.material.with_ensemble(members)})


def timed(task: Callable[[], object]) -> list[str]:
    """The least wall time of three tries, and its CPU time. Each builds the members' tables anew."""
    tries = []
    for _ in range(3):
        tabulate.cache_clear()
        wall = time.perf_counter()
        cpu = time.process_time()
        task()
        tries.append((time.perf_counter() - wall, time.process_time() - cpu))
    return [f"{seconds:.2f} s" for seconds in min(tries)]


def worst_shift(found: Range, refined: Range) -> str:
    """How far an end of a range lies from that of the members' refined runs, as a share of the range's width."""
    shifts = [0.0]
    for key in (key for key in FIGURES if key in found and key in refined):
        low, high = refined[key]
        if math.isfinite(high) and high - low > LEAST_WIDTH * high:
            shifts += [abs(end - true) / (high - low) for end, true in zip(found[key], (low, high), strict=True)]
    return f"{100 * max(shifts):.0f} %"


def what_if_row(name: str, what_if: sedcore.Scenario) -> list[str]:
    day = what_if.replace({"operation.duration": "24 h"})
    refined = member_runs(day, solve=sedcore.simulate)
    in_threads = timed(lambda: member_runs(day))
    in_a_worker = timed(lambda: member_runs(day, lambda _: None))[1]
    shifts = [worst_shift(member_runs(day, solve=solve), refined) for solve in (None, preview)]
    return [name, *in_threads, in_a_worker, *shifts]


def set_up_rows() -> list[list[str]]:
    """The slowest of one site of each kind."""
    stages = [[sedcore.Site.from_dict(each) for each in documents(hidden_site(seed))] for seed in range(4)]
    sites = {"One rate and one reading": 2, "Two readings, nine rates, a cylinder and a rig": -1}
    return [[name, *max(timed(partial(sedcore.set_up, each[at])) for each in stages)] for name, at in sites.items()]


def main() -> None:
    plant = uncertain_plant()
    print(hardware(), end="\n\n")
    headings = ["A day of", "Wall", "CPU", "CPU in one thread", "Ends shift by", "On a preview's grid"]
    what_ifs = {name: sedcore.upset(plant, name) for name in UPSETS}
    held = plant.replace({"control.pump": {"measure": "bed_level", "setpoint": "2.7 m"}})
    what_ifs["feed-surge, under a loop"] = sedcore.upset(held, "feed-surge")
    print(table(headings, [what_if_row(name, each) for name, each in what_ifs.items()]))
    sizing = sedcore.size_thickener(plant)
    questions: dict[str, Callable[[], object]] = {
        "A steady state": lambda: sedcore.steady_range(plant),
        "The most throughput": lambda: sedcore.most_throughput(plant, "57 %w/w", bed_limit="3.5 m").range,
        "Sizing": lambda: sizing_range(sizing),
        "Find a setting": lambda: sedcore.find_setting(sedcore.upset(plant, "feed-surge")).range,
    }
    print(table(["The range of", "Wall", "CPU"], [[name, *timed(task)] for name, task in questions.items()]))
    print(table(["A set-up from", "Wall", "CPU"], set_up_rows()))


if __name__ == "__main__":
    main()
