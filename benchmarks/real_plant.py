"""Replays of a real deep-cone thickener. docs/verification.md quotes it.

    python benchmarks/real_plant.py FOLDER

FOLDER is data/part of github.com/y18810919727/system-modeling: one-minute readings from the Chambishi copper mine,
which are not part of the project. Only the stretches from 2018 are read.
"""

import sys
from pathlib import Path

import numpy as np
from measuring import table

import sedcore
from sedcore.model.display import Display

COLUMNS = {
    "16": "feed_flow,m3/h",
    "4": "feed_concentration,%w/w",
    "14": "underflow,m3/h",
    "11": "underflow_concentration,%w/w",
    "17": "bed_pressure,kPa",
}
# The vessel is inferred from the readings, and the material is a guess.
PLANT = sedcore.loads("""
[material]
solids_density = "2700 kg/m3"
settling = { law = "richardson-zaki", v0 = "5 mm/s", n = 10 }
compression = { law = "power", gel_point = 0.2, sigma0 = "200 Pa", k = 7 }

[vessel]
feed_height = "13 m"
profile = [
  { height = "0 m", diameter = "2 m" },
  { height = "5 m", diameter = "14 m" },
  { height = "15 m", diameter = "14 m" },
]

[operation]
duration = "24 h"
""")
# Errors in density are converted to per cent by weight at this volume fraction, where the plant runs.
USUAL_DENSITY = 0.36


def errors(file: Path) -> list[list[float]]:
    """For the underflow density and the bed pressure, the RMS errors of the model and of holding the last value."""
    found = sedcore.replay(sedcore.read_plant_data(file, PLANT, columns=COLUMNS))
    return [[score.rest or np.nan, score.holding or np.nan] for score in found.scores]


def main() -> None:
    density, pressure = np.array([errors(file) for file in sorted(Path(sys.argv[1]).glob("2018*.csv"))]).swapaxes(0, 1)
    display = Display.of(PLANT)
    above, below = (display.show("concentration", USUAL_DENSITY + side * density / 2) for side in (1, -1))
    rows = []
    for name, found in (("Underflow density, %w/w", above - below), ("Bed pressure, kPa", pressure / 1000)):
        model, holding = found.T
        spread = f"{np.median(model):.1f} ({model.min():.1f} to {model.max():.1f})"
        rows.append([name, spread, f"{np.median(holding):.1f}", f"{(model < holding).sum()} of {model.size}"])
    print(table(["RMS error", "Model: median (range)", "Holding: median", "Model does better"], rows))


if __name__ == "__main__":
    main()
