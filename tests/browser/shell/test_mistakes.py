"""Ordinary slips: each is marked where it was made, and no work is lost."""

import re

from playwright.sync_api import expect
from support import wait_for

FIELD_SLIPS = [
    ("Vessel", "vessel.tank.diameter", "40 kg", "not the unit of a length"),
    ("Vessel", "vessel.tank.feedwell_depth", "-1", "cannot be negative"),
    ("Material", "material.compression.gel_point", "0.9", "packing limit"),
    ("Material", "material.solids_density", "2,7", 'write "2.7 t/m3"'),
    ("Material", "material.compression.k", "5000", "outside the range"),
]


def test_a_slip_is_named_at_its_place_and_undone(screen):
    problems = screen.page.locator("#problems")
    screen.choose("Model terms")
    screen.choose("Material")
    screen.field("material.settling.u_max").fill("0,6")
    screen.page.keyboard.press("Tab")
    for tab, path, text, cause in FIELD_SLIPS:
        screen.choose(tab)
        screen.field(path).fill(text)
        screen.page.keyboard.press("Tab")
        expect(problems).to_contain_text(cause)
        expect(screen.field(path)).to_have_attribute("aria-invalid", "true")
        screen.click("Undo")
        expect(problems).to_be_empty()
    screen.choose("Schedule")
    screen.type_in_cell(2, "at", "1 h")
    expect(problems).to_contain_text("Schedule row 3, start: This is earlier than a row above it")
    screen.assert_accessible()
    screen.click("Undo")
    assert screen.scenario().material.u_max == 0.6


def test_a_double_click_runs_once_and_back_loses_nothing(screen):
    screen.field("operation.duration").fill("2")
    screen.page.get_by_role("button", name="Run", exact=True).dblclick()
    expect(screen.verdict).to_contain_text("After 48 h")
    screen.go_to("Compare runs")
    expect(screen.page.locator("#compare-runs input")).to_have_count(2)
    screen.go_to("Sweep and search")
    expect(screen.page.locator("#sweep-x-from")).to_be_visible()
    screen.assert_accessible()
    screen.page.go_back()
    screen.page.go_back()
    expect(screen.verdict).to_be_visible()
    expect(screen.verdict).to_contain_text("After 48 h")
    expect(screen.field("operation.duration")).to_have_value("2")


def test_what_is_typed_before_a_page_has_answered_is_kept(screen):
    page = screen.page
    held = []

    def hold(route):
        held.append(route) if "capacity-answer" in route.request.post_data else route.continue_()

    def held_after_a_moment():
        page.wait_for_timeout(20)  # lets Playwright call `hold`
        return len(held)

    page.route("**/_dash-update-component*", hold)
    screen.go_to("Capacity")
    wait_for(held_after_a_moment)
    page.locator("#ask-underflow_concentration").fill("60")
    held[0].continue_()
    expect(page.locator("#ask-pump")).to_contain_text("for 57.0 %w/w")
    expect(page.locator("#ask-underflow_concentration")).to_have_value("60")
    page.keyboard.press("Enter")
    wait_for(lambda: held_after_a_moment() == 2)
    screen.choose("US")  # overtakes the answer to what was typed
    wait_for(lambda: held_after_a_moment() == 3)
    for route in held[1:]:
        route.continue_()
    expect(page.locator("#ask-pump")).to_contain_text("gal/min for 60.0 %w/w")


def test_each_tab_keeps_its_own_scenario_and_run(screen, server):
    screen.click("Pump trip")
    expect(screen.verdict).to_contain_text("Solids overflow at 4.2 h")
    first = screen.page
    screen.page = screen.page.context.new_page()
    screen.page.goto(server)
    expect(screen.verdict).to_contain_text("Solids overflow at 4.2 h")
    screen.click("Feed and pump +20 %")
    expect(screen.verdict).to_contain_text("No solids overflow")
    screen.page = first
    first.reload()
    expect(screen.verdict).to_contain_text("Solids overflow at 4.2 h")
    expect(first.locator("#scenario-name")).to_have_value(re.compile("pump trip$"))
