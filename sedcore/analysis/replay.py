"""Runs the model on recorded flows, fits a few plant factors on the first part, and tests them on the rest."""

from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np

from ..model.concentration import Floats
from ..model.errors import InputError
from ..model.numbers import parse_number
from ..model.scenario import Scenario
from ..simulation import archive
from ..simulation.result import Result
from ..simulation.simulation import Progress, simulate
from .plant_data import MEASUREMENTS, Meter, PlantData, Signal
from .plant_quality import MOST_STEPS, WORRYING_IMBALANCE, balance
from .replay_fit import LEAST_SAMPLES, fit_factors, means_around
from .replay_scenario import Factors, instrument_reading, replay_scenario
from .replay_start import starting_bed


@dataclass(frozen=True)
class Score:
    """RMS errors in SI. `holding` is that of keeping the last value of the first part through the rest."""

    role: str
    first_part: float | None
    rest: float | None
    holding: float | None


@dataclass(frozen=True, eq=False)
class Replay:
    """`measured` holds each measurement's means around the result's times, with nan where it has no trusted sample.

    `imbalance` is the share of the first part's feed that the meters, as they were used, do not account for.
    """

    result: Result
    measured: dict[str, Floats]
    factors: Factors
    fitted: bool
    split: float
    scores: list[Score]
    imbalance: float

    @property
    def drifts(self) -> bool:
        return abs(self.imbalance) > WORRYING_IMBALANCE

    def modelled(self, role: str) -> Floats:
        """What the plant's instrument would read."""
        return instrument_reading(self.result, role, self.factors)

    def to_bytes(self) -> bytes:
        header = {"factors": asdict(self.factors), "fitted": self.fitted, "split": self.split}
        header["imbalance"] = self.imbalance
        result = np.frombuffer(self.result.to_bytes(), np.uint8)
        return archive.pack(
            "replay", header | {"scores": list(map(asdict, self.scores))}, {"result": result, **self.measured}
        )

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("replay", content)
        result, scores = Result.from_bytes(arrays.pop("result").tobytes()), [Score(**each) for each in header["scores"]]
        factors = Factors(**header["factors"])
        return cls(result, arrays, factors, header["fitted"], header["split"], scores, header["imbalance"])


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
        factors = fit_factors(early, bed, scenario, factors, lambda share: report(0.7 * share))
    step = max(min(each.step for each in data.signals.values()), data.duration / MOST_STEPS, 1.0)
    result = simulate(
        replay_scenario(data, bed, scenario, factors, step), progress=lambda share: report(0.7 + 0.3 * share)
    )
    measured = {signal.role: means_around(signal, result.times) for signal in data.measurements}
    scores = [_score(signal, result, factors, split) for signal in data.measurements]
    tonnes = balance(early, scenario) if meter == "none" else None
    return Replay(result, measured, factors, fitted, split, scores, tonnes.imbalance if tonnes else 0.0)


def _before(data: PlantData, split: float) -> PlantData:
    """The first part alone. A measurement with too few trusted samples in it is dropped."""
    signals = {}
    for role, signal in data.signals.items():
        kept = (signal.times <= split) & (signal.trusted | (role not in MEASUREMENTS))
        if role not in MEASUREMENTS:
            signals[role] = signal
        elif kept.sum() >= LEAST_SAMPLES:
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


def _score(signal: Signal, result: Result, factors: Factors, split: float) -> Score:
    def rms(errors: Floats) -> float | None:
        return float(np.sqrt(np.mean(errors**2))) if errors.size else None

    times, values = signal.times[signal.trusted], signal.values[signal.trusted]
    misses, first = (
        np.interp(times, result.times, instrument_reading(result, signal.role, factors)) - values,
        times <= split,
    )
    holding = rms(values[~first] - values[first][-1]) if first.any() else None
    return Score(signal.role, rms(misses[first]), rms(misses[~first]), holding)
