"""From the first screen to a capacity with its range, and a printed report. The plant and its tests are synthetic."""

import re

from playwright.sync_api import expect

import sedcore

VENDOR = """Table 5. Dynamic thickening, 99 mm rig, bed height 240 mm
Run Solids loading (t/m2h) Rise rate (m/h) U/F density (% solids) Yield stress (Pa) Overflow clarity (mg/L)
1 0,40 3,1 48,5 35 <100
2 0,80 6,2 45,0 21* 120
"""


def test_a_drawing_a_vendors_table_and_two_readings_give_a_capacity_with_its_range(screen):
    page = screen.page
    answer = page.locator("#site-answer")

    def box(path):
        return page.locator(f'[data-site="{path}"]')

    def type_along(*texts):
        for text in texts:
            page.keyboard.type(text)
            page.keyboard.press("Enter")

    assert "plant.js" not in page.evaluate("performance.getEntriesByType('resource').map(({name}) => name).join()")
    screen.click("Set up your plant")
    box("name").click()
    type_along("Tailings 2", "2,75", "", "45", "3", "1,5", "3 m", "2", "950", "28", "58", "24")
    expect(page.locator("#site-picture .wall")).to_be_visible()
    screen.click("Set up")
    expect(box("readings.0.bed_level")).to_be_focused()
    expect(page.locator("#site-inputs [data-problem]")).to_have_attribute("data-problem", re.compile("weir|outside"))
    box("readings.0.bed_level").fill("2,4")
    screen.click("Add a reading")
    expect(box("readings.1.feed_solids")).to_be_focused()
    type_along("1200", "28", "57", "2,45")

    page.get_by_text("A vendor's or a laboratory's tables").click()
    box("pending.paste.text").click()
    screen.paste(VENDOR)
    screen.click("Shear, from a vane")
    screen.assert_accessible()
    screen.click("Set up")
    expect(box("tests.vane.1.yield_stress")).to_have_value("21")
    expect(answer).to_contain_text("It can take", timeout=120_000)  # the first set-up compiles

    page.locator("#site-ask-bed_limit").fill("3,5")
    with page.expect_popup() as opened:
        screen.click("Print the report")
    expect(answer).to_contain_text(re.compile(r"\d+\st/h \(\d+ to \d+\) at 58.0\s%w/w with the bed under 3.50\sm"))
    expect(opened.value.locator(".answer h2")).to_have_text(answer.locator("h2").inner_text())
    expect(opened.value.locator(".chart .scatterlayer")).to_have_count(3)
    opened.value.close()
    expect(page.locator("#site-evidence .scatterlayer")).to_have_count(3)
    screen.assert_accessible()
    plant = sedcore.load(screen.download("Download the plant"))
    assert [running.bed_level for running in plant.site.running] == [2.4, 2.45]

    screen.click("Save to the library")
    expect(page.locator("#saved-state")).to_have_text("Saved, v1")
    expect(page.locator("#scenario-name")).to_have_value("Tailings 2")
    screen.go_to("My plant")
    box("readings.1.bed_level").fill("2,6")
    expect(page.locator("#site-stale")).to_be_visible()
    screen.click("Clear the page")
    expect(box("name")).to_have_value("")
    screen.click("Add to its evidence")
    expect(box("readings.1.bed_level")).to_have_value("2,45")
    expect(page.locator("#site-stale")).to_be_hidden()
