"""How well tracking forecasts, and what it costs. docs/verification.md and docs/performance.md quote it.

    python benchmarks/forecasts.py [--cases FOLDER] [--real FOLDER] [--year]

Each folder under --cases has a plant.toml and an export.csv. --real is as for real_plant.py.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from datetime import timedelta
from itertools import count, islice
from pathlib import Path

import numpy as np
from measuring import hardware, table
from random_plants import random_plant
from real_plant import COLUMNS, PLANT

import sedcore
from sedcore.analysis.tracking.simulated import simulated_plant
from sedcore.analysis.tracking.tank import INSTRUMENTS
from sedcore.model.display import Display
from sedcore.service.storage.database import FILE_NAME, open_database
from sedcore.service.storage.memory import bytes_in
from sedcore.service.tracking.clock import EPOCH, plant_now
from sedcore.service.tracking.plants import FollowedPlants

DAY = 86400
SCORED = [INSTRUMENTS[index] for index in (1, 3, 0)]
HEADINGS = ["Bed level", "Bed pressure", "Density"]


def errors(found, data, instrument):
    """By forecast: its value, the reading when it was issued, the one that came, and whether that was in range."""
    rows = found.forecasts[found.forecasts["quantity"] == instrument.column]
    signal = data.signals[instrument.role]
    held, read = (
        signal.values[np.searchsorted(signal.times, rows[key], "right") - 1] for key in ("issued_s", "time_s")
    )
    return np.array([rows["value"], held, read, (rows["low"] <= read) & (read <= rows["high"])])


def scores(found, data):
    """By instrument: the RMS error over that of holding, the share in range, and the ratio that noise alone gives."""
    result = []
    for instrument in SCORED:
        value, held, read, inside = errors(found, data, instrument)
        holding = np.sqrt(np.mean((held - read) ** 2))
        noise = found.present.tracker.tracks[""].sensors[instrument.role].noise
        result.append((np.sqrt(np.mean((value - read) ** 2)) / holding, inside.mean(), noise / holding))
    return np.array(result)


def timed(plant, data):
    started = time.process_time()
    found = sedcore.track(plant, data)
    return found, time.process_time() - started


def given_cases(folder):
    rows = []
    for file in sorted(folder.glob("*/plant.toml")):
        plant = sedcore.load(file)
        data = sedcore.read_plant_data(file.with_name("export.csv"), plant)
        found, seconds = timed(plant, data)
        rows.append(
            [
                file.parent.name,
                *(f"{ratio:.2f}, {inside:.0%}" for ratio, inside, _ in scores(found, data)),
                f"{seconds:.1f} s",
            ]
        )
    return table(["Case", *HEADINGS, "Time"], rows)


def believed_and_true(seed):
    """The true material has other exponents and another gel point, which no factor of the filter can match."""
    believed = sedcore.Scenario.from_dict(random_plant(seed) | {"limits": {}})
    state = sedcore.steady_state(believed)
    if (
        "clarifier" in believed.name
        or not state.admissible
        or not 0.15 < state.bed_level / believed.vessel.shape.feed_height < 0.7
    ):
        return None
    rng = np.random.default_rng([19, seed])
    laws = believed.material.to_dict()
    keys = (("settling", "n", 0.05), ("compression", "k", 0.08), ("compression", "gel_point", 0.05))
    return believed, believed.replace(
        {f"material.{law}.{key}": laws[law][key] * rng.uniform(1 - by, 1 + by) for law, key, by in keys}
    )


def own_plants():
    found_scores, changes, told, meters = [], 0, [0, 0], []
    for seed, (believed, true) in enumerate(islice(filter(None, map(believed_and_true, count(100))), 20)):
        made = simulated_plant(true, 14, seed)
        found = sedcore.track(believed, made.data)
        found_scores.append(scores(found, made.data))
        remarks = found.summary()["remarks"]
        times = [each["time"] for each in remarks if each["kind"] in ("settling", "strength")]
        hits = sum(any(0 < time - change < DAY for time in times) for change in made.ore_changes)
        changes, told = changes + len(made.ore_changes), [told[0] + hits, told[1] + len(times) - hits]
        meters.append(abs(found.states["feed_meter_factor"].iloc[-1] - made.meter))
    ratios, inside, floors = np.array(found_scores).transpose(2, 1, 0)
    rows = [
        ["Median ratio (worst)", *(f"{np.median(each):.2f} ({each.max():.2f})" for each in ratios)],
        [
            "Plants that meet the target",
            *((each <= most).sum() for each, most in zip(ratios, (0.4, 0.25, 0.7), strict=True)),
        ],
        [
            "Plants on which noise alone misses it",
            *((each > most).sum() for each, most in zip(floors, (0.4, 0.25, 0.7), strict=True)),
        ],
        ["In range", *(f"{each.min():.0%} to {each.max():.0%}" for each in inside)],
    ]
    said = f"Changes of ore told within a day: {told[0]} of {changes}; others told: {told[1]}. "
    return (
        table(["20 plants", *HEADINGS], rows) + said + f"Median error of the meter's bias: {np.median(meters):.1%}.\n"
    )


def real_plant(folder):
    first_row = {"at": "0 h", "feed_solids": "70 t/h", "feed_concentration": "30 %w/w", "underflow": "70 m3/h"}
    plant = PLANT.replace({"operation.schedule": [first_row]})
    stretches = [sedcore.read_plant_data(file, plant, columns=COLUMNS) for file in sorted(folder.glob("2018*.csv"))]
    tracked = [sedcore.track(plant, data, "2 h") for data in stretches]
    display, rows = Display.of(plant), []
    for instrument, name in zip(SCORED[1:], HEADINGS[1:], strict=True):
        each = [errors(found, data, instrument) for found, data in zip(tracked, stretches, strict=True)]
        medians = [
            np.median(np.abs(display.show(instrument.kind, own[:2]) - display.show(instrument.kind, own[2])), axis=1)
            for own in (np.concatenate(each, axis=1), *each)
        ]
        (ours, holding), better = medians[0], sum(own[0] < own[1] for own in medians[1:])
        inside = np.concatenate(each, axis=1)[3]
        rows.append(
            [
                f"{name}, {display.unit(instrument.kind)}",
                f"{ours:.2f}",
                f"{holding:.2f}",
                f"{ours / holding:.2f}",
                f"{better} of {len(each)}",
                f"{inside.mean():.0%} of {inside.size}",
            ]
        )
    return table(["Median error", "Tracking", "Holding", "Ratio", "Stretches won", "In range"], rows)


def on_the_server(days):
    """A day's readings at a time, and then one reading at a time. The same fortnight is given again and again."""
    plant = sedcore.preset("tailings-steady")
    data = simulated_plant(plant, 14, 0).data
    start = (plant_now() // DAY - days - 2) * DAY

    def piece(first, last):
        rows = slice(first % (14 * 288), (last - 1) % (14 * 288) + 1)
        signals = {
            role: replace(each, times=each.times[rows] - each.times[rows][0], values=each.values[rows])
            for role, each in data.signals.items()
        }
        return {
            "": replace(
                data,
                signals=signals,
                start=EPOCH + timedelta(seconds=start + 300 * first),
                duration=300.0 * (last - first - 1),
            )
        }

    with tempfile.TemporaryDirectory() as folder:
        plants = FollowedPlants(open_database(Path(folder)))
        name = plants.follow(plant)
        sizes = []
        for day in range(days):
            plants.add(name, piece(288 * day, 288 * (day + 1)))
            plants.present(name)
            if day + 1 in (40, 180, 365):
                held = bytes_in(plants.present(name))
                sizes.append(
                    [
                        day + 1,
                        f"{resident() / 2**20:.0f} MB",
                        f"{held / 2**20:.2f} MB",
                        f"{(Path(folder) / FILE_NAME).stat().st_size / 2**20:.1f} MB",
                    ]
                )
        seconds = []
        for sample in range(288 * days, 288 * days + 48):
            started = time.perf_counter()
            plants.add(name, piece(sample, sample + 1))
            plants.present(name).first_crossing()
            seconds.append(time.perf_counter() - started)
    update = (
        f"One reading stored, tracked and forecast: median {np.median(seconds):.3f} s, longest {max(seconds):.3f} s.\n"
    )
    return table(["Day", "Process", "Tracked state", "Database"], sizes) + update


def resident():
    return 4096 * int(Path("/proc/self/statm").read_text().split()[1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--cases", type=Path)
    parser.add_argument("--real", type=Path)
    parser.add_argument("--year", action="store_true")
    given = parser.parse_args()
    print(hardware(), end="\n\n")
    print(on_the_server(365 if given.year else 40), flush=True)
    for measure, folder in ((given_cases, given.cases), (real_plant, given.real)):
        if folder:
            print(measure(folder), flush=True)
    print(own_plants())
