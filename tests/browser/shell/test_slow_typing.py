"""What is typed is what runs, however late the server answers. The checks share one tab."""

import re

import pytest
from playwright.sync_api import expect
from slow_line import is_holding, replies_held
from support import wait_for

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
    page = screen.page
    limit = screen.page.locator("#ask-bed_limit")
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


def a_profile_is_not_redrawn_under_the_cursor(screen):
    keyboard = screen.page.keyboard
    table = "vessel.profile"
    screen.open_preset("tailings-steady")
    screen.choose("Vessel")
    screen.select("vessel", "profile")
    screen.cell(1, "diameter", table).click()
    with replies_held(screen):
        keyboard.type("45.5\n4")
    expect(screen.page.locator("#preview-caption")).to_contain_text("1626 m²")
    keyboard.type("5.5\n")
    assert screen.scenario().vessel.shape.diameters.tolist() == [2, 45.5, 45.5]


def a_cell_is_in_the_row_that_it_is_seen_in(screen):
    screen.open_preset("tailings-pump-trip")
    screen.choose("Schedule")
    screen.cell(1, "at").click()
    with replies_held(screen):
        screen.click("Delete row")
        screen.type_in_cell(1, "underflow", "1234")
        screen.cell(1, "at").click()
        screen.click("Add row")
        expect(screen.cell(2, "at")).to_be_focused()
        for key in (*"70", "Tab", *"750", "Tab", *"28", "Tab", *"910", "Enter"):
            screen.page.keyboard.press(key)
    rows = screen.scenario().to_dict()["operation"]["schedule"]
    assert rows[1] == {"at": "60 h", "underflow": "1234 m3/h"}
    assert list(rows[2].values()) == ["70 h", "750 t/h", "28 %w/w", "910 m3/h"]


def no_part_of_an_entry_is_taken_while_a_paste_is_on_its_way(screen):
    keyboard = screen.page.keyboard
    screen.cell(0, "at").click()
    with replies_held(screen):
        screen.paste("2026-03-02 06:00\t800\n2026-03-02 14:00\t900\n")
        keyboard.press("ArrowDown")
        keyboard.type("1")
    expect(screen.cell(1, "at")).to_have_text("2026-03-02 14:00")
    expect(screen.cell(1, "at")).to_be_focused()
    keyboard.type("2\n")
    expect(screen.page.locator("#editor-message")).to_contain_text("that entry was not taken")
    expect(screen.cell(1, "at")).to_have_text("2026-03-02 14:00")
    screen.type_in_cell(1, "at", "2 Mar 2026 18:30")
    expect(screen.cell(1, "at")).to_have_text("2026-03-02 18:30")


def a_change_of_units_waits_for_the_typing_to_end(screen):
    screen.choose("Vessel")
    diameter = screen.field("vessel.tank.diameter")
    expect(diameter).to_have_value("40")
    with replies_held(screen):
        screen.choose("US")
        retype(screen, diameter, "4")
    expect(screen.page.locator("#preview-caption")).to_contain_text("135 ft²")
    screen.page.keyboard.type("2")
    screen.page.keyboard.press("Tab")
    expect(diameter).to_have_value("137.8")
    expect(screen.field("vessel.tank.wall_height")).to_be_focused()
    screen.choose("Model terms")
    screen.choose("Schedule")
    expect(screen.cell(0, "underflow")).to_have_text("0.00018045")
    for key in ("feed_solids", "underflow"):
        assert screen.cell(0, key).evaluate("cell => cell.scrollWidth <= cell.clientWidth")
    screen.choose("Metric")


def replaced_work_comes_back_even_after_a_reload(screen):
    page = screen.page
    screen.field("name").fill("North tank")
    page.get_by_label("Description").fill("As built")
    mine = screen.scenario()
    assert mine.description == "As built"
    screen.go_to("Sizing and state point")
    screen.choose("State-point analysis")
    screen.click("See the blanket against time")
    aside = page.locator(".editor-notice", has_text="Unsaved “North tank” is set aside.")
    expect(aside).to_be_visible()
    screen.open_preset("tailings-steady")
    page.reload()
    aside.get_by_role("button", name="Bring it back").click()
    expect(aside).to_be_hidden()
    assert screen.scenario() == mine


def a_slow_save_keeps_its_place_in_the_library(screen):
    page = screen.page
    saved = screen.page.locator("#saved-state")
    screen.field("name").fill("Slow save")
    screen.scenario()
    page.clock.install()
    with replies_held(screen):
        screen.click("Save")
        expect(saved).to_have_text("Saving…")
        page.clock.fast_forward(60_000)
    expect(saved).to_have_text("Saved, v1")
    with replies_held(screen) as held:
        page.get_by_label("Description").fill("Changed")
        page.clock.fast_forward(1000)
        wait_for(lambda: is_holding(screen, held))
        page.clock.fast_forward(60_000)
        expect(page.locator("#editor-message")).to_contain_text("Your edits are kept")
        assert len(held) == 1, "sending it again would discard the reply"
    expect(saved).to_have_text("Edited")


def a_material_keeps_the_link_and_a_delete_shows(screen):
    page = screen.page
    saved = screen.page.locator("#saved-state")
    screen.click("Save")
    expect(saved).to_have_text("Saved, v2")
    screen.go_to("Material library")
    page.locator("[data-action=use-material]").last.click()
    expect(saved).to_have_text("Edited")
    screen.click("Save")
    expect(saved).to_have_text("Saved, v3")
    screen.click("Library")
    page.locator(".library-row", has_text="Slow save").get_by_text("Delete").click()
    expect(saved).to_have_text("Deleted")
    screen.click("Close")


def a_lost_connection_covers_nothing_and_a_save_waits_for_it(screen):
    page = screen.page
    screen.open_preset("tailings-steady")
    expect(screen.verdict).to_contain_text("No solids overflow")
    page.context.set_offline(True)
    screen.click("Save")
    notice = page.locator("#connection-lost")
    expect(notice).to_be_visible()
    box = notice.bounding_box()
    assert box["y"] + box["height"] <= page.locator(".editor").bounding_box()["y"]
    page.context.set_offline(False)
    expect(page.locator("#saved-state")).to_have_text("Saved, v1")
    screen.faults[:] = [fault for fault in screen.faults if not re.search("INTERNET_DISCONNECTED|Callback", fault)]


def test_what_is_typed_is_what_runs(screen, subtests):
    checks = [
        a_click_acts_on_what_was_just_typed,
        a_number_keeps_its_unit_and_an_emptied_field_stays_empty,
        a_profile_is_not_redrawn_under_the_cursor,
        a_cell_is_in_the_row_that_it_is_seen_in,
        no_part_of_an_entry_is_taken_while_a_paste_is_on_its_way,
        a_change_of_units_waits_for_the_typing_to_end,
        replaced_work_comes_back_even_after_a_reload,
        a_slow_save_keeps_its_place_in_the_library,
        a_material_keeps_the_link_and_a_delete_shows,
        a_lost_connection_covers_nothing_and_a_save_waits_for_it,
    ]
    for check in checks:
        with subtests.test(check.__name__):
            check(screen)
