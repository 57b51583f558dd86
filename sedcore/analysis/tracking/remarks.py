"""What the filter has noticed: a change of ore, a biased meter, or a sensor that has stuck."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from .ensemble import METER, SETTLING, STRENGTH, Ensemble
from .sensors import Sensor

_HOUR = 3600.0
# The first hours only find the material. A change is measured against the hours before it, and takes some to show.
_SETTLING_IN = 12 * _HOUR
_COMPARED_OVER = 12 * _HOUR
_UNFOLDS_IN = 6 * _HOUR
# As logarithms.
_NEW_SETTLING = 0.24
_NEW_STRENGTH = 0.45
_BIASED = 0.025
_MOST_KEPT = 40


@dataclass(frozen=True)
class Remark:
    """`factor` is on the settling velocity or the bed's strength, or is the meter's reading over the truth.

    A meter's or a sensor's fault lasts `until` a time, or still does.
    """

    kind: Literal["settling", "strength", "meter", "stuck"]
    time: float
    factor: float = 1.0
    role: str = ""
    until: float | None = None


@dataclass
class Remarks:
    """`materials` has the time, and the logarithms of the settling and the strength, for each recent hour."""

    found: list[Remark] = field(default_factory=list)
    materials: list[tuple[float, float, float]] = field(default_factory=list)
    started: float | None = None

    def watch_sensors(self, time: float, sensors: Mapping[str, Sensor]) -> None:
        for role, sensor in sensors.items():
            self._lasts(Remark("stuck", sensor.same_since, role=role), sensor.is_stuck, time)

    def watch_estimate(self, time: float, ensemble: Ensemble, meters_feed: bool) -> None:
        """Once an hour. A bias can be told only from a feed meter of the tank's own, and a density."""
        self.started = time if self.started is None else self.started
        if time - self.started < _SETTLING_IN:
            return
        mean, deviation = ensemble.unknowns.mean(axis=0).tolist(), ensemble.unknowns.std(axis=0).tolist()
        self.materials.append((time, mean[SETTLING], mean[STRENGTH]))
        self._watch_ore(time)
        was_biased = self._open("meter", "") is not None
        least = max(_BIASED, 2 * deviation[METER]) * (0.6 if was_biased else 1.0)
        self._lasts(Remark("meter", time, math.exp(-mean[METER])), meters_feed and abs(mean[METER]) > least, time)

    def _watch_ore(self, time: float) -> None:
        latest = next((each for each in reversed(self.found) if each.kind in ("settling", "strength")), None)
        is_unfolding = latest is not None and self.materials[0][0] < latest.time
        if not is_unfolding:
            self.materials = [each for each in self.materials if each[0] >= time - _COMPARED_OVER]
        (_, *before), (_, *now) = self.materials[0], self.materials[-1]
        changes = {"settling": now[0] - before[0], "strength": now[1] - before[1]}
        if latest and is_unfolding:
            self.found[self.found.index(latest)] = replace(latest, factor=math.exp(changes[latest.kind]))
            self.materials = self.materials[-1:] if time - latest.time >= _UNFOLDS_IN else self.materials
        elif abs(changes["settling"]) > _NEW_SETTLING:
            self._add(Remark("settling", time, math.exp(changes["settling"])))
        elif abs(changes["strength"]) > _NEW_STRENGTH:
            self._add(Remark("strength", time, math.exp(changes["strength"])))

    def _open(self, kind: str, role: str) -> Remark | None:
        return next((each for each in self.found if (each.kind, each.role, each.until) == (kind, role, None)), None)

    def _lasts(self, remark: Remark, is_so: bool, time: float) -> None:
        if earlier := self._open(remark.kind, remark.role):
            later = replace(earlier, factor=remark.factor) if is_so else replace(earlier, until=time)
            self.found[self.found.index(earlier)] = later
        elif is_so:
            self._add(remark)

    def _add(self, remark: Remark) -> None:
        self.found = [*self.found[1 - _MOST_KEPT :], remark]
