"""An ensemble Kalman filter for one tank. Nothing in it looks at a reading before that reading's time."""

import math
from typing import NamedTuple

import numpy as np

from ...model.columns.plant_roles import MAIN_INPUTS
from ...model.equipment.gauges import water_head
from ...model.quantities.concentration import Floats
from ..calibration.plant.data import PlantData
from .ensemble import Ensemble, FeedDoubt
from .forecast import Estimate, forecast
from .inputs import FEED_ROLES, Flows, flows_between, is_pumping
from .sensors import Sample, Sensor
from .skill import Past
from .start import first_ensemble
from .tank import DENSITY, INSTRUMENTS, MISSES, PRESSURE, TICK, Tank
from .track import Track

ISSUE_EVERY = 3600.0
# After so long with no reading at all, the contents are taken afresh from the next.
LONGEST_SILENCE = 86400.0
# The ore is let change faster, up to this many times, while the misses keep to one side.
_MOST_UNREST = 6.0
_CALM_DRIFT = 0.67
# The weight of the latest tick in the recent misses.
_LATEST_IN_DRIFT = 0.3
_LATEST_IN_MISSES = 0.15
# A density under this share of the model's is the water that flushes the line.
_FLUSHED = 0.5
_WITH_WATER = 0.9

Samples = dict[int, Sample]


class Issued(NamedTuple):
    """A forecast of one instrument, as it would read."""

    issued: float
    time: float
    instrument: int
    value: float
    low: float
    high: float


class Tick(NamedTuple):
    start: float
    end: float
    flows: Flows
    doubt: FeedDoubt


class Filter:
    """Moves a `Track` on through some data."""

    def __init__(self, tank: Tank, track: Track, data: PlantData) -> None:
        self.tank = tank
        self.track = track
        self.data = data
        self.instruments = {
            each.role: index for index, each in enumerate(INSTRUMENTS) if tank.has(index) and each.role in data.signals
        }
        self._meters_feed = not data.shares_feed and bool(data.signals.keys() & FEED_ROLES) and not tank.scenario.basin

    def step(self, tick: Tick) -> None:
        track = self.track
        # Seeded by the time, so that neither a restart nor the order in which files come changes anything.
        rng = np.random.default_rng(int(abs(tick.start) // TICK))
        samples = self._samples(tick)
        is_lost = tick.start - track.heard > LONGEST_SILENCE
        if not is_lost:
            self._follow(tick, samples, rng)
        elif samples:
            self._start(tick, samples, rng)
        track.remarks.watch_sensors(tick.end, track.sensors)
        if track.estimate and track.estimate.time == tick.end and (is_lost or tick.end % ISSUE_EVERY == 0):
            track.waiting.append(track.estimate)
            meters_feed = self._meters_feed and "underflow_concentration" in self.instruments
            track.remarks.watch_estimate(tick.end, track.estimate.ensemble, meters_feed)

    def _samples(self, tick: Tick) -> Samples:
        """By instrument, and without the water head."""
        track = self.track
        samples = {}
        for role in dict.fromkeys((*self.instruments, *(role for role in MAIN_INPUTS if role in self.data.signals))):
            signal, sensor = self.data.signals[role], track.sensors.setdefault(role, Sensor())
            part = slice(*np.searchsorted(signal.times, (max(tick.start - 1.0, sensor.last_time), tick.end), "right"))
            if (sample := sensor.take(signal.times[part], signal.values[part])) and role in self.instruments:
                samples[self.instruments[role]] = sample
        if pressure := samples.get(PRESSURE):
            track.head = self._head(pressure.value) if track.head is None else track.head
            samples[PRESSURE] = pressure._replace(value=pressure.value - track.head)
        return samples

    def _head(self, first: float) -> float:
        if self.data.water_is_stated:
            return self.data.water_head
        head = water_head(float(self.tank.grid.heights[-1]), self.tank.scenario.material.liquid_density)
        return head if first >= _WITH_WATER * head else 0.0

    def _start(self, tick: Tick, samples: Samples, rng: np.random.Generator) -> None:
        track, tank = self.track, self.tank
        read = np.array([samples[index].value if index in samples else np.nan for index in range(len(INSTRUMENTS))])
        ensemble = first_ensemble(tank, read, rng, track.estimate.ensemble if track.estimate else None)
        modelled = ensemble.readings(tank, ensemble.run(tank, tick.flows, np.array([0.0, 1.0])))[:, 0].mean(axis=0)
        track.estimate = None
        track.remarks.started = None
        self._conclude(tick, ensemble, modelled, samples, np.zeros(read.size))

    def _follow(self, tick: Tick, samples: Samples, rng: np.random.Generator) -> None:
        track, tank = self.track, self.tank
        last = track.estimate
        assert last
        span = tick.end - tick.start
        unrest = min(max(1.0, max(map(abs, track.drifts)) / _CALM_DRIFT) ** 2, _MOST_UNREST)
        if last.share_in_doubt != tick.doubt.of_share:
            track.share_changed = tick.end
        ensemble = last.ensemble.fed_as_metered() if last.share_in_doubt > tick.doubt.of_share else last.ensemble
        ensemble = ensemble.wandered(rng, span, unrest, tick.doubt)
        runs = ensemble.run(tank, tick.flows, np.array([0.0, span]))
        before, after = ensemble.readings(tank, runs).swapaxes(0, 1)
        ensemble = Ensemble(*runs.ends, ensemble.unknowns)
        modelled = after.mean(axis=0)
        misses = last.misses.copy()
        if used := [index for index in samples if index != DENSITY or self._reads_bed(tick, samples, modelled)]:
            times, read, noise = np.array([samples[index] for index in used]).T
            predicted = before[:, used] + (times - tick.start) / span * (after - before)[:, used]
            errors = np.hypot(noise, (MISSES * tank.scales)[used])
            missed, expected = read - predicted.mean(axis=0), np.hypot(errors, predicted.std(axis=0, ddof=1))
            misses[used] += _LATEST_IN_MISSES * (np.maximum(missed**2 - expected**2, 0.0) - misses[used])
            for index, miss in zip(used, np.clip(missed / expected, -3, 3).tolist(), strict=True):
                track.drifts[index] += _LATEST_IN_DRIFT * (miss - track.drifts[index])
            ensemble = self._counted(ensemble, ensemble.corrected(tank, predicted, read, errors))
        track.drifts = [drift if index in used else 0.9 * drift for index, drift in enumerate(track.drifts)]
        # A sample stands for the middle of the tick, and the plant has moved on since.
        rates = (after - before).mean(axis=0) * last.weights / span
        for index, sample in samples.items():
            samples[index] = sample._replace(value=sample.value + rates[index] * (tick.end - sample.time))
        self._conclude(tick, ensemble, modelled, samples, misses)

    def _reads_bed(self, tick: Tick, samples: Samples, modelled: Floats) -> bool:
        is_flushed = samples[DENSITY].value < _FLUSHED * min(modelled[DENSITY], self.tank.usual_density)
        return bool(is_pumping(tick.flows, self.tank)[0] and not is_flushed)

    def _counted(self, before: Ensemble, corrected: Ensemble) -> Ensemble:
        gained = float((corrected.profiles - before.profiles).mean(axis=0) @ self.tank.grid.volumes)
        self.track.added += max(gained, 0.0)
        self.track.removed += max(-gained, 0.0)
        return corrected

    def _conclude(self, tick: Tick, ensemble: Ensemble, modelled: Floats, samples: Samples, misses: Floats) -> None:
        track = self.track
        last = track.estimate
        heads = np.zeros(len(INSTRUMENTS))
        heads[PRESSURE] = track.head or 0.0
        modelled = modelled + heads
        if last and tick.end % ISSUE_EVERY:
            weights, widths = last.weights, last.widths
        else:
            weights, widths = np.array([skill.trust() for skill in track.skills]).T
        # An instrument that is silent is taken to have moved as the model has.
        smoothed = last.smoothed + modelled - last.modelled if last else modelled.copy()
        for index, sample in samples.items():
            smoothed[index] = sample.value + heads[index]
            track.heard = tick.end
        sensors = [track.sensors[each.role] if each.role in self.instruments else Sensor() for each in INSTRUMENTS]
        held, noise = np.array([(sensor.last_value, sensor.noise) for sensor in sensors]).T
        track.estimate = Estimate(
            tick.end, ensemble, heads, modelled, smoothed, held, noise, weights, widths, misses, tick.doubt.of_share
        )

    def judge(self, now: float, ahead: float) -> list[Issued]:
        """Makes the forecasts whose time has come, with the flows that came, and scores them."""
        track = self.track
        due = [each for each in track.waiting if each.time + ahead <= now]
        track.waiting = track.waiting[len(due) :]
        return [issued for estimate in due for issued in self._judged(estimate, ahead)]

    def _judged(self, estimate: Estimate, ahead: float) -> list[Issued]:
        time = estimate.time + ahead
        edges = np.append(np.arange(0.0, ahead - 1.0, TICK), ahead)
        flows = flows_between(self.data, self.tank, estimate.time + edges) | {"at": edges[:-1]}
        found = forecast(self.tank, estimate, flows, np.array([0.0, ahead]))
        knows_feed = self.track.share_changed <= estimate.time
        issued = []
        for role, index in self.instruments.items():
            value, half, change, deviation = (float(each[-1, index]) for each in found[1:5])
            if not knows_feed:
                value, half = value - change / 2, half + abs(change) / 2
            band = (max(each, 0.0) for each in (value, value - half, value + half))
            issued.append(Issued(estimate.time, time, index, *band))
            signal = self.data.signals[role]
            nearest = int(np.searchsorted(signal.times, time, "right")) - 1
            is_read = nearest >= 0 and time - signal.times[nearest] < ISSUE_EVERY
            held = float(estimate.held[index])
            if is_read and knows_feed and not self.track.sensors[role].is_stuck and not math.isnan(held):
                start, read = float(estimate.smoothed[index]), float(signal.values[nearest])
                self.track.skills[index].add(Past(time, start, held, change, deviation, value, half, read))
        return issued
