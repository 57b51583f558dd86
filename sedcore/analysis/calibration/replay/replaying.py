"""Runs the model on recorded flows, fits a few plant factors on the first part, and tests them on the rest."""

from dataclasses import replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from ....language import N_, gettext, paragraph
from ....model.columns.plant_roles import MEASUREMENTS, READINGS
from ....model.errors import InputError, shorten, suggest
from ....model.materials.material import Material
from ....model.public import public
from ....model.quantities.concentration import Floats
from ....model.quantities.numbers import parse_number
from ....simulation.result import Result
from ....simulation.simulation import Progress
from ..plant.data import Meter, PlantData, Signal
from ..plant.gaps import Spell, during, length
from ..plant.quality import balance
from .check import labelled_result
from .fit import fit_factors
from .misfit import LEAST_SAMPLES, means_around
from .outcome import Replay, Score
from .run import Stretch, joined, run_stretches
from .scenario import Factors, instrument_reading
from .start import starting_bed

# A year is replayed on five-minute means. Finer steps would only cost memory: reports are hours apart by then.
_MOST_STEPS = 105_120
_METER_FAR_OUT = {
    "feed": N_("The feed meter would need a factor of {factor}. Check the columns' units."),
    "underflow": N_("The underflow meter would need a factor of {factor}. Check the columns' units."),
}


def read_fit_share(per_cent: object) -> float:
    if not 5 <= (number := parse_number(str(per_cent).removesuffix("%"))) <= 95:
        raise InputError.at((), gettext("The part to fit on must be from 5 to 95 % of the time."))
    return number / 100


@public
def replay(
    data: PlantData,
    *,
    meter: Meter = "none",
    fit: bool = True,
    fit_share: float = 0.5,
    progress: Progress | None = None,
) -> Replay:
    """Run the model on a plant's recorded flows, fit it on the first part of them, and test it on the rest.

    Parameters
    ----------
    data : PlantData
        From `read_plant_data`. Its scenario gives the vessel, the material and the limits.
    meter : {"none", "feed", "underflow"}
        The meter to correct, so that the first part's tonnes in match its tonnes out.
    fit : bool
        Whether to fit the plant factors: settling velocity, bed strength and the offsets of the bed's sensors.
    fit_share : float
        The first part, as a share of the time with data, from 0.05 to 0.95.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    Replay
        The `result` of the run, its `comparison` with the measurements, and any `checked_material`.
        A fitted material has `members`, which give later answers their ranges.

    Examples
    --------
    >>> import pathlib, tempfile, sedcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export = pathlib.Path(folder, "export.csv")
    ...     _ = export.write_text("Time (h),Underflow (m3/h)\\n0,900\\n1,850\\n2,850")
    ...     data = sedcore.read_plant_data(export, sedcore.preset("tailings-steady"))
    >>> found = sedcore.replay(data)
    >>> round(3600 * found.result.duty_at(7200).underflow)
    850
    """
    if meter not in get_args(Meter):
        cause = gettext('"{meter}" is not a meter.', meter=shorten(meter))
        raise InputError.at(("meter",), paragraph(cause, suggest(meter, get_args(Meter))))
    read_fit_share(100 * fit_share)
    report = progress or (lambda share: None)
    split = _moment_after(fit_share * length(data.stretches), data.stretches)
    data = _without_readings_in_gaps(data)
    early = _before(data, split)
    factors = replace(_meter_factor(early, meter), water_head=data.water_head)
    fitted = fit and bool(early.measurements)
    members: list[Material] = []
    if fitted:
        early_beds = {spell: starting_bed(early, spell) for spell in early.stretches}
        factors, members = fit_factors(early, early_beds, factors, lambda share: report(0.7 * share))
    trusted = _before(data, data.duration, least=1)
    beds = {spell: starting_bed(trusted, spell) for spell in data.stretches}
    step = max(min(each.step for each in data.signals.values()), length(beds) / _MOST_STEPS, 1.0)
    stretches, results, schedules = run_stretches(data, beds, factors, step, lambda share: report(0.7 + 0.3 * share))
    result = joined(data, stretches, results, schedules)
    measured = {role: means_around(data.signals[role], result.times) for role in READINGS if role in data.signals}
    scores = [_score(signal, result, factors, split, stretches) for signal in data.measurements]
    tonnes = balance(early) if meter == "none" else None
    own_units = {role: data.signals[role].unit for role in measured if not READINGS[role].trend}
    imbalance = tonnes.imbalance if tonnes else 0.0
    found = Replay(result, measured, factors, fitted, split, scores, imbalance, stretches, own_units)
    return replace(found, result=labelled_result(found, members))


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


def _meter_factor(early: PlantData, meter: Meter) -> Factors:
    if meter == "none":
        return Factors()
    if (tonnes := balance(early)) is None:
        cause = gettext("A meter correction needs the underflow and its measured density in the first part.")
        raise InputError.at((), cause)
    if not 0.5 <= (factor := tonnes.correction(meter)) <= 2:
        raise InputError.at((), gettext(_METER_FAR_OUT[meter], factor=f"{factor:.2g}"))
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
