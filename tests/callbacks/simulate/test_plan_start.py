"""When a plan starts if the page's field is blank, and how the page words a refusal."""

import json

import pytest
from support import t1

import sedcore
from callbacks.simulate.plan import _payload
from sedcore.analysis.planning.plan import ShiftPlan
from sedcore.analysis.planning.planner import check_plan
from sedcore.editing.draft import draft_of
from sedcore.service.tasks.studies import run_plan

SURGE = {"at": "5 h", "feed_solids": "960 t/h"}
EMPTY = {"operation.initial": 0}


def payload(scenario, start=""):
    return _payload({"draft": draft_of(scenario), "values": ["metric", "usual", start, "2"]})


@pytest.mark.parametrize(
    ("scenario", "typed", "start"),
    [
        (t1(SURGE), "", 0),
        (t1(SURGE, **{"operation.initial": "20 %w/w"}), "", 0),
        (t1(SURGE, **EMPTY), "", 18000),
        (t1(**EMPTY), "", 86400),
        (t1(SURGE, **EMPTY), "0", 0),
    ],
)
def test_a_blank_start_waits_for_an_empty_vessel_to_fill(scenario, typed, start):
    asked = json.loads(payload(scenario, typed))["start"]
    assert check_plan(scenario, asked, "2 h", None, 1)[0] == start


@pytest.mark.slow
def test_the_opening_scenario_gets_a_plan_for_its_surge():
    plan = ShiftPlan.from_bytes(run_plan(payload(sedcore.preset()), lambda _: None))
    assert (plan.finding.start, plan.finding.advice) == (48 * 3600, "steps")


@pytest.mark.slow
def test_a_refusal_from_the_worker_has_no_key_before_it():
    with pytest.raises(sedcore.InputError, match=r"^The vessel is empty"):
        run_plan(payload(sedcore.preset(), "0"), lambda _: None)
