"""A made-up history of a plant, as its instruments would have logged it. It is for showing and for testing."""

from dataclasses import dataclass

import numpy as np

from ...model.duty import Duty
from ...model.equipment.gauges import water_head
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.engine import Engine
from ..calibration.plant.data import PlantData, Signal
from .tank import BED, INSTRUMENTS, INTERFACE, MLSS, Tank

SAMPLE_EVERY = 300.0
_SAMPLES_AN_HOUR = 12
_ORE_LASTS = 3.5 * 86400
# Of each instrument's scale.
_NOISE = (0.006, 0.006, 0.01, 0.004, 0.02)


@dataclass(frozen=True, eq=False)
class SimulatedPlant:
    """The data, and the truth: when the ore changed, the feed meter's factor, and the kg held at each sample."""

    data: PlantData
    ore_changes: list[float]
    meter: float
    held: Floats


def _wander(rng: np.random.Generator, count: int, hours: float) -> Floats:
    """With a deviation of 1, and a memory of so many hours."""
    from scipy.signal import lfilter  # slow to import

    stays = np.exp(-1 / (hours * _SAMPLES_AN_HOUR))
    return np.asarray(lfilter([np.sqrt(1 - stays**2)], [1, -stays], rng.standard_normal(count)))


def simulated_plant(believed: Scenario, days: float, seed: int, start: float = 0.0) -> SimulatedPlant:
    """The feed wanders, the ore changes, the instruments err, and an operator trims the pump every few hours."""
    rng = np.random.default_rng([19, seed])
    count = round(days * 24 * _SAMPLES_AN_HOUR)
    tank = Tank(believed)
    changes = {"operation.duration": f"{days + 1} d", "operation.report_every": "1 d", "operation.initial": "steady"}
    engine = Engine(tank.restarts.scenario.replace(changes | {"solver.cells": 150}))
    duty = Duty.of_first_row(believed)
    feed_key, feed = ("influent", duty.influent) if believed.basin else ("feed_flow", duty.feed_flow)
    normal_pump = duty.return_flow if believed.basin else duty.underflow
    inputs = {feed_key: feed * np.exp((0.25 if believed.basin else 0.07) * _wander(rng, count, 5))}
    if not believed.basin:
        inputs["feed_concentration"] = duty.feed_concentration * np.exp(0.035 * _wander(rng, count, 4))
    inputs[believed.pump_key] = pump = np.full(count, normal_pump)
    ore_changes = (_ORE_LASTS * (np.arange(days * 86400 // _ORE_LASTS) + rng.uniform(0.55, 0.9))).tolist()
    ores = [(rng.uniform(0.9, 1.2), rng.uniform(0.75, 1.3))]
    for index in range(len(ore_changes)):
        ores.append(
            (ores[0][0] * rng.uniform(*((0.95, 1.1) if index % 2 else (0.6, 0.7))), ores[0][1] * rng.uniform(0.9, 1.2))
        )
    engine.set_material(settling=ores[0][0], strength=ores[0][1]).set_steady()
    held = np.zeros(count)
    columns = {index: each.column for index, each in enumerate(INSTRUMENTS) if tank.has(index)}
    del columns[INTERFACE if believed.material.compression and not believed.basin else BED]
    truth = np.zeros((count, len(INSTRUMENTS)))
    for sample in range(count):
        time = sample * SAMPLE_EVERY
        held[sample] = engine.read("inventory_kg")
        if sample and not believed.basin and rng.random() < 1 / (3 * _SAMPLES_AN_HOUR):
            excess = np.clip(held[sample] / held[0] - 1, -0.5, 0.6)
            pump[sample:] = normal_pump * (1 + 0.3 * excess + rng.normal(0, 0.05))
        settling, strength = (np.interp(time, *_ramps(ore_changes, each)) for each in zip(*ores, strict=True))
        engine.set_material(settling=settling, strength=strength)
        truth[sample, list(columns)] = [engine.read(column) for column in columns.values()]
        engine.put_in_force({key: values[sample] for key, values in inputs.items()}).advance(time + SAMPLE_EVERY)
    meter = 1.0 if believed.basin else 1 + rng.choice([-1, 1]) * rng.uniform(0.035, 0.05)
    inputs[feed_key] = inputs[feed_key] * meter
    logged = {key: values * (1 + rng.normal(0, 0.01, count)) for key, values in inputs.items()}
    head = water_head(believed.vessel.shape.height, believed.material.liquid_density)
    for index in columns:
        offset = 0.0 if index == MLSS else rng.normal(0, 0.5 * min(INSTRUMENTS[index].offset, 0.025))
        read = truth[:, index] + tank.scales[index] * rng.normal(offset, _NOISE[index], count)
        logged[INSTRUMENTS[index].role] = np.maximum(read, 0.0) + head * (INSTRUMENTS[index].kind == "pressure")
    times = start + SAMPLE_EVERY * np.arange(count)
    signals = {role: Signal(role, role, times, values) for role, values in logged.items()}
    return SimulatedPlant(
        PlantData(believed, signals, float(times[-1]), water_head=head),
        [start + each for each in ore_changes],
        meter,
        held,
    )


def _ramps(changes: list[float], values: tuple[float, ...]) -> tuple[list[float], list[float]]:
    """Each change takes three hours."""
    times = [0.0, *(time + lag for time in changes for lag in (0.0, 3 * 3600.0))]
    return times, [values[0], *(values[index + later] for index in range(len(changes)) for later in (0, 1))]
