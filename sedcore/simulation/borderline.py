"""A level is the greatest height at which u reaches a threshold. A layer just short of that puts it in doubt.

Coarse and fine grids tend to miss such a layer alike, so comparing them does not show it.
"""

from collections.abc import Iterator

import numpy as np

from .error_estimate import FRONT_SHIFT, extremes_nearby
from .notices import BorderlineLayer
from .result import Result

# How far short of a threshold a layer may be, as a share of it.
_NEAR = 0.01
# Where faster solids catch up with slower ones a layer starts from nothing, and a grid flattens it at first.
_NEAR_AFTER_A_CHANGE_OF_SOLIDS = 0.1
# As a share of the height. Anything nearer to the level is the slope of its own front.
_LEAST_HEIGHT_ABOVE = 0.03


def borderline_layers(run: Result) -> Iterator[BorderlineLayer]:
    scenario = run.scenario
    near_interface = _NEAR_AFTER_A_CHANGE_OF_SOLIDS if scenario.varies_settling else _NEAR
    thresholds = {
        "bed_level_m": (1 - _NEAR) * scenario.material.gel_point,
        "interface_level_m": (1 - near_interface) * scenario.interface_threshold,
    }
    for column, threshold in thresholds.items():
        reached = run.concentration[:, ::-1] >= threshold
        tops = run.heights[::-1][reached.argmax(axis=1)] * reached.any(axis=1)
        _, levels = extremes_nearby(run.series[column], round(FRONT_SHIFT * run.times.size))
        shares = (tops - levels) / run.heights[-1]
        doubted = run.times[shares > max(_LEAST_HEIGHT_ABOVE, 2 * np.diff(run.heights).max() / run.heights[-1])]
        if doubted.size:
            yield BorderlineLayer(
                column=column,
                share=float(shares.max()),
                start=float(doubted[0]),
                end=float(doubted[-1]),
                run_time=float(run.times[-1]),
            )
