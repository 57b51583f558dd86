import pytest
from bracketed import in_brackets, untranslated

from sedcore.simulation.notices import InStretch, LoopPutInManual, MakeUp, RowsNotStarted, Stop, ThinBed

THIN = "The bed is never more than 3 cells deep, so it is not resolved. Use more cells."


@pytest.mark.parametrize(
    ("notice", "text"),
    [
        (Stop(kind="step-limit", most_steps=20_000), "The run reached the limit of 20,000 time steps."),
        (
            MakeUp(spells=((0, 3600), (36_000, 39_600)), count=5, volume=100, run_time=86_400),
            "The underflow exceeds the feed from 0 h to 1 h, 3 more times, 10 h to 11 h. "
            "The vessel is taken to stay full on 100 m³ (26\u00a0417 gal) of clear make-up water.",
        ),
        (
            RowsNotStarted(kind="skipped-rows", first_rows=(1,), count=1),
            "Row 2 was skipped: a later row came before the condition was met.",
        ),
        (
            RowsNotStarted(kind="unreached-rows", first_rows=(1, 2), count=4),
            "Rows 2, 3 and 2 more were not reached before the end of the run.",
        ),
        (
            LoopPutInManual(loop="pump", row=2, time=7200, by_output=False, run_time=86_400),
            "Row 3 puts the pump loop in manual at 2 h.",
        ),
        (
            InStretch(kind="thin-bed", notice=ThinBed(cells=3), start="2 h", count=2),
            f"In the stretch from 2 h: {THIN} It is the first of 2 stretches with such a notice.",
        ),
    ],
)
def test_a_notice_is_worded_when_it_is_read(notice, text):
    assert notice.text == text
    with in_brackets():
        assert untranslated(notice.text) == []
