"""The reference cases. Their expected values come from an independent solver on a fine grid.

In storm-washout, the underflow at 51 h lies just behind a front, where extrapolating from 800 and 1,600 cells gives
0.00643. The expected value is 0.00663, which that solver gives on 3,200 and 6,400 cells.
"""

import numpy as np
import pandas as pd
import pytest
from support import CASE_NAMES, CASES, case

import sedcore

# A sharp front may be early or late by this share of the run.
TIME_SLACK = 0.005


@pytest.mark.parametrize("name", CASE_NAMES)
def test_case_holds_at_default_settings(name):
    result = sedcore.simulate(case(name))
    times, slack = result.times, TIME_SLACK * result.times[-1]
    for quantity, time, value, tolerance in pd.read_csv(CASES / f"{name}.expected.csv").itertuples(index=False):
        trend = result.series[quantity]
        near = np.append(trend[np.abs(times - time) <= slack], np.interp([time - slack, time + slack], times, trend))
        assert near.min() - tolerance <= value <= near.max() + tolerance, (quantity, time)
    assert result.summary["status"] == "finished"
    assert abs(result.summary["mass_balance_error"]) < 1e-12
    assert result.concentration.min() > -1e-15
    assert result.concentration.max() <= case(name).material.u_max * (1 + 1e-13)
