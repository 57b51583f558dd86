"""The planner's response to a drill."""

import pytest
from classroom import DOSING, FROZEN, START_UP, SURGE, TEXTS, TRIP

from sedcore.training.actions import INJECT, Action
from sedcore.training.drill import read_drill
from sedcore.training.judging import judge
from sedcore.training.planned import planned_response
from sedcore.training.responses import reference_response
from sedcore.training.shift import Shift
from sedcore.training.text.debrief import planner_text

pytestmark = pytest.mark.slow


def played(text, injected=()):
    drill = read_drill(text)
    planned = planned_response(drill, 1, list(injected))
    return planned, Shift(drill, 1, [*injected, *planned.actions]).advance()


@pytest.mark.parametrize(
    "text",
    [SURGE, DOSING, FROZEN, TEXTS["10-rake-torque"], TEXTS["11-basin-storm"]],
    ids=lambda text: read_drill(text).name,
)
def test_it_waits_for_the_trouble_and_meets_the_marks_on_the_plant(text):
    planned, shift = played(text)
    assert planned.actions[0].tick >= min(onset.tick for onset in shift.onsets)
    marks = [mark for mark in shift.drill.marks if mark.kind != "diagnose"]
    assert all(finding.met for finding in judge(shift, reference_response(shift.drill, 1), marks))
    assert planner_text(planned) == "It takes all the feed."


def test_it_meets_the_instructors_faults_too():
    flows = [played(SURGE, each)[1] for each in ([], [Action(60, INJECT, {"kind": "feed-change", "size": 1.1})])]
    usual, injected = (shift.true("discharged_kg")[-1] for shift in flows)
    # Each ends with no more solids than it began with, so it pumps a tenth more for eleven hours of the twelve.
    assert injected / usual == pytest.approx(1.09, abs=0.02)


def test_it_says_when_it_must_cut_the_feed_and_what_it_left_out():
    planned, shift = played(TRIP)
    assert 3600 * 2.7 * shift.true("feed_solids")[-1] == pytest.approx(800 * (1 - planned.feed_cut))
    assert f"hold back {100 * planned.feed_cut:.0f} % of the feed. It cannot aim at" in planner_text(planned)
    assert shift.true("bed_level").max() < 4.5


def test_it_does_not_plan_a_start_up():
    assert "not for a start-up" in planner_text(planned_response(read_drill(START_UP), 1, []))
