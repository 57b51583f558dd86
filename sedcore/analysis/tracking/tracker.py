"""Follows every tank of a plant in step, and stores how far it has come."""

import copy
import json
import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from pydantic import TypeAdapter

from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ..calibration.plant.data import PlantData
from .ensemble import FeedDoubt
from .filter import LONGEST_SILENCE, Filter, Issued, Tick
from .inputs import feed_doubt, flows_between, is_pumping
from .tank import TICK, Tank
from .track import Track

# By the unit's name, which is "" for a plant of one tank.
UnitData = Mapping[str, PlantData]

# A stored state of another version is not read; it is made again from the readings.
VERSION = 1
_TICKS_AT_ONCE = 96


@dataclass
class _State:
    time: float
    ahead: float
    tracks: dict[str, Track]


_STATES = TypeAdapter(_State)


def unit_names(plant: Scenario) -> list[str]:
    return [unit.name for unit in plant.units] or [""]


class Tracker:
    """`ahead` is the lead at which forecasts are scored, in s."""

    def __init__(self, plant: Scenario, time: float, ahead: float) -> None:
        self.plant = plant
        self.time = time
        self.ahead = ahead
        self.tanks = {name: Tank(tank) for name, tank in zip(unit_names(plant), plant.tanks, strict=True)}
        self.tracks = {name: Track() for name in self.tanks}

    def to_bytes(self) -> bytes:
        state = _STATES.dump_python(_State(self.time, self.ahead, self.tracks))
        return zlib.compress(json.dumps(state).encode(), 1)

    def restored(self, content: bytes) -> Self:
        """A tracker of the same plant, as it was stored."""
        state = _STATES.validate_python(json.loads(zlib.decompress(content)))
        twin = copy.copy(self)
        twin.time, twin.ahead, twin.tracks = state.time, state.ahead, state.tracks
        return twin

    def restarted(self, time: float) -> Self:
        """A tracker of the same plant that knows nothing yet."""
        twin = copy.copy(self)
        twin.time, twin.tracks = time, {name: Track() for name in self.tanks}
        return twin

    def follow(self, data: UnitData, until: float) -> Iterator[dict[str, list[Issued]]]:
        """Goes on a tick at a time, and after each yields the forecasts that fell due in it, by unit.

        The last tick is cut short at `until`. Nothing may follow such a one, if the results are to be repeatable.
        """
        filters = {name: Filter(tank, self.tracks[name], data[name]) for name, tank in self.tanks.items()}
        while self.time < until:
            self._skip_silence(data, until)
            edges = self.time + TICK * np.arange(_TICKS_AT_ONCE + 1)
            edges = np.unique(np.minimum(edges, until))
            for ticks in self._ticks(data, edges):
                for name, tick in ticks.items():
                    filters[name].step(tick)
                self._mix_basin()
                self.time = tick.end
                yield {name: each.judge(self.time, self.ahead) for name, each in filters.items()}

    def caught_up(self, data: UnitData, until: float) -> Self:
        for _ in self.follow(data, until):
            pass
        return self

    def _skip_silence(self, data: UnitData, until: float) -> None:
        if all(self.time - track.heard > LONGEST_SILENCE and not track.waiting for track in self.tracks.values()):
            signals = [signal.times for each in data.values() for signal in each.signals.values()]
            following = min([until, *(times[times >= self.time].min(initial=math.inf) for times in signals)])
            self.time = max(self.time, TICK * (math.ceil(following / TICK) - 1))

    def _ticks(self, data: UnitData, edges: Floats) -> Iterator[dict[str, Tick]]:
        flows = {name: flows_between(data[name], tank, edges) for name, tank in self.tanks.items()}
        doubts = {name: feed_doubt(data[name], edges[1:]).tolist() for name in self.tanks}
        # A unit whose pump has stopped may be tripped or out of service, and a common meter cannot say which.
        any_stopped = ~np.all([is_pumping(flows[name], tank) for name, tank in self.tanks.items()], axis=0)
        for index, (start, end) in enumerate(zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True)):
            yield {
                name: Tick(
                    start,
                    end,
                    {key: values[index : index + 1] for key, values in flows[name].items()} | {"at": np.zeros(1)},
                    FeedDoubt(doubts[name][index], data[name].shares_feed and bool(any_stopped[index])),
                )
                for name in self.tanks
            }

    def _mix_basin(self) -> None:
        """Each unit has run on its own share of the basin."""
        estimates = {name: track.estimate for name, track in self.tracks.items() if track.estimate}
        if not self.plant.basin or len(estimates) < 2:
            return
        shares = {part.name: part.normal_share for part in self.plant.parts}
        means = [each.ensemble.basins.mean() for each in estimates.values()]
        mixed = np.average(means, weights=[shares[name] for name in estimates])
        for (name, estimate), mean in zip(estimates.items(), means, strict=True):
            basins = np.maximum(estimate.ensemble.basins + mixed - mean, 0.0)
            self.tracks[name].estimate = replace(estimate, ensemble=replace(estimate.ensemble, basins=basins))
