"""Key figures as a plant reads them."""

from support import t1

import sedcore
from sedcore.analysis.runs.readings import readings
from sedcore.model.display import Display


def test_water_that_the_bed_pushes_out_reads_as_more_than_all():
    result = sedcore.simulate(t1({"at": "1 h", "underflow": "0 m3/h"}, duration="3 h", **{"solver.cells": 40}))
    [recovery] = readings(result, ["water_recovery"])
    texts = recovery.texts(Display.of(result.scenario))
    assert (texts[0], texts[-1]) == ("67.7", "100+")
    # All the feed's volume leaves as water, though 13.7 % of it was solids.
    assert round(result.series["water_recovery"][-1], 3) == round(1 / (1 - 0.13699), 3)
