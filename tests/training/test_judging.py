"""Each kind of mark as a finding, and in words."""

import pytest
from bracketed import in_brackets, untranslated
from classroom import SURGE, changed

from sedcore.training.actions import Action
from sedcore.training.authoring.choices import choices
from sedcore.training.console.panel import read_console
from sedcore.training.console.view import console_view
from sedcore.training.drill import read_drill
from sedcore.training.judging import judge
from sedcore.training.scoring import score
from sedcore.training.shift import Shift
from sedcore.training.text.debrief import headline
from sedcore.training.text.events import event_text
from sedcore.training.timeline import ACTION, ALARM, FAULT, RESULT, events

MARKS = [
    {"kind": "hold", "what": "feed_solids from 700 to 900 t/h", "share": 0.5, "since": "5 min"},
    {"kind": "respond", "what": "underflow > 1000 m3/h", "within": "10 min", "points": 2},
    {"kind": "sample", "what": "bed_level", "within": "4 min"},
    {"kind": "diagnose", "what": "feed-change"},
    {"kind": "manual", "what": "feed"},
    {"kind": "discharge", "what": "underflow > 5000 m3/h", "most": "1 t"},
    {"kind": "overflow", "most": "1 t"},
]
ACTIONS = [
    Action(15, "sample", "bed_level"),
    Action(20, "pump", 0.3),
    *(Action(30, "diagnose", kind) for kind in ("pump-trip", "pump-wear", "feed-change")),
    Action(55, "sample", "overflow_concentration"),
]


@pytest.fixture(scope="module")
def shift():
    """An hour in which the feed goes from 800 to 1000 t/h after the tenth minute."""
    faults = [{"kind": "feed-change", "size": 1.25, "earliest": "10 min"}]
    alarms = [{"when": "feed_solids > 850 t/h", "text": "Hi"}]
    return Shift(
        read_drill(changed(SURGE, duration="1 h", faults=faults, marks=MARKS, alarms=alarms)), 1, ACTIONS
    ).advance()


def test_each_mark_gives_its_finding_in_si(shift):
    held, responded, sampled, diagnosed, ended, discharged, overflowed, treated = judge(shift, shift)
    # Of the ticks from 5 to 60, six come before the surge.
    assert (held.met, held.share_of_time) == (False, 6 / 56)
    assert [held.lowest, held.highest] == pytest.approx([800 / 3.6 / 2700, 1000 / 3.6 / 2700])
    assert (responded.met, responded.delay) == (True, 600)
    assert (sampled.met, sampled.delay) == (False, 300)
    assert (diagnosed.met, diagnosed.delay, diagnosed.too_many_wrong) == (False, None, 2)
    assert (ended.met, ended.mode) == (False, "auto")
    assert (discharged.met, discharged.mass) == (True, 0)
    assert (overflowed.met, overflowed.mass) == (True, pytest.approx(0, abs=1e-3))
    fed = 800e3 / 6 + 1000e3 * 5 / 6
    assert (treated.met, treated.amount, treated.least) == (True, pytest.approx(fed), pytest.approx(0.9 * fed))


def test_a_score_words_each_finding_and_weighs_it_by_its_points(shift):
    scored = score(shift, shift)
    assert [(line.asked, line.found) for line in scored.lines] == [
        (
            "Feed solids from 700 t/h to 900 t/h for 50 % of the time after the first 5 min",
            "Held 10 % of the time; lowest 800 t/h, highest 1000 t/h",
        ),
        ("Underflow above 1000 m³/h within 10 min of the fault", "After 10 min"),
        ("Bed level sampled within 4 min of the fault", "After 5 min"),
        ("“The feed rate has changed” recorded after the fault", "Only after 2 wrong diagnoses"),
        ("Feed in manual at the end", "In auto"),
        ("At most 1.00 t discharged with underflow above 5000 m³/h", "0 t"),
        ("At most 1.00 t of solids lost over the weir", "0 t"),
        ("At least 870 t treated: nine tenths of the reference response", "967 t treated"),
    ]
    # Five points of nine.
    assert headline(scored, 30, True) == "Not passed: 4 of 8 marks met, 56 % (rewound to 00:30) (fault known)"


def test_the_time_line_and_the_console_leave_out_a_result_that_is_not_ready(shift):
    assert [(event.tick, event.kind) for event in events(shift)] == [
        (10, FAULT),
        (12, ALARM),
        (15, ACTION),
        (20, ACTION),
        (25, RESULT),
        *[(30, ACTION)] * 3,
        (55, ACTION),
    ]
    waiting, ready = read_console(shift).samples
    assert (waiting.ready, waiting.value) == (75, None)
    assert ready.value == pytest.approx(shift.true("bed_level")[15], rel=0.01)  # three times a sample's noise


def test_every_word_can_be_translated(shift):
    drill = shift.drill
    with in_brackets():
        scored = score(shift, shift)
        view = console_view(shift)
        texts = [headline(scored, 30, True), *(text for line in scored.lines for text in (line.asked, line.found))]
        texts += [event_text(event, drill.scenario, drill.display()) for event in events(shift)]
        texts += [text for key, text in view["texts"].items() if key != "briefing"]
        texts += [text for _, text in view["samples"] + view["log"]]
        texts += [text for table in choices().values() for column in table.values() for text in column.values()]
    assert untranslated(" ".join(texts)) == []
