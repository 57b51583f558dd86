"""The simulated plant that Now shows to a newcomer. It runs on the wall clock, and has a new history each day."""

import math
from dataclasses import replace

from ...analysis.calibration.plant.data import PlantData
from ...analysis.tracking.present import Present
from ...analysis.tracking.simulated import SAMPLE_EVERY, simulated_plant
from ...analysis.tracking.tracker import Tracker
from ...language import gettext
from ...model.quantities.units import DAY
from ...presets import preset
from .clock import EPOCH
from .plants import AHEAD

SIMULATED = "_simulated"
_DAYS_BEFORE = 3
_LIMITS = {"max_bed_level": "3.8 m", "min_underflow_concentration": "52 %w/w"}


class SimulatedSite:
    def __init__(self) -> None:
        self._day: tuple[int, PlantData, Tracker, bytes] | None = None
        self._present: Present | None = None

    def present(self, now: float) -> Present:
        time = SAMPLE_EVERY * math.floor(now / SAMPLE_EVERY)
        if not self._present or self._present.tracker.time != time:
            _, data, tracker, at_midnight = self._history(int(time // DAY))
            known = {
                role: replace(each, times=each.times[each.times <= time], values=each.values[each.times <= time])
                for role, each in data.signals.items()
            }
            so_far = {"": replace(data, signals=known)}
            self._present = Present(tracker.restored(at_midnight).caught_up(so_far, time), so_far, EPOCH)
        return self._present

    def _history(self, day: int) -> tuple[int, PlantData, Tracker, bytes]:
        if not self._day or self._day[0] != day:
            plant = preset("tailings-steady").replace({"name": gettext("Simulated thickener"), "limits": _LIMITS})
            start = (day - _DAYS_BEFORE) * DAY
            data = simulated_plant(plant, _DAYS_BEFORE + 1, day, start).data
            tracker = Tracker(plant, start, AHEAD).caught_up({"": data}, day * DAY)
            self._day = (day, data, tracker, tracker.to_bytes())
        return self._day
