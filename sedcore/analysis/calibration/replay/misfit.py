"""How far the model misses the first part of an export, for given plant factors."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.quantities.units import GRAVITY
from ....simulation.result import Result
from ..plant.data import PlantData, Signal
from ..plant.gaps import length, longest
from .run import Beds
from .scenario import Factors, instrument_reading
from .trials import Trials

_MOST_STEPS = 700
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


class Misfit:
    """A point holds those of these that are `free`: the logarithms of the settling and strength factors, and the level
    sensor's offset, the meter's trim and the pressure gauge's offset, each as a share of the most that it can be.

    `on_progress` is called often, with the number of trials so far.
    """

    def __init__(self, early: PlantData, beds: Beds, start: Factors, on_progress: Callable[[int], None]) -> None:
        base = early.scenario
        self._start = start
        self._on_progress = on_progress
        self._trials_done = 0
        self._spells = longest(beds, _MOST_STRETCHES)
        beds = {spell: beds[spell] for spell in self._spells}
        step = max(min(each.step for each in early.signals.values()), length(beds) / _MOST_STEPS)
        has_strength = bool(base.material.compression and base.material.compression.scale_keys)
        measured = early.signals.keys()
        self.free = np.array(
            [True, has_strength, "bed_level" in measured, start.meter != "none", "bed_pressure" in measured]
        )
        self.limits = np.array([*np.log(_MOST_FACTORS), 1.0, 1.0, 1.0])[self.free]
        # A sensor can be out by a tenth of the vessel's height, or of the weight of its water.
        self._most_offset = base.vessel.shape.height / 10
        self._most_pressure_offset = GRAVITY * base.material.liquid_density * self._most_offset
        self._trials = Trials(early, beds, start, step)
        edges = [np.linspace(*spell, max(round(length([spell]) / step), 1) + 1) for spell in beds]
        self._times = np.concatenate(edges)
        targets = {signal.role: _target(signal, edges) for signal in early.measurements}
        self._targets = {role: target for role, target in targets.items() if not np.isnan(target).all()}

    def factors_at(self, part: Floats) -> Factors:
        point = np.zeros(self.free.size)
        point[self.free] = part
        settling, strength, offset, trim, pressure_offset = point.tolist()
        return replace(
            self._start,
            settling=math.exp(settling),
            strength=math.exp(strength),
            bed_offset=offset * self._most_offset,
            # The balance fixes the meter to a few tenths of a per cent, and the bed is sensitive even to that.
            meter_factor=self._start.meter_factor * (1 + _MOST_METER_TRIM * trim),
            pressure_offset=pressure_offset * self._most_pressure_offset,
        )

    @property
    def counts(self) -> list[int]:
        """How many residuals each measurement has."""
        return [int(np.sum(~np.isnan(target))) for target in self._targets.values()]

    def run(self, part: Floats, material: Material | None = None) -> list[Result]:
        """The factors act on `material`, or else on the scenario's."""
        self._trials_done += 1
        return self._trials.run(self.factors_at(part), lambda _share: self._on_progress(self._trials_done), material)

    def __call__(self, part: Floats, material: Material | None = None) -> Floats:
        """The residuals of one measurement after another."""
        factors = self.factors_at(part)
        results = self.run(part, material)
        misses = [np.zeros(0)]
        for role, target in self._targets.items():
            known = ~np.isnan(target)
            # After a run that could not go on, its last reading stands.
            modelled = np.interp(
                self._times,
                np.concatenate([spell[0] + each.times for spell, each in zip(self._spells, results, strict=False)]),
                np.concatenate([instrument_reading(result, role, factors) for result in results]),
            )
            # Each measurement counts by its own variation, so that none drowns another.
            level = float(np.nanmean(target)) - factors.water_head * (role == "bed_pressure")
            scale = max(float(np.nanstd(target)), 0.01 * level, 1e-6) * math.sqrt(known.sum())
            misses.append((modelled - target)[known] / scale)
        return np.concatenate(misses)


def _target(signal: Signal, edges: list[Floats]) -> Floats:
    """A measurement at the times of each stretch, without the stretches' first hours if enough is left."""
    means = np.concatenate([means_around(signal, times) for times in edges])
    # The starting profile is an estimate, and the factors must not be bent to make up for it.
    settled = np.concatenate([times - times[0] >= min(np.ptp(times) / 4, _SPIN_UP) for times in edges])
    return np.where(settled, means, np.nan) if (~np.isnan(means[settled])).sum() >= LEAST_SAMPLES else means
