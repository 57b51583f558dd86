"""Fits the plant factors to the first part of an export."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from ....simulation.simulation import Progress
from ..descent import descend, load_scipy
from ..plant.data import PlantData, Signal
from ..plant.gaps import length, longest
from .run import Beds
from .scenario import Factors, instrument_reading
from .trials import Trials

_MOST_STEPS = 700
_SLOPE_STEP = 0.03
LEAST_SAMPLES = 10
_SPIN_UP = 18 * 3600.0
# The factors stay within these; beyond them the material is simply another one.
_MOST_FACTORS = (10.0, 20.0)
_MOST_METER_TRIM = 0.02
# Each stretch is a run of its own in every trial, so only the longest are fitted on.
_MOST_STRETCHES = 8


def means_around(signal: Signal, times: Floats) -> Floats:
    slots = np.searchsorted((times[1:] + times[:-1]) / 2, signal.times)
    trusted = signal.trusted & (signal.times >= times[0]) & (signal.times <= times[-1])
    counts = np.bincount(slots[trusted], minlength=times.size)
    sums = np.bincount(slots[trusted], signal.values[trusted], minlength=times.size)
    means: Floats = np.divide(sums, counts, out=np.full(times.size, np.nan), where=counts > 0)
    return means


def fit_factors(early: PlantData, beds: Beds, start: Factors, progress: Progress) -> Factors:
    load_scipy(progress)
    base = early.scenario
    beds = {spell: beds[spell] for spell in longest(beds, _MOST_STRETCHES)}
    step = max(min(each.step for each in early.signals.values()), length(beds) / _MOST_STEPS)
    has_strength = bool(base.material.compression and base.material.compression.scale_keys)
    measured = early.signals.keys()
    free = np.array([True, has_strength, "bed_level" in measured, start.meter != "none", "bed_pressure" in measured])
    # A sensor can be out by a tenth of the vessel's height, or of the weight of its water.
    most_offset = base.vessel.shape.height / 10
    most_pressure_offset = GRAVITY * base.material.liquid_density * most_offset
    trials = Trials(early, beds, start, step)
    runs = itertools.count()
    edges = [np.linspace(*spell, max(round(length([spell]) / step), 1) + 1) for spell in beds]
    targets = {signal.role: _target(signal, edges) for signal in early.measurements}
    targets = {role: target for role, target in targets.items() if not np.isnan(target).all()}

    def factors_at(part: Floats) -> Factors:
        point = np.zeros(free.size)
        point[free] = part
        settling, strength, offset, trim, pressure_offset = point.tolist()
        return replace(
            start,
            settling=math.exp(settling),
            strength=math.exp(strength),
            bed_offset=offset * most_offset,
            # The balance fixes the meter to a few tenths of a per cent, and the bed is sensitive even to that.
            meter_factor=start.meter_factor * (1 + _MOST_METER_TRIM * trim),
            pressure_offset=pressure_offset * most_pressure_offset,
        )

    def misfit(part: Floats) -> Floats:
        done = min(next(runs) / 40, 1.0)
        factors = factors_at(part)
        results = trials.run(factors, lambda _share: progress(done))
        misses = []
        for role, target in targets.items():
            known = ~np.isnan(target)
            # After a run that could not go on, its last reading stands.
            modelled = np.interp(
                np.concatenate(edges),
                np.concatenate([spell[0] + result.times for spell, result in zip(beds, results, strict=False)]),
                np.concatenate([instrument_reading(result, role, factors) for result in results]),
            )
            # Each measurement counts by its own variation, so that none drowns another.
            level = float(np.nanmean(target)) - start.water_head * (role == "bed_pressure")
            scale = max(float(np.nanstd(target)), 0.01 * level, 1e-6) * math.sqrt(known.sum())
            misses.append((modelled - target)[known] / scale)
        return np.concatenate((*misses, 0.03 * part))  # a factor that the data do not need stays at 1

    # A bed at the weir or on the floor hardly answers to a small change, so the descent starts from the best of a few.
    starts = [np.array([speed, 0.0, 0.0, 0.0, 0.0])[free] for speed in (0.0, -0.7, 0.7, 1.4)]
    limits = np.array([*np.log(_MOST_FACTORS), 1.0, 1.0, 1.0])[free]
    best = min(starts, key=lambda part: float(np.sum(misfit(part) ** 2)))
    found = descend(misfit, best, (-limits, limits), _SLOPE_STEP, ftol=3e-3, max_nfev=14)
    return factors_at(found.x)


def _target(signal: Signal, edges: list[Floats]) -> Floats:
    """A measurement at the times of each stretch, without the stretches' first hours if enough is left."""
    means = np.concatenate([means_around(signal, times) for times in edges])
    # The starting profile is an estimate, and the factors must not be bent to make up for it.
    settled = np.concatenate([times - times[0] >= min(np.ptp(times) / 4, _SPIN_UP) for times in edges])
    return np.where(settled, means, np.nan) if (~np.isnan(means[settled])).sum() >= LEAST_SAMPLES else means
