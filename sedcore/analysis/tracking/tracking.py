"""Tracks a whole export, with a forecast from each hour of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...language import gettext
from ...model.errors import InputError
from ...model.public import checks_its_arguments, public
from ...model.quantities.units import DAY, TIME
from ...model.quantities.values import Measure
from ...model.scenario import Scenario
from ...simulation.simulation import Progress
from ..calibration.plant.data import PlantData
from .ensemble import METER, SETTLING, STRENGTH
from .filter import Issued
from .present import Present
from .tank import INSTRUMENTS, TICK
from .tracker import Tracker, unit_names

if TYPE_CHECKING:
    import pandas as pd

    from ...text.runs.verdict import Verdict

LONGEST_AHEAD = 2 * DAY
_STATE_COLUMNS = ("time_s", "inventory_kg", "settling_factor", "strength_factor", "feed_meter_factor", "corrected_kg")


@dataclass(frozen=True, eq=False)
class Tracking:
    """The answer of `track`.

    Attributes
    ----------
    forecasts : pandas.DataFrame
        As forecasts.csv: what each instrument was forecast to read, with its 80 % range.
    states : pandas.DataFrame
        As states.csv: the solids held, the factors on the material and the feed meter's, hour by hour.
    """

    present: Present
    issued: Mapping[str, list[Issued]]
    hourly: Mapping[str, list[tuple[float, ...]]]

    def _frame(self, rows: Mapping[str, list[Any]], columns: tuple[str, ...]) -> "pd.DataFrame":
        import pandas as pd  # slow to import

        frame = pd.DataFrame([(*row, name) for name, own in rows.items() for row in own], columns=[*columns, "unit"])
        return frame if self.present.plant.units else frame.drop(columns="unit")

    @property
    def forecasts(self) -> "pd.DataFrame":
        frame = self._frame(self.issued, ("issued_s", "time_s", "quantity", "value", "low", "high"))
        return frame.assign(quantity=[INSTRUMENTS[index].column for index in frame["quantity"]])

    @property
    def states(self) -> "pd.DataFrame":
        return self._frame(self.hourly, _STATE_COLUMNS)

    @public
    def scenario(self, units: str = "metric") -> Scenario:
        """The state at the last reading, with its flows held, written in "metric", "us" or "model" units."""
        return self.present.scenario(units)

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The next hours from the last reading, how the forecasts scored, and what was noticed."""
        from ...text.tracking.summary import tracking_verdict

        return tracking_verdict(self, units)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """What tracking.json holds. Numbers are in SI; `units` are those of the sentences."""
        from ...text.tracking.summary import tracking_summary

        return tracking_summary(self, units)


def lead_of(ahead: str) -> float:
    try:
        lead = float(Measure.parse(ahead, TIME))
    except ValueError as error:
        raise InputError.at(("ahead",), str(error)) from None
    if not TICK <= lead <= LONGEST_AHEAD:
        raise InputError.at(("ahead",), gettext("A forecast looks from 15 minutes to 2 days ahead."))
    return lead


@checks_its_arguments
def track(
    plant: Scenario, data: PlantData | Mapping[str, PlantData], ahead: str = "4 h", *, progress: Progress | None = None
) -> Tracking:
    """Follow a plant through its readings, and forecast from each hour of them.

    Each reading corrects the profile, the material and the instruments' errors. A forecast uses the readings up to
    its own time, and the recorded flows after it.

    Parameters
    ----------
    plant : Scenario
        The vessel, the material as it is believed to be, the normal flows and the limits.
    data : PlantData, or dict of them
        From `read_plant_data`; or for units in parallel, from `read_unit_data`.
    ahead : str
        How far each forecast looks.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    Tracking

    References
    ----------
    Whitaker and Hamill (2002), Ensemble data assimilation without perturbed observations.

    Examples
    --------
    >>> import pathlib, tempfile, sedcore
    >>> plant = sedcore.preset("tailings-steady")
    >>> rows = "".join(f"\\n{hour},900,{2.7 + hour / 100}" for hour in range(9))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export = pathlib.Path(folder, "export.csv")
    ...     _ = export.write_text("Time (h),Underflow (m3/h),Bed level (m)" + rows)
    ...     found = sedcore.track(plant, sedcore.read_plant_data(export, plant), "2 h")
    >>> found.forecasts["value"].round(1).iloc[-1].item()
    2.8
    """
    lead = lead_of(ahead)
    by_unit = _by_unit(plant, data)
    tracker = Tracker(plant, 0.0, lead)
    if not any(
        tank.has(index) and each.role in by_unit[name].signals
        for name, tank in tracker.tanks.items()
        for index, each in enumerate(INSTRUMENTS)
    ):
        raise InputError.at(
            (),
            gettext("Tracking needs a reading of the underflow density, the bed, the interface or the bed pressure."),
        )
    end = max(each.duration for each in by_unit.values())
    issued: dict[str, list[Issued]] = {name: [] for name in by_unit}
    hourly: dict[str, list[tuple[float, ...]]] = {name: [] for name in by_unit}
    for due in tracker.follow(by_unit, end):
        for name in by_unit:
            issued[name] += due[name]
            hourly[name] += _state(tracker, name) if tracker.time % 3600 == 0 else []
        if progress:
            progress(tracker.time / end)
    return Tracking(Present(tracker, by_unit, next(iter(by_unit.values())).start), issued, hourly)


def _by_unit(plant: Scenario, data: PlantData | Mapping[str, PlantData]) -> dict[str, PlantData]:
    by_unit = dict(data) if isinstance(data, Mapping) else {"": data}
    if by_unit.keys() != set(unit_names(plant)) or not all(isinstance(each, PlantData) for each in by_unit.values()):
        raise InputError.at(("data",), gettext("Give what read_unit_data returns for this plant."))
    return {
        name: replace(by_unit[name], scenario=tank) for name, tank in zip(unit_names(plant), plant.tanks, strict=True)
    }


def _state(tracker: Tracker, name: str) -> list[tuple[float, ...]]:
    own, density = tracker.tracks[name], tracker.plant.material.solids_density
    if not own.estimate or own.estimate.time < tracker.time:
        return []
    ensemble = own.estimate.ensemble
    held = float(ensemble.profiles.mean(axis=0) @ tracker.tanks[name].grid.volumes)
    settling, strength, meter = np.exp(ensemble.unknowns.mean(axis=0)[[SETTLING, STRENGTH, METER]]).tolist()
    return [(tracker.time, held * density, settling, strength, 1 / meter, (own.added - own.removed) * density)]
