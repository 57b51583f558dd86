import re

import pytest
from playwright.sync_api import expect
from support import SLURRY_WORDS, wait_for


def test_an_upset_starts_from_todays_bed_level_at_a_clock_time(screen):
    screen.field("operation.start").fill("2026-01-06 22:00")
    screen.page.locator("#what-if-from").select_option("bed")
    screen.page.locator("#what-if-bed").fill("3,5")
    screen.choose("US")
    expect(screen.page.locator("#what-if-bed")).to_have_value("11.483")
    screen.choose("Metric")
    expect(screen.page.locator("#what-if-bed")).to_have_value("3.5")
    screen.click("Pump trip")
    expect(screen.verdict).to_contain_text(re.compile(r"the bed reaches the feedwell at Tue 23:\d\d"))
    screen.page.locator("#cursor").fill("0")
    expect(screen.page.locator("#cursor-time")).to_have_text("Tue 22:00")
    expect(screen.tile("Bed level")).to_have_text("3.50")
    assert screen.plotted("iso", "layout.xaxis.type") == "date"

    # A sludge brings its own words and upsets, and a row keeps its clock time.
    screen.open_preset("sludge-storm")
    screen.page.locator("#what-if-from").select_option("steady")
    screen.field("operation.start").fill("2026-01-05 20:00")
    screen.click("Return trip")
    expect(screen.cell(1, "underflow")).to_have_text("0")
    screen.type_in_cell(1, "at", "Tue 02:00")
    expect(screen.verdict).to_contain_text("After 12 h (Tue 08:00) the pump is off")
    expect(screen.cell(1, "at")).to_have_text("Tue 02:00")
    assert not SLURRY_WORDS.findall(screen.page.locator("body").inner_text())
    screen.go_to("Capacity")
    expect(screen.page.locator("#capacity-answer")).to_contain_text("compacted blanket")
    assert not SLURRY_WORDS.findall(screen.page.locator("body").inner_text())


def test_continuing_from_the_cursor_keeps_the_rest_of_the_schedule_and_edits_since_the_run(screen):
    screen.page.locator("#cursor").fill("360")
    expect(screen.page.locator("#cursor-time")).to_have_text("90.0 h")
    screen.page.locator("#what-if-from").select_option("cursor")
    screen.choose("Control")
    screen.field("limits.max_inventory").fill("9000")
    screen.choose("Schedule")
    screen.click("Continue")
    expect(screen.verdict).to_contain_text(re.compile(r"Solids overflow at 5\.[012]\sh"))
    expect(screen.cell(1, "at")).to_have_text("2")
    assert screen.scenario().to_dict()["limits"] == {"max_inventory": "9000 t"}


def test_a_loop_and_a_limit_are_set_in_the_editor(screen):
    screen.click("Feed +20 %")
    expect(screen.verdict).to_contain_text("After 48 h")
    screen.choose("Control")
    screen.field("limits.max_bed_level").fill("3.5")
    screen.click("Run")
    expect(screen.verdict).to_contain_text("The bed level passes its limit of 3.50 m at")
    wait_for(lambda: screen.plotted("trends", "layout.shapes.some(shape => /Limit, crossed/.test(shape.label.text))"))
    screen.select("control.pump", "underflow_concentration")
    expect(screen.field("control.pump.setpoint")).to_have_value("57")
    screen.click("Run")
    expect(screen.verdict).to_contain_text("No solids overflow; every limit holds")
    screen.choose("Settings")
    wait_for(lambda: screen.plotted("trends", "data[1].y.at(-1)") == pytest.approx(1080, rel=0.01))
