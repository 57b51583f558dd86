"""A study's job stores findings, and those that release 0.1.0 stored in words show as they did."""

import json

import pytest
from bracketed import in_brackets, untranslated
from support import ROOT

import sedcore
from sedcore.files.outputs.study import sweep_csv
from sedcore.model.display import UNIT_SYSTEMS
from sedcore.service.tasks.studies import read_search, read_sweep, run_search, run_sweep_part, sweep_parts
from sedcore.text.runs.verdict import Verdict

RELEASED = json.loads((ROOT / "tests" / "released" / "0.1.0-studies.json").read_text(encoding="utf-8"))


def no_progress(_):
    pass


@pytest.mark.parametrize("released", RELEASED["sweeps"], ids=["every limit", "no limits", "stopped and invalid"])
def test_a_released_sweep_shows_as_it_did_and_a_new_one_finds_the_same(released):
    old = read_sweep(json.dumps(part).encode() for part in released["parts"])
    assert str(old.verdict("us")) == released["verdict"]
    assert sweep_csv(old, "us") == released["csv"]
    new = read_sweep(run_sweep_part(part, no_progress) for part in sweep_parts(old.scenario.to_dict(), old.axes))
    assert [(run.status, run.events) for run in new.outcomes] == [(run.status, run.events) for run in old.outcomes]
    assert [run.stop.kind for run in new.with_status("stopped")] == ["packed"] * len(old.with_status("stopped"))


def test_a_released_search_shows_as_it_did():
    stored = RELEASED["search"]["result"]
    for units in UNIT_SYSTEMS:
        answer = read_search(json.dumps(stored).encode(), units)
        assert (answer.verdict, answer.draft) == (Verdict(**stored["verdicts"][units]), stored["draft"])


@pytest.mark.parametrize("start", ["2 h", "23 h"], ids=["found", "too late"])
def test_a_new_search_is_worded_when_it_is_shown(start):
    question = RELEASED["search"]["question"] | {"start": start}
    stored = run_search(json.dumps(question).encode(), no_progress)
    setting = sedcore.find_setting(sedcore.Scenario.from_dict(question["draft"]), "pump", start)
    answer = read_search(stored, "us")
    assert answer.verdict == setting.verdict("us")
    assert answer.draft == (setting.scenario and setting.scenario.to_dict())
    with in_brackets():
        assert untranslated(str(read_search(stored, "us").verdict)) == []
