"""The BSM1 settler over 14 days of 15-minute flows, against the ten-layer settler of bsm2-python.

uv run --with bsm2-python python benchmarks/bsm1.py INFLUENT_FILE

The file is the benchmark's influent: two header lines, time in days first and flow in m³/d last.
"""

import sys

import numpy as np
from bsm2_python.bsm2.init import asm1init_bsm1, settler1dinit_bsm2
from bsm2_python.bsm2.settler1d_bsm2 import Settler
from measuring import best_seconds, hardware, table

import sedcore

RETURN_FLOW, WASTE_FLOW, FEED_SOLIDS = 18_446.0, 385.0, 3269.837
# The reactor's effluent at the benchmark's steady state; only the solids (13) and the flow (14) matter here.
FEED = np.array(
    [30, 0.89, 1149, 49.3, 2559, 149.8, 452.2, 0.49, 10.4, 1.73, 0.69, 3.53, 4.13, FEED_SOLIDS, 0, 15] + [0] * 5
)


def ten_layers(days: np.ndarray, flows: np.ndarray) -> np.ndarray:
    init = settler1dinit_bsm2
    fixed = (init.DIM, init.LAYER, RETURN_FLOW, WASTE_FLOW, init.settlerinit.copy(), init.SETTLERPAR)
    settler, feed, underflow = Settler(*fixed, asm1init_bsm1.PAR1, False, init.MODELTYPE), FEED.copy(), []
    for day, step, flow in zip(days, np.diff(days), flows, strict=False):
        feed[14] = flow
        underflow.append(settler.output(step, day, feed)[0][13])
    return np.array(underflow)


def scenario(days: np.ndarray, flows: np.ndarray) -> sedcore.Scenario:
    columns = {
        "at": ("d", days),
        "feed_flow": ("m3/d", flows),
        "feed_concentration": ("mg/L", np.full(days.size, FEED_SOLIDS)),
        "underflow": ("m3/d", np.full(days.size, RETURN_FLOW + WASTE_FLOW)),
    }
    schedule = {key: {"unit": unit, "values": values} for key, (unit, values) in columns.items()}
    operation = {"duration": "14 d", "report_every": "15 min", "initial": "steady", "schedule": schedule}
    return sedcore.preset("bsm1-settler").replace({"operation": operation, "solver.cells": 200})


def main(path: str) -> None:
    influent = np.loadtxt(path, skiprows=2)
    days, flows = influent[:, 0], influent[:, -1] + RETURN_FLOW
    ours = scenario(days, flows)
    result, theirs = sedcore.simulate(ours), ten_layers(days, flows)
    seconds = [best_seconds(lambda: sedcore.simulate(ours)), best_seconds(lambda: ten_layers(days, flows))]
    underflow = [result.series["underflow_concentration"][1:] * ours.material.solids_density * 1000, theirs]
    names = (f"Sedcore, 200 cells, {result.record.steps:,} steps", "bsm2-python, 10 layers")
    rows = [
        (n, f"{s:.3f} s", f"{s / seconds[0]:.1f}", f"{u.mean():,.0f} mg/L")
        for n, s, u in zip(names, seconds, underflow, strict=True)
    ]
    print(hardware(), "\n\n" + table(["Settler", "Time", "Ratio", "Mean underflow"], rows))


if __name__ == "__main__":
    main(sys.argv[1])
