"""Runs the model on recorded flows, fits a few plant factors on the first part, and tests them on the rest."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from ..model.concentration import Floats
from ..model.errors import InputError
from ..model.numbers import parse_number, split_number
from ..model.scenario import Scenario
from ..simulation import archive
from ..simulation.result import Result
from ..simulation.simulation import Progress, simulate
from .plant_data import MEASUREMENTS, Meter, PlantData, Signal
from .plant_quality import MOST_STEPS, balance, operation
from .replay_start import FIRST_HOUR, StartingBed, starting_bed

REPLAY_CELLS = 100
_MOST_REPORTS = 4000
_FIT_STEPS, _FIT_STEP = 700, 0.03
_LEAST_SAMPLES = 10
_SPIN_UP = 18 * 3600.0
# The factors stay within these; beyond them the material is simply another one.
_MOST_FACTORS = (10.0, 20.0)
_MOST_METER_TRIM = 0.02
_MAIN_FLOWS = {"feed_flow", "feed_solids", "underflow"}
_SCHEDULE_UNITS = {"feed_flow": "m3/s", "feed_solids": "m3/s", "underflow": "m3/s", "feed_concentration": ""}


@dataclass(frozen=True)
class Factors:
    """Multipliers on the settling velocity, the bed's strength and one meter; and the bed sensor's offset in m."""

    settling: float = 1.0
    strength: float = 1.0
    bed_offset: float = 0.0
    meter: Meter = "none"
    meter_factor: float = 1.0


@dataclass(frozen=True)
class Score:
    """RMS errors in SI. `holding` is that of keeping the last value of the first part through the rest."""

    role: str
    first_part: float | None
    rest: float | None
    holding: float | None


@dataclass(frozen=True, eq=False)
class Replay:
    """`measured` holds each measurement's means around the result's times, with nan where it has no trusted sample."""

    result: Result
    measured: dict[str, Floats]
    factors: Factors
    fitted: bool
    split: float
    scores: list[Score]

    def modelled(self, role: str) -> Floats:
        """What the plant's instrument would read."""
        return _modelled(self.result, role, self.factors)

    def to_bytes(self) -> bytes:
        header = {"factors": asdict(self.factors), "fitted": self.fitted, "split": self.split}
        result = np.frombuffer(self.result.to_bytes(), np.uint8)
        return archive.pack(
            "replay", header | {"scores": list(map(asdict, self.scores))}, {"result": result, **self.measured}
        )

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("replay", content)
        result, scores = Result.from_bytes(arrays.pop("result").tobytes()), [Score(**each) for each in header["scores"]]
        return cls(result, arrays, Factors(**header["factors"]), header["fitted"], header["split"], scores)


def read_fit_share(per_cent: object) -> float:
    if not 5 <= (number := parse_number(str(per_cent).removesuffix("%"))) <= 95:
        raise InputError.at((), "The part to fit on must be from 5 to 95 % of the time.")
    return number / 100


def replay(
    data: PlantData,
    scenario: Scenario,
    meter: Meter = "none",
    fit: bool = True,
    fit_share: float = 0.5,
    progress: Progress | None = None,
) -> Replay:
    """The scenario gives the material and the vessel. Only the first `fit_share` of the time enters the fit."""
    read_fit_share(100 * fit_share)
    report = progress or (lambda share: None)
    split = fit_share * data.duration
    early = _before(data, split)
    factors = _meter_factor(early, scenario, meter)
    bed = starting_bed(early, scenario)
    fitted = fit and bool(early.measurements)
    if fitted:
        factors = _fit(early, bed, scenario, factors, lambda share: report(0.7 * share))
    step = max(min(each.step for each in data.signals.values()), data.duration / MOST_STEPS, 1.0)
    result = simulate(_scenario(data, bed, scenario, factors, step), lambda share: report(0.7 + 0.3 * share))
    measured = {signal.role: _around(signal, result.times) for signal in data.measurements}
    scores = [_score(signal, result, factors, split) for signal in data.measurements]
    return Replay(result, measured, factors, fitted, split, scores)


def _before(data: PlantData, split: float) -> PlantData:
    """The first part alone. A measurement with too few trusted samples in it is dropped."""
    signals = {}
    for role, signal in data.signals.items():
        kept = (signal.times <= split) & (signal.trusted | (role not in MEASUREMENTS))
        if role not in MEASUREMENTS:
            signals[role] = signal
        elif kept.sum() >= _LEAST_SAMPLES:
            signals[role] = replace(signal, times=signal.times[kept], values=signal.values[kept], flat_lines=[])
    return replace(data, signals=signals, duration=split)


def _meter_factor(early: PlantData, scenario: Scenario, meter: Meter) -> Factors:
    if meter == "none":
        return Factors()
    if (tonnes := balance(early, scenario)) is None:
        raise InputError.at((), "A meter correction needs the underflow and its measured density in the first part.")
    if not 0.5 <= (factor := tonnes.correction(meter)) <= 2:
        raise InputError.at((), f"The {meter} meter would need a factor of {factor:.2g}. Check the columns' units.")
    return Factors(meter=meter, meter_factor=factor)


def _scaled(law: dict[str, Any], keys: tuple[str, ...], factor: float) -> bool:
    """Multiply those of a law's parameters that it has; False if it has none."""
    for key in law.keys() & keys if factor != 1 else ():
        number, unit = split_number(law[key])
        law[key] = f"{number * factor:.6g} {unit}"
    return bool(law.keys() & keys)


def _scenario(data: PlantData, bed: StartingBed | None, base: Scenario, factors: Factors, step: float) -> Scenario:
    count = max(round(data.duration / min(step, data.duration)), 1)
    edges = np.linspace(0, data.duration, count + 1)
    flows, material = operation(data, base, edges), base.material.to_dict()
    for key in flows.keys() & {"feed": {"feed_flow", "feed_solids"}, "underflow": {"underflow"}}.get(factors.meter, ()):
        flows[key] = flows[key] * factors.meter_factor
    # One more row at time zero holds the first hour's mean, for a steady start to be steady at.
    first = slice(max(round(FIRST_HOUR / edges[1]), 1))
    if any(flows[key][first].mean() < 0.2 * flows[key].mean() for key in flows.keys() & _MAIN_FLOWS):
        first = slice(None)  # an hour of standstill would start the vessel packed, or empty
    flows = {key: np.concatenate(([values[first].mean()], values)) for key, values in flows.items()}
    columns = {key: {"unit": unit, "values": flows[key]} for key, unit in _SCHEDULE_UNITS.items() if key in flows}
    columns["at"] = {"unit": "s", "values": np.concatenate(([0.0], edges[:-1]))}
    if "flocculant" in flows and base.material.dose_response:
        columns["flocculant"] = {"unit": "g/t", "values": flows["flocculant"] * 1e6}
    if not _scaled(material["settling"], ("v0", "v_max"), factors.settling) and factors.settling != 1:
        columns["settling_factor"] = {"unit": "", "values": np.full(count + 1, factors.settling)}
    _scaled(material.get("compression", {}), ("sigma0", "alpha"), factors.strength)
    run: dict[str, Any] = {
        "duration": f"{data.duration!r} s",
        "report_every": f"{float(edges[1]) * math.ceil(count / _MOST_REPORTS)!r} s",
        "initial": (bed and bed.rows(factors.bed_offset)) or "steady",
        "schedule": columns,
    }
    if data.start:
        run["start"] = f"{data.start:%Y-%m-%d %H:%M:%S}"
    if threshold := base.operation.interface_threshold:
        run["interface_threshold"] = threshold.typed
    solver = {"cells": base.solver.cells or REPLAY_CELLS, "tolerance": base.solver.tolerance}
    name = f"Replay of {base.name}"[:200]
    return Scenario.from_dict(
        {"name": name, "material": material, "vessel": base.vessel.to_dict(), "operation": run, "solver": solver}
    )


def _modelled(result: Result, role: str, factors: Factors) -> Floats:
    return result.series[MEASUREMENTS[role][2]] + factors.bed_offset * (role == "bed_level")


def _around(signal: Signal, times: Floats) -> Floats:
    slots = np.searchsorted((times[1:] + times[:-1]) / 2, signal.times)
    trusted = signal.trusted & (signal.times <= times[-1])
    counts = np.bincount(slots[trusted], minlength=times.size)
    sums = np.bincount(slots[trusted], signal.values[trusted], minlength=times.size)
    means: Floats = np.divide(sums, counts, out=np.full(times.size, np.nan), where=counts > 0)
    return means


def _score(signal: Signal, result: Result, factors: Factors, split: float) -> Score:
    def rms(errors: Floats) -> float | None:
        return float(np.sqrt(np.mean(errors**2))) if errors.size else None

    times, values = signal.times[signal.trusted], signal.values[signal.trusted]
    misses, first = np.interp(times, result.times, _modelled(result, signal.role, factors)) - values, times <= split
    holding = rms(values[~first] - values[first][-1]) if first.any() else None
    return Score(signal.role, rms(misses[first]), rms(misses[~first]), holding)


def _fit(early: PlantData, bed: StartingBed | None, base: Scenario, start: Factors, progress: Progress) -> Factors:
    from scipy.optimize import least_squares

    step = max(min(each.step for each in early.signals.values()), early.duration / _FIT_STEPS)
    has_strength = bool(base.material.to_dict().get("compression", {}).keys() & {"sigma0", "alpha"})
    free = np.array([True, has_strength, "bed_level" in early.signals, start.meter != "none"])
    depth, runs = base.vessel.shape.height, iter(range(10**9))
    edges = np.linspace(0, early.duration, max(round(early.duration / step), 1) + 1)
    targets = {signal.role: _around(signal, edges) for signal in early.measurements}
    for target in targets.values():
        # The starting profile is an estimate, and the factors must not be bent to make up for it.
        if (~np.isnan(target[edges >= (spin_up := min(early.duration / 4, _SPIN_UP))])).sum() >= _LEAST_SAMPLES:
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
        result, misses = simulate(_scenario(early, bed, base, factors, step)), []
        for role, target in targets.items():
            known = ~np.isnan(target)
            # Each measurement counts by its own variation, so that none drowns another.
            scale = max(float(np.nanstd(target)), 0.01 * float(np.nanmean(target)), 1e-6) * math.sqrt(known.sum())
            misses.append((np.interp(edges, result.times, _modelled(result, role, factors)) - target)[known] / scale)
        return np.concatenate((*misses, 0.03 * part))  # a factor that the data do not need stays at 1

    last: dict[bytes, Floats] = {}

    def slopes(part: Floats) -> Floats:
        moved = np.array([misfit(part + each) for each in _FIT_STEP * np.eye(part.size)])
        return (moved - last[part.tobytes()]).T / _FIT_STEP

    # A bed at the weir or on the floor hardly answers to a small change, so the descent starts from the best of a few.
    trials = [np.array([speed, 0.0, 0.0, 0.0])[free] for speed in (0.0, -0.7, 0.7, 1.4)]
    limits = np.array([*np.log(_MOST_FACTORS), 1.0, 1.0])[free]
    found = least_squares(
        lambda part: last.setdefault(part.tobytes(), misfit(part)),
        min(trials, key=lambda part: float(np.sum(misfit(part) ** 2))),
        slopes,
        (-limits, limits),
        ftol=3e-3,
        max_nfev=14,
    )
    return factors_at(found.x)
