"""Scores across attempts, and drills that are made for an instructor."""

import pytest
from classroom import DOSING, SURGE, changed, start_school

from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.training.drills import Drills
from sedcore.service.training.progress import progress_of, progress_up_to
from sedcore.training.drill import read_drill


@pytest.mark.slow
def test_scores_are_listed_in_order_with_what_is_still_missed_and_only_for_who_may_see_them(tmp_path):
    school = start_school(tmp_path)
    attempts = school.attempts
    school.poll("finish")
    attempts.repeat("kim")
    school.poll("feed", "800")
    school.poll("finish")
    own_class = school.classes.start("teacher", "Days", SURGE)
    others_class = school.classes.start("another teacher", "Theirs", DOSING)
    for group in (others_class, own_class):
        attempts.join("kim", group, "Kim")
        school.poll("pump_mode", "auto")
        school.poll("finish")
    attempts.practise("kim", DOSING)

    mine = attempts.of("kim")
    surge, dosing = progress_of(mine)
    assert surge.row("metric") == ["Feed rises 20 %", "3", "25 % → 75 % → ✓ 100 % (fault known)", ""]
    assert dosing.row("metric")[1] == "1"
    assert progress_up_to(surge.attempts[0], mine).missed("us")[0] == "Bed level under 11.5 ft throughout"
    assert progress_up_to(surge.attempts[1], mine).row("metric")[2:] == ["25 % → 75 %", "Enough feed treated"]
    seen = attempts.with_instructor(school.group, school.classes.of("teacher"))
    assert [each.scores for each in progress_of(seen)] == [surge.scores]


def test_a_drill_that_is_made_again_never_takes_the_place_of_an_edited_one(tmp_path):
    drills = Drills(OwnerStorage(start_school(tmp_path).engine, "teacher"))
    edited = changed(SURGE, briefing="My own words.")
    drills.save(edited)
    assert [read_drill(drills.keep(SURGE)).name for _ in range(2)] == ["Feed rises 20 % (2)"] * 2
    assert drills.text("own:Feed rises 20 %") == edited
