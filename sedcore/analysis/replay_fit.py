"""Fits the plant factors to the first part of an export."""

import math

import numpy as np

from ..model.concentration import Floats
from ..model.scenario import Scenario
from ..simulation.simulation import Progress, simulate
from .descent import descend
from .plant_data import PlantData, Signal
from .replay_scenario import Factors, instrument_reading, replay_scenario
from .replay_start import StartingBed

_FIT_STEPS, _FIT_STEP = 700, 0.03
LEAST_SAMPLES = 10
_SPIN_UP = 18 * 3600.0
# The factors stay within these; beyond them the material is simply another one.
_MOST_FACTORS = (10.0, 20.0)
_MOST_METER_TRIM = 0.02


def means_around(signal: Signal, times: Floats) -> Floats:
    slots = np.searchsorted((times[1:] + times[:-1]) / 2, signal.times)
    trusted = signal.trusted & (signal.times <= times[-1])
    counts = np.bincount(slots[trusted], minlength=times.size)
    sums = np.bincount(slots[trusted], signal.values[trusted], minlength=times.size)
    means: Floats = np.divide(sums, counts, out=np.full(times.size, np.nan), where=counts > 0)
    return means


def fit_factors(
    early: PlantData, bed: StartingBed | None, base: Scenario, start: Factors, progress: Progress
) -> Factors:
    step = max(min(each.step for each in early.signals.values()), early.duration / _FIT_STEPS)
    has_strength = bool(base.material.to_dict().get("compression", {}).keys() & {"sigma0", "alpha"})
    free = np.array([True, has_strength, "bed_level" in early.signals, start.meter != "none"])
    depth, runs = base.vessel.shape.height, iter(range(10**9))
    edges = np.linspace(0, early.duration, max(round(early.duration / step), 1) + 1)
    targets = {signal.role: means_around(signal, edges) for signal in early.measurements}
    for target in targets.values():
        # The starting profile is an estimate, and the factors must not be bent to make up for it.
        if (~np.isnan(target[edges >= (spin_up := min(early.duration / 4, _SPIN_UP))])).sum() >= LEAST_SAMPLES:
            target[edges < spin_up] = np.nan

    def factors_at(part: Floats) -> Factors:
        point = np.zeros(free.size)
        point[free] = part
        settling, strength, offset, trim = point.tolist()
        # The balance fixes the meter to a few tenths of a per cent, and the bed is sensitive even to that.
        meter = start.meter_factor * (1 + _MOST_METER_TRIM * trim)
        return Factors(math.exp(settling), math.exp(strength), offset * depth / 10, start.meter, meter)

    def misfit(part: Floats) -> Floats:
        progress(min(next(runs) / 40, 1.0))
        factors = factors_at(part)
        result, misses = simulate(replay_scenario(early, bed, base, factors, step)), []
        for role, target in targets.items():
            known = ~np.isnan(target)
            # Each measurement counts by its own variation, so that none drowns another.
            scale = max(float(np.nanstd(target)), 0.01 * float(np.nanmean(target)), 1e-6) * math.sqrt(known.sum())
            misses.append(
                (np.interp(edges, result.times, instrument_reading(result, role, factors)) - target)[known] / scale
            )
        return np.concatenate((*misses, 0.03 * part))  # a factor that the data do not need stays at 1

    # A bed at the weir or on the floor hardly answers to a small change, so the descent starts from the best of a few.
    trials = [np.array([speed, 0.0, 0.0, 0.0])[free] for speed in (0.0, -0.7, 0.7, 1.4)]
    limits = np.array([*np.log(_MOST_FACTORS), 1.0, 1.0])[free]
    best = min(trials, key=lambda part: float(np.sum(misfit(part) ** 2)))
    found = descend(misfit, best, (-limits, limits), _FIT_STEP, ftol=3e-3, max_nfev=14)
    return factors_at(found.x)
