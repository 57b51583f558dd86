"""What steering costs: 1,000 changes of input through the engine against the same as a schedule, and each call."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from measuring import best_seconds, hardware, table

import sedcore

CHANGES = 1000


def against_a_schedule(interval: float, cells: int) -> tuple[str, ...]:
    """Neither time includes reading the scenario. Both include compiling it, and making the result."""
    changes = {"operation.duration": f"{CHANGES * interval} s", "solver.cells": cells}
    plant = sedcore.preset("tailings-steady").replace(changes)
    rates = (plant.plan.columns["underflow"][0] * np.random.default_rng(1).uniform(0.9, 1.1, CHANGES)).tolist()
    rows = [{"at": f"{index * interval} s", "underflow": f"{rate!r} m3/s"} for index, rate in enumerate(rates)]
    scheduled = plant.replace({"operation.schedule": plant.to_dict()["operation"]["schedule"] + rows})

    def steer(reading: bool) -> sedcore.Result:
        engine = sedcore.Engine(plant)
        for index, rate in enumerate(rates, 1):
            if reading:
                engine.read("bed_level_m")
            engine.set_inputs(underflow=rate).advance(index * interval)
        return engine.result()

    assert np.array_equal(steer(False).concentration, sedcore.simulate(scheduled).concentration)
    # In turns, so that a slow spell of the machine falls on all three alike.
    actions = (lambda: sedcore.Engine(scheduled).advance().result(), lambda: steer(False), lambda: steer(True))
    schedule, *steered = np.min([[best_seconds(action, 1) for action in actions] for _ in range(25)], axis=0)
    ratios = [seconds / schedule for seconds in steered]
    return f"{interval / 60:g} min", str(cells), f"{1000 * schedule:.0f} ms", *(f"{ratio:.2f}" for ratio in ratios)


def calls() -> list[tuple[str, str]]:
    plant = sedcore.preset("tailings-steady")
    engine = sedcore.Engine(plant).advance(plant.operation.duration / 2)
    profile = engine.profile
    actions = {
        "`set_inputs`": lambda: engine.set_inputs(underflow=0.25),
        "`set_material`, by factors": lambda: engine.set_material(settling=0.9, strength=1.1),
        "`set_profile`": lambda: engine.set_profile(profile),
        "`copy`": engine.copy,
        "A changed scenario, compiled": lambda: sedcore.Engine(
            plant.replace({"operation.schedule.0.underflow": "0.25 m3/s"})
        ),
    }
    return [
        (name, f"{1e4 * best_seconds(lambda action=action: [action() and None for _ in range(100)]):.0f} µs")
        for name, action in actions.items()
    ]


def gain_from_two_threads() -> float:
    source = sedcore.Engine(sedcore.preset("tailings-pump-trip"))

    def wall_seconds(workers: int) -> float:
        with ThreadPoolExecutor(workers) as threads:
            started = time.perf_counter()
            list(threads.map(lambda _: source.copy().advance(), range(40)))
            return time.perf_counter() - started

    return min(wall_seconds(1) for _ in range(3)) / min(wall_seconds(2) for _ in range(3))


if __name__ == "__main__":
    print(hardware())
    headings = ["A change every", "Cells", "As a schedule", "Steered, ratio", "Steered and read, ratio"]
    print(table(headings, [against_a_schedule(*each) for each in ((600, 400), (60, 400), (60, 100))]))
    print(table(["Call", "Time"], calls()))
    print(f"Two threads run copies {gain_from_two_threads():.2f} times as fast as one.")
