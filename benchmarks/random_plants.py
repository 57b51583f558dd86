"""Seeded random plants at full scale: tailings, concentrate and paste thickeners, and clarifiers, with upsets.

They are plain tables, which release 0.1.0 reads too.
"""

from typing import Any

import numpy as np

Table = dict[str, Any]

# Diameter (m), side wall (m), floor slope, gel point, v0 (mm/s) and σ0 (Pa), each from least to most.
_THICKENERS = {
    "tailings": ((20, 65), (2.5, 4.5), (0.08, 0.2), (0.13, 0.24), (1.5, 9), (30, 300)),
    "concentrate": ((8, 30), (2.5, 4), (0.1, 0.25), (0.17, 0.28), (0.5, 4), (20, 200)),
    "paste": ((10, 30), (6, 12), (0.5, 1.0), (0.12, 0.22), (2, 10), (80, 500)),
}


def _vessel(diameter: float, wall: float, slope: float, outlet_share: float, feed_depth: float) -> tuple[Table, float]:
    """The vessel's table, and roughly its volume."""
    cone = slope * diameter * (1 - outlet_share) / 2
    rows = [(0, diameter * outlet_share), (cone, diameter)] if cone else [(0, diameter)]
    profile = [{"height": f"{h:.3f} m", "diameter": f"{d:.3f} m"} for h, d in [*rows, (cone + wall, diameter)]]
    vessel = {"profile": profile, "feed_height": f"{cone + wall * (1 - feed_depth):.3f} m"}
    return vessel, np.pi / 4 * diameter**2 * (wall + cone / 3)


def _upsets(rng: np.random.Generator, hours: float, normal: Table, unit_of: Table) -> list[Table]:
    """Steps, ramps and trips of one input at a time. Trips end, and so do half of the others."""
    rows = []
    for start in np.sort(rng.choice(np.arange(1, 9), rng.integers(1, 5), replace=False)) * hours / 10:
        key = str(rng.choice(list(normal)))
        trips = key in ("underflow", "feed_solids") and rng.random() < 0.35
        factor = 0 if trips else rng.uniform(0.85, 1.15) if key == "feed_concentration" else rng.uniform(0.65, 1.5)
        lasts = min(rng.uniform(1, 8), 0.095 * hours)
        row = {"at": f"{start:.3f} h", key: unit_of[key](normal[key] * factor)}
        rows.append(row | ({"ramp": f"{lasts / 2:.3f} h"} if not trips and rng.random() < 0.25 else {}))
        if trips or rng.random() < 0.5:
            rows.append({"at": f"{start + lasts:.3f} h", key: unit_of[key](normal[key])})
    return rows


_UNITS = {
    "feed_solids": "{:.6g} m3/s".format,
    "feed_flow": "{:.6g} m3/s".format,
    "underflow": "{:.6g} m3/s".format,
    "feed_concentration": float,
    "settling_factor": float,
}


def _thickener(rng: np.random.Generator, kind: str) -> tuple[Table, Table, Table, float]:
    diameter, wall, slope, gel, v0, sigma0 = (rng.uniform(*span) for span in _THICKENERS[kind])
    exponent = rng.uniform(7, 14)
    stiffness = rng.uniform(4.5, 8)
    density = rng.uniform(3500, 4600) if kind == "concentrate" else rng.uniform(2550, 3100)
    material = {
        "solids_density": f"{density:.0f} kg/m3",
        "settling": {"law": "richardson-zaki", "v0": f"{v0:.3f} mm/s", "n": exponent},
        "compression": {"law": "power", "gel_point": gel, "sigma0": f"{sigma0:.1f} Pa", "k": stiffness},
    }
    vessel, _ = _vessel(diameter, wall, slope, rng.uniform(0.03, 0.1), rng.uniform(0.25, 0.55))
    feed = gel * rng.uniform(0.25, 0.8)
    # What a bed a quarter as deep as the wall would press its floor to, with no flow.
    weight = (density - 1000) * 9.81 * gel * wall * rng.uniform(0.15, 0.6)
    target = min(gel * (1 + weight / sigma0) ** (1 / stiffness), 0.5)
    u = np.linspace(feed, 0.97 * target, 200)
    limit = (v0 / 1000 * u * (1 - u) ** exponent / (1 - u / target)).min()
    solids = limit * np.pi / 4 * diameter**2 * rng.uniform(0.25, 0.85)
    normal = {"feed_solids": solids, "feed_concentration": feed, "underflow": solids / target}
    if rng.random() < 0.2:
        normal["settling_factor"] = 1.0
    return material, vessel, normal, target


def _clarifier(rng: np.random.Generator) -> tuple[Table, Table, Table, float]:
    diameter = rng.uniform(15, 45)
    material = {
        "solids_density": "1050 kg/m3",
        "settling": {
            "law": "vesilind",
            "v0": f"{rng.uniform(4, 11):.2f} m/h",
            "r": f"{rng.uniform(0.33, 0.55):.3f} m3/kg",
        },
        "compression": {
            "law": "logarithmic",
            "gel_point": f"{rng.uniform(4.5, 9):.2f} g/L",
            "alpha": f"{rng.uniform(1, 8):.2f} Pa",
            "beta": "4 g/L",
        },
    }
    vessel, _ = _vessel(diameter, rng.uniform(3, 5), rng.choice([0, 0.08]), 0.1, rng.uniform(0.25, 0.5))
    influent = rng.uniform(0.4, 1.3) / 3600 * np.pi / 4 * diameter**2
    ratio = rng.uniform(0.45, 1)
    mlss = rng.uniform(2, 4.2) / 1050
    normal = {"feed_flow": influent * (1 + ratio), "feed_concentration": mlss, "underflow": influent * ratio}
    return material, vessel, normal, mlss * (1 + ratio) / ratio


def random_plant(seed: int) -> Table:
    rng = np.random.default_rng([2026, seed])
    kind = str(rng.choice(["tailings", "concentrate", "paste", "clarifier"], p=[0.35, 0.2, 0.15, 0.3]))
    material, vessel, normal, target = _clarifier(rng) if kind == "clarifier" else _thickener(rng, kind)
    hours = float(rng.choice([24, 48, 96, 168, 240]))
    first = {"at": "0 h"} | {key: _UNITS[key](value) for key, value in normal.items()}
    operation = {
        "duration": f"{hours} h",
        "initial": "steady" if rng.random() < 0.6 else 0,
        "schedule": [first, *_upsets(rng, hours, normal, _UNITS)],
    }
    plant = {"name": f"{kind} {seed}", "material": material, "vessel": vessel, "operation": operation}
    if rng.random() < 0.4:
        level = float(vessel["feed_height"].split()[0]) * rng.uniform(0.5, 0.9)
        plant["limits"] = {"max_bed_level": f"{level:.2f} m", "min_underflow_concentration": target * 0.85}
    return plant
