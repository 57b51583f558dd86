"""Runs the model on recorded flows, fits a few plant factors on the first part, and tests them on the rest."""

from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ....model.errors import InputError
from ....model.quantities.concentration import Floats
from ....model.quantities.numbers import parse_number
from ....model.scenario import Scenario
from ....simulation import archive
from ....simulation.result import Result
from ....simulation.simulation import Progress
from ..plant.data import MEASUREMENTS, READINGS, Meter, PlantData, Signal
from ..plant.gaps import Spell, during, length, outside
from ..plant.quality import MOST_STEPS, WORRYING_IMBALANCE, balance
from .fit import LEAST_SAMPLES, fit_factors, means_around
from .run import Origin, Stretch, joined, run_stretches
from .scenario import Factors, instrument_reading
from .start import starting_bed


@dataclass(frozen=True)
class Score:
    """RMS errors in SI. `holding` is that of keeping the last value of the first part through the rest.

    After a gap, the value that is held is the first one measured, from which the model also starts again.
    """

    role: str
    first_part: float | None
    rest: float | None
    holding: float | None


@dataclass(frozen=True, eq=False)
class Replay:
    """`measured` holds each measurement's means around the result's times, with nan where it has no trusted sample.

    `imbalance` is the share of the first part's feed that the meters, as they were used, do not account for.
    `stretches` are the times that were run, with the export's long gaps between them.
    """

    result: Result
    measured: dict[str, Floats]
    factors: Factors
    fitted: bool
    split: float
    scores: list[Score]
    imbalance: float
    stretches: list[Stretch]
    torque_unit: str = ""

    @property
    def known(self) -> list[Spell]:
        return [(stretch.start, stretch.end) for stretch in self.stretches]

    @property
    def unknown(self) -> list[Spell]:
        """The gaps, up to where the replay stopped if it could not go on."""
        stopped = self.result.record.stop_reason
        return outside(self.known, self.known[-1][1] if stopped else self.result.scenario.operation.duration)

    @property
    def drifts(self) -> bool:
        return abs(self.imbalance) > WORRYING_IMBALANCE

    def modelled(self, role: str) -> Floats:
        """What the plant's instrument would read."""
        return instrument_reading(self.result, role, self.factors)

    def to_bytes(self) -> bytes:
        header = {"factors": asdict(self.factors), "fitted": self.fitted, "split": self.split}
        header |= {"imbalance": self.imbalance, "torque_unit": self.torque_unit}
        header["stretches"] = list(map(vars, self.stretches))
        result = np.frombuffer(self.result.to_bytes(), np.uint8)
        return archive.pack(
            "replay", header | {"scores": list(map(asdict, self.scores))}, {"result": result, **self.measured}
        )

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("replay", content)
        result, scores = Result.from_bytes(arrays.pop("result").tobytes()), [Score(**each) for each in header["scores"]]
        factors = Factors(**header["factors"])
        # A replay that release 0.1.0 stored is one stretch.
        operation = result.scenario.operation
        origin: Origin = "steady" if operation.initial == "steady" else "level"
        stretches = [Stretch(**each) for each in header.get("stretches", [])]
        stretches = stretches or [Stretch(0.0, float(operation.duration), origin, None, (0, len(result.scenario.plan)))]
        scored = (header["fitted"], header["split"], scores, header["imbalance"])
        return cls(result, arrays, factors, *scored, stretches, header.get("torque_unit", ""))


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
    """The scenario gives the material, the vessel and the limits.

    Only the first `fit_share` of the time with data enters the fit.
    """
    read_fit_share(100 * fit_share)
    report = progress or (lambda share: None)
    split = _moment_after(fit_share * length(data.stretches), data.stretches)
    data = _without_readings_in_gaps(data)
    early = _before(data, split)
    factors = replace(_meter_factor(early, scenario, meter), water_head=data.water_head)
    fitted = fit and bool(early.measurements)
    if fitted:
        early_beds = {spell: starting_bed(early, scenario, spell) for spell in early.stretches}
        factors = fit_factors(early, early_beds, scenario, factors, lambda share: report(0.7 * share))
    trusted = _before(data, data.duration, least=1)
    beds = {spell: starting_bed(trusted, scenario, spell) for spell in data.stretches}
    step = max(min(each.step for each in data.signals.values()), length(beds) / MOST_STEPS, 1.0)
    stretches, results, schedules = run_stretches(
        data, beds, scenario, factors, step, lambda share: report(0.7 + 0.3 * share)
    )
    result = joined(data, stretches, results, schedules)
    measured = {role: means_around(data.signals[role], result.times) for role in READINGS if role in data.signals}
    scores = [_score(signal, result, factors, split, stretches) for signal in data.measurements]
    tonnes = balance(early, scenario) if meter == "none" else None
    torque_unit = torque.unit if (torque := data.signals.get("rake_torque")) else ""
    imbalance = tonnes.imbalance if tonnes else 0.0
    return Replay(result, measured, factors, fitted, split, scores, imbalance, stretches, torque_unit)


def _moment_after(seconds: float, stretches: list[Spell]) -> float:
    """When this much time with data has passed."""
    for start, end in stretches:
        if seconds <= end - start:
            return start + seconds
        seconds -= end - start
    return stretches[-1][1]


def _keeping(signal: Signal, kept: NDArray[np.bool_]) -> Signal:
    return replace(signal, times=signal.times[kept], values=signal.values[kept])


def _without_readings_in_gaps(data: PlantData) -> PlantData:
    signals = dict(data.signals)
    for role in signals.keys() & READINGS.keys():
        times = signals[role].times
        kept = during(data.stretches, times) | np.isin(times, np.ravel(data.stretches))
        signals[role] = _keeping(signals[role], kept)
    return replace(data, signals={role: signal for role, signal in signals.items() if signal.times.size})


def _before(data: PlantData, split: float, least: int = LEAST_SAMPLES) -> PlantData:
    """The first part alone. A measurement with too few trusted samples in it is dropped."""
    signals = {}
    for role, signal in data.signals.items():
        kept = (signal.times <= split) & (signal.trusted | (role not in MEASUREMENTS))
        if role not in MEASUREMENTS:
            signals[role] = signal
        elif kept.sum() >= least:
            signals[role] = replace(_keeping(signal, kept), flat_lines=[])
    return replace(data, signals=signals, duration=split)


def _meter_factor(early: PlantData, scenario: Scenario, meter: Meter) -> Factors:
    if meter == "none":
        return Factors()
    if (tonnes := balance(early, scenario)) is None:
        raise InputError.at((), "A meter correction needs the underflow and its measured density in the first part.")
    if not 0.5 <= (factor := tonnes.correction(meter)) <= 2:
        raise InputError.at((), f"The {meter} meter would need a factor of {factor:.2g}. Check the columns' units.")
    return Factors(meter=meter, meter_factor=factor)


def _score(signal: Signal, result: Result, factors: Factors, split: float, stretches: list[Stretch]) -> Score:
    def rms(errors: Floats) -> float | None:
        return float(np.sqrt(np.mean(errors**2))) if errors.size else None

    times = signal.times[signal.trusted]
    values = signal.values[signal.trusted]
    misses = np.interp(times, result.times, instrument_reading(result, signal.role, factors)) - values
    first = times <= split
    holding = None
    if first.any():
        restarts = np.searchsorted(times, [stretch.start for stretch in stretches if stretch.start > split])
        held = np.append(first.sum() - 1, restarts)
        rest = np.flatnonzero(~first)
        holding = rms(values[rest] - values[held[np.searchsorted(held, rest, "right") - 1]])
    return Score(signal.role, rms(misses[first]), rms(misses[~first]), holding)
