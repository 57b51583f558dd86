"""What is typed is what runs, however late the server answers. The checks share one tab."""

import pytest
from playwright.sync_api import expect
from slow_line import replies_held

import sedcore


def retype(screen, box, text):
    box.click()
    screen.page.keyboard.press("Control+A")
    screen.page.keyboard.press("Delete")
    screen.page.keyboard.type(text)


def a_click_acts_on_what_was_just_typed(screen):
    page = screen.page
    screen.go_to("Capacity")
    screen.enter("ask-underflow_concentration", "dense")
    expect(page.locator("#ask-pump-open")).to_be_disabled()
    with replies_held(screen):
        retype(screen, page.locator("#ask-underflow_concentration"), "60")
        page.locator("#ask-pump-open").click()
    expect(screen.verdict).to_contain_text("60.0 %w/w")
    assert sedcore.Duty.of_first_row(screen.scenario()).underflow * 3600 == pytest.approx(830, abs=1)


def a_number_keeps_its_unit_and_an_emptied_field_stays_empty(screen):
    page, limit = screen.page, screen.page.locator("#ask-bed_limit")
    screen.go_to("Capacity")
    with replies_held(screen):
        retype(screen, limit, "3.5")
        screen.choose("US")
    expect(limit).to_have_value("11.483")
    retype(screen, limit, "")
    page.keyboard.press("Enter")
    expect(page.locator("#capacity-answer")).to_contain_text("bed under 14.8")
    expect(limit).to_have_value("")
    screen.choose("Metric")


def test_what_is_typed_is_what_runs(screen, subtests):
    checks = [
        a_click_acts_on_what_was_just_typed,
        a_number_keeps_its_unit_and_an_emptied_field_stays_empty,
    ]
    for check in checks:
        with subtests.test(check.__name__):
            check(screen)
