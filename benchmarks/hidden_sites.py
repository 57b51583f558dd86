"""Synthetic sites whose material is hidden. Nothing here comes from the set-up's priors or its kernels.

Two materials in three have a law outside the family that a set-up fits. A bench's sample differs from the plant's
ore, every reading has its errors, and the ore changes a little between readings.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import sedcore
from sedcore.analysis.steady.capacity import Capacity, at_density, scaled_feed
from sedcore.model.materials.material import Material
from sedcore.model.shape import Shape
from sedcore.model.vessel import Vessel
from sedcore.simulation.steady.bisection import edge

KINDS = ("tailings", "concentrate", "paste", "clarifier")
CELLS = 400
# Each is drawn evenly, or evenly in its logarithm. The speed is in m/h at 4 % by volume, and `slowing` is how many
# e-folds it loses by 30 %. The stress is in Pa at 1.6 times the gel point, and the loading in t/m²/h.
RANGES = {
    "tailings": {
        "density": (2600, 3000), "speed": (4, 30), "slowing": (2.4, 5.2), "gel": (0.13, 0.26), "stress": (500, 9000),
        "feed": (0.06, 0.14), "underflow": (0.26, 0.39), "loading": (0.15, 1.5), "diameter": (20, 60), "slope": (7, 14),
        "wall": (2.5, 4),
    },
    "concentrate": {
        "density": (3800, 4800), "speed": (1.5, 12), "slowing": (2.2, 4.4), "gel": (0.16, 0.28), "stress": (600, 9000),
        "feed": (0.05, 0.11), "underflow": (0.28, 0.42), "loading": (0.1, 1.0), "diameter": (10, 35), "slope": (8, 14),
        "wall": (2.4, 3.5),
    },
    "paste": {
        "density": (2650, 3100), "speed": (6, 35), "slowing": (2.4, 4.6), "gel": (0.17, 0.3), "stress": (1200, 15000),
        "feed": (0.05, 0.12), "underflow": (0.38, 0.5), "loading": (0.2, 1.3), "diameter": (12, 30), "slope": (25, 40),
        "wall": (6, 11),
    },
    "clarifier": {
        "density": (1030, 1080), "feed": (0.002, 0.004), "underflow": (0.006, 0.012), "loading": (0.0015, 0.008),
        "diameter": (20, 45), "slope": (0, 6), "wall": (3.5, 5),
    },
}  # fmt: skip


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(math.log(low), math.log(high))))


def _mineral_laws(random: np.random.Generator, ranges: dict[str, Any], family: int) -> tuple[dict, dict]:
    speed = _log_uniform(random, *ranges["speed"])
    slowing = random.uniform(*ranges["slowing"])
    gel = random.uniform(*ranges["gel"])
    stress = _log_uniform(random, *ranges["stress"])
    k = random.uniform(4.5, 9)
    if family == 2:
        x_bar = random.uniform(0.05, 0.12)
        exponents = np.arange(1.5, 12, 0.05)
        slowings = np.log1p((0.3 / x_bar) ** exponents) - np.log1p((0.04 / x_bar) ** exponents)
        q = exponents[np.argmax(slowings > slowing)]
        settling = {"law": "rational", "v0": f"{speed * (1 + (0.04 / x_bar) ** q)} m/h", "x_bar": x_bar, "q": float(q)}
    else:
        u_max = random.uniform(0.6, 0.72) if family else 1.0
        n = slowing / math.log((u_max - 0.04) / (u_max - 0.3))
        settling = {"law": "richardson-zaki", "v0": f"{speed / (1 - 0.04 / u_max) ** n} m/h", "n": n, "u_max": u_max}
    if family == 1:
        rate = k / (1.5 * gel)
        sigma0 = stress / (math.exp(1.6 * gel * rate) - math.exp(gel * rate))
        return settling, {"law": "exponential", "gel_point": gel, "sigma0": f"{sigma0} Pa", "k": rate}
    return settling, {"law": "power", "gel_point": gel, "sigma0": f"{stress / (1.6**k - 1)} Pa", "k": k}


def _sludge_laws(random: np.random.Generator, family: int) -> tuple[dict, dict]:
    r = random.uniform(0.3, 0.6)
    v0 = _log_uniform(random, 4, 13)
    gel = random.uniform(4, 8.5)
    slope = _log_uniform(random, 0.15, 2.5)
    bed = {"gel_point": f"{gel} g/L"}
    if family == 0:
        k = random.uniform(1, 2.5)
        bed |= {"law": "power", "sigma0": f"{slope * gel / k} Pa", "k": k}
        return {"law": "vesilind", "v0": f"{v0} m/h", "r": f"{r} m3/kg"}, bed
    if family == 1:
        speeds = {"v0": f"{v0} m/h", "v_max": f"{0.55 * v0} m/h", "rh": f"{r} m3/kg", "rp": "5 m3/kg"}
        return {"law": "takacs"} | speeds, bed | {"law": "logarithmic", "alpha": f"{4 * slope} Pa", "beta": "4 g/L"}
    rational = {"law": "rational", "v0": f"{0.7 * v0} m/h", "x_bar": f"{1.1 / r} g/L", "q": random.uniform(2.3, 3.6)}
    return rational, bed | {"law": "linear", "alpha": f"{slope} m2/s2"}


def _scaled(law: Any, factor: float) -> dict[str, Any]:
    return law.to_dict() | {key: getattr(law, key).like(getattr(law, key) * factor) for key in law.scale_keys}


def most_feed(vessel: Capacity, duty: sedcore.Duty, bed_limit: float) -> float:
    """As a multiple of the duty's feed, at its density."""

    def works(share: float) -> bool:
        return vessel.works(at_density(scaled_feed(duty, share), duty.feed_solids / duty.underflow), bed_limit)

    return edge(works, 1e-3, 1e3, 2e-3)[0]


@dataclass
class HiddenSite:
    """With `noise` 0, every reading is exact and the bench's sample differs from the plant's only in its speed."""

    kind: str
    family: int
    material: Material
    vessel: dict[str, Any]
    duty: sedcore.Duty
    bed_limit: float
    random: np.random.Generator
    noise: float

    def __post_init__(self) -> None:
        self.shape = Vessel.from_dict(self.vessel).shape
        self.truth = Capacity(self.material, self.shape, CELLS)
        self.is_sludge = self.kind == "clarifier"
        compression = _scaled(self.material.compression, self._error(0.4))
        laws = {
            "settling": _scaled(self.material.settling, math.exp(0.3 * self.random.normal())),
            "compression": compression | {"gel_point": self.material.gel_point * self._error(0.05)},
        }
        self.sample = Material.from_dict(self.material.to_dict() | laws)
        self.best_dose = self.random.uniform(25, 70)

    def _error(self, spread: float) -> float:
        return math.exp(self.noise * spread * self.random.normal())

    def reading(self, duty: sedcore.Duty, ore: float = 0.0) -> dict[str, Any] | None:
        """None if the unit would be overloaded. `ore` is the spread of that day's settling speed."""
        level = self.truth.bed_level(replace(duty, settling_factor=self._error(ore)))
        if not level < self.shape.feed_height:
            return None
        return {
            "feed_solids": f"{duty.feed_solids * self.material.solids_density * self._error(0.03)} kg/s",
            "feed_concentration": duty.feed_concentration * self._error(0.03),
            "underflow_concentration": duty.feed_solids
            / duty.underflow
            * self._error(0.03 if self.is_sludge else 0.008),
            "bed_level": f"{max(level + self.noise * self.random.normal(0, 0.1), 0.0)} m",
        }

    def second_reading(self) -> dict[str, Any]:
        """With more feed if the unit takes it, and otherwise with less."""
        density = self.duty.feed_solids / self.duty.underflow
        readings = (self.reading(at_density(scaled_feed(self.duty, share), density), 0.05) for share in (1.35, 0.65))
        return next(filter(None, readings))

    def rate(self, u: float, dose: float | None = None) -> dict[str, Any]:
        """The plant's dose is 20 g/t."""
        velocity = float(self.sample.flux(np.array([u]))[0]) / u * self._error(0.1)
        row = {"concentration": u}
        if dose is not None:
            response = [(0.25 + each / 15) * math.exp(-each / self.best_dose) for each in (dose, 20)]
            velocity *= response[0] / response[1]
            row["dose"] = f"{dose} g/t"
        return row | {"velocity": f"{velocity} m/s"}

    def rates(self) -> list[dict[str, Any]]:
        if self.is_sludge:
            return [self.rate(u) for u in (0.002, 0.004, 0.005, 0.006)]
        return [self.rate(0.04, dose) for dose in (10, 20, 30, 40)] + [self.rate(u) for u in (0.025, 0.07, 0.1, 0.13)]

    def rig(self) -> list[dict[str, Any]]:
        rig = Capacity(self.sample, Shape(np.array([0.0, 0.6]), np.full(2, math.sqrt(4 / math.pi))), CELLS // 2)
        rows = []
        for share in (0.5, 1.0, 1.5):
            duty = sedcore.Duty(feed_solids=share * self.duty.feed_solids / self.shape.widest_area)
            density = edge(lambda u, duty=duty: rig.works(at_density(duty, u), 0.24), 0.01, 0.9, 1e-3)[0]
            loading = f"{duty.feed_solids * self.material.solids_density} kg/m2/s"
            rows.append(
                {
                    "solids_loading": loading,
                    "underflow_concentration": density * self._error(0.02),
                    "bed_height": "0.24 m",
                }
            )
        return rows

    def _interface(self, u: float, minutes: list[float]) -> np.ndarray:
        """In mm, from 350."""
        walls = [{"height": f"{height} mm", "diameter": "60 mm"} for height in (0, 350)]
        operation = {"duration": f"{minutes[-1]} min", "initial": u}
        jar = {"material": self.sample.to_dict(), "vessel": {"profile": walls}, "operation": operation}
        engine = sedcore.Engine(sedcore.Scenario.from_dict(jar | {"solver": {"cells": 200}}))
        return np.array([1000 * engine.advance(60 * time).read("interface_level_m") for time in minutes])

    def cylinder(self) -> dict[str, Any]:
        minutes = [0.25, 0.5, 1, 2, 3, 5, 10, 20, 30, 60, 120]
        u = self.duty.feed_concentration
        heights = np.minimum(self._interface(u, minutes) + self.noise * self.random.normal(0, 2, len(minutes)), 350)
        curve = {"times": {"unit": "min", "values": minutes}, "heights": {"unit": "mm", "values": heights.tolist()}}
        return {"concentration": u, "start_height": "350 mm"} | curve

    def svi(self) -> str:
        u = self.duty.feed_concentration
        millilitres = self._interface(u, [30])[0] / 0.35
        return f"{millilitres / (u * self.material.solids_density) * self._error(0.08)} mL/g"


def hidden_site(seed: int, noise: float = 1.0) -> HiddenSite:
    """A unit that runs at a usual loading for its kind, with its bed well under the feedwell."""
    random = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    family = seed // len(KINDS) % 3
    ranges = RANGES[kind]
    while True:
        drawn = {key: random.uniform(*span) for key, span in ranges.items()}
        laws = _sludge_laws(random, family) if kind == "clarifier" else _mineral_laws(random, ranges, family)
        density = drawn["density"]
        material = Material.from_dict(
            {"solids_density": f"{density} kg/m3", "settling": laws[0], "compression": laws[1]}
        )
        tank = {
            "diameter": f"{drawn['diameter']} m",
            "wall_height": f"{drawn['wall']} m",
            "floor_slope": f"{drawn['slope']} deg",
            "outlet_diameter": f"{random.uniform(1, 3)} m",
            "feedwell_depth": f"{random.uniform(1, 2)} m",
        }
        shape = Vessel.from_dict({"tank": tank}).shape
        vessel = Capacity(material, shape, CELLS)
        solids = _log_uniform(random, *ranges["loading"]) / 3.6 / density * shape.widest_area
        duty = sedcore.Duty(solids / drawn["underflow"], solids / drawn["feed"], solids)
        level = vessel.bed_level(duty)
        if 0.15 * shape.feed_height < level < 0.7 * shape.feed_height:
            bed_limit = level + random.uniform(0.4, 0.9) * (shape.feed_height - level)
            return HiddenSite(kind, family, material, {"tank": tank}, duty, bed_limit, random, noise)
