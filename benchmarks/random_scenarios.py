"""Seeded random scenarios of the kinds that plants run, with duties around each vessel's capacity."""

from typing import Any

import numpy as np

import sedcore


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _material(rng: np.random.Generator) -> tuple[dict[str, Any], float]:
    """A material, and a concentration near which it starts to form a bed."""
    if rng.random() < 0.25:
        gel = rng.uniform(4, 9)
        settling = {"law": "vesilind", "v0": f"{rng.uniform(3, 10)} m/h", "r": f"{rng.uniform(0.3, 0.55)} m3/kg"}
        compression = {
            "law": "logarithmic",
            "gel_point": f"{gel} g/L",
            "alpha": f"{rng.uniform(1, 8)} Pa",
            "beta": "4 g/L",
        }
        return {"solids_density": "1050 kg/m3", "settling": settling, "compression": compression}, gel / 1050
    gel = rng.uniform(0.07, 0.25)
    settling = {"law": "richardson-zaki", "v0": f"{_log_uniform(rng, 1e-4, 6e-3)} m/s", "n": rng.uniform(4.5, 14)}
    material = {"solids_density": f"{rng.uniform(2400, 4200)} kg/m3", "settling": settling}
    if rng.random() < 0.85:
        stress = {"sigma0": f"{_log_uniform(rng, 1, 250)} Pa", "k": rng.uniform(4, 9)}
        material["compression"] = {"law": "power", "gel_point": gel, **stress}
    return material, gel


def random_scenario(seed: int) -> sedcore.Scenario:
    rng = np.random.default_rng(seed)
    material, gel = _material(rng)
    kind = rng.choice(["batch", "top-fed", "feedwell", "feedwell"])
    height = _log_uniform(rng, 0.3, 8)
    diameter = height * rng.uniform(0.5, 8)
    outlet = diameter * rng.choice([0, 0.05, 0.3, 1, 1, 1.4])
    rows = [(0, outlet), (height * rng.uniform(0.15, 0.6), diameter), (height, diameter)]
    vessel: dict[str, Any] = {"profile": [{"height": f"{h} m", "diameter": f"{d} m"} for h, d in rows]}
    if kind == "feedwell":
        vessel["feed_height"] = f"{height * rng.uniform(0.45, 0.9)} m"
    scenario = sedcore.Scenario.from_dict({"material": material, "vessel": vessel, "operation": {"duration": "1 h"}})
    feed, target = gel * rng.uniform(0.25, 0.9), gel * rng.uniform(1.2, 2.2)
    if kind == "batch":
        speed = scenario.material.flux(np.array([feed]))[0] / feed
        return scenario.replace({"operation": {"duration": f"{height / speed * rng.uniform(1, 8)} s", "initial": feed}})
    u = np.linspace(feed, 0.97 * target, 200)
    capacity = (scenario.material.flux(u) / (1 - u / target)).min() * np.pi / 4 * diameter**2
    solids = capacity * _log_uniform(rng, 0.1, 1.1 if kind == "feedwell" else 0.6)
    duration = scenario.vessel.shape.volume * target / solids * rng.uniform(1, 6)
    schedule = [
        {
            "at": f"{at * duration} s",
            "feed_solids": f"{solids * rng.choice([0, 0.7, 1, 1, 1.3]) if at else solids} m3/s",
            "feed_concentration": feed,
            "underflow": f"{solids / target * rng.choice([0, 0.8, 1, 1, 1, 1.4])} m3/s",
            "ramp": f"{duration * rng.choice([0, 0, 0.1])} s",
        }
        for at in (0.0, *np.sort(rng.uniform(0.2, 0.9, 3)))
    ]
    return scenario.replace({"operation": {"duration": f"{duration} s", "schedule": schedule}})
