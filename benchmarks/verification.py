"""Rewrites the tables of docs/verification.md. The tests assert on the same functions."""

import re
from pathlib import Path

import numpy as np
from measuring import case, l1_distance, table
from scipy.integrate import cumulative_trapezoid

import sedcore

SCHEMES = ("adaptive", "explicit", "muscl", "semi-implicit")
GRIDS = (50, 100, 200, 400)
BED_GRIDS = (10, 20, 40, 80, 160)
# Below this, the error is that of the material tables, whatever the grid.
TABLE_ERROR = 2e-5
PAGE = Path(__file__).parents[1] / "docs" / "verification.md"

# Bürger, Karlsen and Towers (2005), Table 2: L1 errors by cells per metre, at 2e5, 1e6 and 2e6 s.
BKT_TABLE_2 = {
    10: (1.429e-2, 2.301e-2, 2.857e-2),
    20: (7.092e-3, 1.115e-2, 1.424e-2),
    40: (3.475e-3, 5.666e-3, 7.026e-3),
    80: (1.691e-3, 2.758e-3, 3.425e-3),
    160: (8.004e-4, 1.306e-3, 1.623e-3),
}


def order(grids: tuple[int, ...], errors: list[float]) -> float:
    """The slope over the three finest grids on which the grid's error still shows."""
    points = np.log([(cells, error) for cells, error in zip(grids, errors, strict=True) if error > TABLE_ERROR][-3:])
    return float(-np.polyfit(*points.T, 1)[0])


def cone_errors(scheme: str, grids: tuple[int, ...] = GRIDS) -> list[float]:
    """L1 errors for an ideal suspension in a cone, against the solution by characteristics, over four times."""
    scenario = case("ideal-cone-batch").replace({"operation.duration": "1000 s", "operation.report_every": "250 s"})
    heights = np.linspace(0, 1, 6001)
    exact = sedcore.exact_solution(scenario).concentration(scenario.operation.report_times()[1:], heights)
    results = (sedcore.simulate(scenario.replace({"solver": {"scheme": scheme, "cells": cells}})) for cells in grids)
    return [float(l1_distance(r.heights, r.concentration[1:], heights, exact).mean()) for r in results]


def bed_errors(scheme: str, grids: tuple[int, ...] = BED_GRIDS) -> list[float]:
    """Mean nodal errors in the lower two thirds of a steady bed, reached from water, against quadrature."""
    velocity, density, gel, stress = 1e-5, 0.3, 0.1, 60.0
    row = {"at": "0 s", "underflow": f"{velocity} m/s", "feed_solids": f"{velocity * density} m/s"}
    changes = {
        "material.compression": {"law": "power", "gel_point": gel, "sigma0": f"{stress} Pa", "k": 2},
        "operation": {"duration": "2e6 s", "report_every": "2e6 s", "schedule": [row]},
        "vessel.feed_height": None,
    }
    scenario = case("clarifier-three-years").replace(changes)
    u = np.linspace(density, gel, 20_001)
    flux = 1e-4 * u * (1 - u) ** 5
    diffusion = flux * 2 * stress / gel**2 / (1500 * 9.81)
    heights = cumulative_trapezoid(-diffusion / (velocity * (u - density) + flux), u, initial=0)
    errors = []
    for cells in grids:
        result = sedcore.simulate(scenario.replace({"solver": {"scheme": scheme, "cells": cells}}))
        inside = result.heights < 2 / 3 * heights[-1]
        errors.append(float(np.abs(result.concentration[-1] - np.interp(result.heights, heights, u))[inside].mean()))
    return errors


def table_2(grids: tuple[int, ...] = tuple(BKT_TABLE_2)) -> dict[int, tuple[np.ndarray, np.ndarray]]:
    """L1 errors of the semi-implicit and the default scheme, at the times of the paper's table."""
    scenario, times = case("clarifier-three-years").replace({"operation.duration": "2e6 s"}), [1, 5, 10]
    reference = sedcore.simulate(scenario.replace({"solver": {"cells": 6000, "tolerance": 1e-6}}))

    def errors(**solver: object) -> np.ndarray:
        result = sedcore.simulate(scenario.replace({"solver": solver}))
        return l1_distance(
            result.heights, result.concentration[times], reference.heights, reference.concentration[times]
        )

    return {
        j: (errors(scheme="semi-implicit", cells=2 * j, time_step=f"{4000 / j} s"), errors(cells=2 * j)) for j in grids
    }


def scheme_distances(name: str, grids: tuple[int, ...]) -> dict[str, list[float]]:
    """Each scheme's mean L1 distance from the default scheme on 3,000 cells, over the peak inventory."""
    scenario = case(name).replace({"operation.report_every": f"{case(name).operation.duration / 20} s"})
    fine = sedcore.simulate(scenario.replace({"solver": {"cells": 3000, "tolerance": 1e-5}}))
    peak = np.trapezoid(fine.concentration, fine.heights).max()

    def distance(scheme: str, cells: int) -> float:
        result = sedcore.simulate(scenario.replace({"solver": {"scheme": scheme, "cells": cells}}))
        return float(l1_distance(result.heights, result.concentration, fine.heights, fine.concentration).mean() / peak)

    return {scheme: [distance(scheme, cells) for cells in grids] for scheme in SCHEMES}


def reference_values() -> list[tuple[str, float, float]]:
    """What is compared, its reference value, and Sedcore's."""
    rows = []
    clarifier = case("clarifier-three-years")
    for density, bed in {0.30: 0.2014, 0.35: 0.4389, 0.40: 0.8636, 0.42: 1.1539, 0.43: 1.4490, 0.44: 1.9850}.items():
        state = sedcore.steady_state(
            clarifier, sedcore.Duty(underflow=2.5e-6, feed_flow=1.25e-5, feed_solids=2.5e-6 * density)
        )
        rows.append((f"BKT 5.4: bed level (m) at u_D = {density:.2f}", bed, state.bed_level))
        if above := {0.30: 0.00759, 0.40: 0.01026}.get(density):
            rows.append(("BKT 5.4: u above that bed", above, np.interp(0.98, state.heights, state.concentration)))
    run = sedcore.simulate(clarifier)
    for time, density in {4e7: 0.42999, 6e7: 0.40000}.items():
        rows.append(
            (f"BKT Example 3: u_D at {time:.0e} s", density, run.series["underflow_concentration"][run.index_at(time)])
        )
    for density, bed in {0.18: 1.508, 0.20: 2.105, 0.22: 2.934, 0.235: 4.442}.items():
        state = sedcore.steady_state(
            case("conical-thickener"), sedcore.Duty(underflow=1e-4, feed_flow=0, feed_solids=1e-4 * density)
        )
        rows.append((f"BDK 5.1.2: bed level (m) in the cone at u_D = {density}", bed, state.bed_level))
    exact = sedcore.exact_solution(case("ideal-cone-batch"))
    rows += [
        (f"BCD Case L: {name} (s)", value, getattr(exact, name))
        for name, value in {"t0": 21.9, "t1": 84.5, "t2": 508}.items()
    ]
    for time, height in {260: 0.79144, 510: 0.61289, 760: 0.46914}.items():
        rows.append((f"BCD Case L: interface (m) at {time} s", height, exact.upper_discontinuity(np.array([time]))[0]))
    settler = sedcore.steady_state(sedcore.preset("bsm1-settler"))
    per_fraction = settler.scenario.material.solids_density * 1000
    rows.append(("BSM1: underflow (mg/L)", 6394, settler.underflow_concentration * per_fraction))
    rows.append(("BSM1: plateau (mg/L)", 356, np.interp(1.0, settler.heights, settler.concentration) * per_fraction))
    return rows


def pump_trip() -> list[tuple[str, ...]]:
    trip, rows = sedcore.upset(case("tailings-pump-trip"), "pump-trip").replace({"operation.duration": "5 h"}), []
    for cells, tolerance in ((200, 1e-4), (400, 1e-4), (800, 1e-4), (1600, 1e-5), (3200, 1e-5)):
        result = sedcore.simulate(trip.replace({"solver": {"cells": cells, "tolerance": tolerance}}))
        hours = [f"{result.record.milestones[name] / 3600:.3f}" for name in ("bed_reaches_feed", "solids_overflow")]
        rows.append((f"{cells:,}", f"{tolerance:.0e}", f"{result.series['inventory_kg'][0] / 1000:.1f}", *hours))
    return rows


def _orders(errors: dict[str, list[float]], grids: tuple[int, ...]) -> str:
    rows = [(f"`{name}`", *(f"{e:.1e}" for e in found), f"{order(grids, found):.2f}") for name, found in errors.items()]
    return table(["Scheme", *(f"{cells} cells" for cells in grids), "Order"], rows)


def tables() -> dict[str, str]:
    def three(errors: object) -> str:
        return ", ".join(f"{1000 * error:.2f}" for error in np.asarray(errors))

    values = [
        (what, f"{want:g}", f"{got:.5g}", f"{100 * (got / want - 1):+.2f} %") for what, want, got in reference_values()
    ]
    second = [(j, three(BKT_TABLE_2[j]), *map(three, ours)) for j, ours in table_2().items()]
    return {
        "values": table(["Quantity", "Reference", "Sedcore", "Difference"], values),
        "cone": _orders({scheme: cone_errors(scheme) for scheme in SCHEMES}, GRIDS),
        "bed": _orders({scheme: bed_errors(scheme) for scheme in SCHEMES}, BED_GRIDS),
        "table-2": table(["Cells per m", "The paper", "`semi-implicit`", "`adaptive`"], second),
        "agreement": _orders(scheme_distances("tailings-feed-trip", GRIDS), GRIDS),
        "trip": table(
            ["Cells", "Tolerance", "Solids held (t)", "Bed at the feedwell (h)", "Overflow (h)"], pump_trip()
        ),
    }


if __name__ == "__main__":
    page = PAGE.read_text(encoding="utf-8")
    for name, text in tables().items():
        page = re.sub(rf"(<!-- {name} -->\n\n)(\|.*\n)*", lambda found, text=text: found[1] + text, page)
    PAGE.write_text(page, encoding="utf-8")
