"""The answer of the Steady state page, without a browser."""

from unittest import mock

from support import t1

from callbacks.shell.ranges import Ranges
from callbacks.steady import state
from sedcore.editing.draft import draft_of
from sedcore.simulation.steady import running


def test_the_normal_duty_is_worked_out_once_for_an_answer():
    scenario = t1(**{"control.pump": {"measure": "bed_level", "setpoint": "3.2 m"}})
    shown = {"draft": draft_of(scenario), "units": "metric"}
    with mock.patch.object(running, "mean_duty", wraps=running.mean_duty) as worked_out:
        answer, *_ = state._show_duty(state._duty_setting(shown), {"feed_solids": "850 t/h"}, Ranges(mock.Mock()))
    assert worked_out.call_count == 1
    assert "The pump loop holds its setpoint of 3.20" in str(answer)
