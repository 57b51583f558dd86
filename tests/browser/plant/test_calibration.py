import re

from exporting import EXPORTS
from playwright.sync_api import expect
from slow_line import replies_held

import sedcore


def test_a_pasted_test_is_fitted_saved_and_used(screen):
    page = screen.page
    screen.go_to("Fit lab tests")
    page.locator("#page-lab textarea").click()
    readings = zip(
        ("0:00", "0:30", "1:00", "2:00", "3:00", "5:00", "10:00", "30:00"),
        (350, 296, 242, 160, 142, 129, 121, 120),
        strict=True,
    )
    screen.paste("Time\tHeight (mm)\n" + "".join(f"{time}\t{height}\n" for time, height in readings))
    screen.click("Minutes and seconds")
    page.get_by_label("Solids density").last.fill("2,7")
    concentration = page.locator(".lab-test .field").first
    concentration.locator("input").fill("220")
    expect(concentration).to_have_attribute("data-problem", re.compile("Add the unit"))
    with replies_held(screen):
        concentration.locator("input").fill("220 g/L")
        screen.click("Fit")
    expect(page.locator("#lab-answer")).to_contain_text("The fitted laws follow the test", timeout=120_000)
    page.reload()
    expect(concentration.locator("input")).to_have_value("220 g/L")
    expect(page.locator("#lab-fit .scatterlayer .trace")).to_have_count(3)
    expect(page.locator("#lab-stale")).to_be_hidden()
    page.locator("#lab-name").fill("<b>New ore</b>")
    page.locator("#lab-save").click()
    expect(page.locator("#lab-saved")).to_be_visible()
    for other in ("230 g/L", "230"):
        concentration.locator("input").fill("220 g/L")
        expect(page.locator("#lab-stale")).to_be_hidden()
        concentration.locator("input").fill(other)
        expect(page.locator("#lab-stale")).to_be_visible()
        expect(page.locator("#lab-saved")).to_be_hidden()
    page.locator("#page-lab").get_by_role("button", name="Synthetic example").click()
    expect(page.locator("#lab-answer")).to_be_hidden()
    page.locator("#page-lab").get_by_role("button", name="Synthetic rates").click()
    expect(page.locator("#lab-stress-law-box")).to_be_hidden()
    screen.click("Fit")
    expect(page.locator("#lab-answer")).to_contain_text("Rates say nothing of compression", timeout=60_000)
    expect(page.locator("#lab-fit .scatterlayer .trace")).to_have_count(9)
    screen.go_to("Material library")
    page.locator("#material-library tr", has_text="<b>New ore</b>").get_by_role("button", name="Use").click()
    expect(screen.verdict).to_contain_text("Material: lab-fitted")


def test_an_export_is_checked_replayed_and_branched(screen):
    page = screen.page
    screen.go_to("Replay plant data")
    page.locator("#page-plant-data").get_by_role("button", name="Synthetic example").click()
    expect(page.locator("#replay-quality")).to_contain_text("more solids going in than coming out")
    screen.choose("Feed meter")
    screen.click("Replay")
    expect(page.locator("#replay-answer")).to_contain_text("beats holding", timeout=120_000)
    expect(page.locator("#replay-chart .scatterlayer .trace")).to_have_count(6)
    chart = page.locator("#replay-chart").bounding_box()
    page.mouse.move(chart["x"] + 0.5 * chart["width"], chart["y"] + 80)
    expect(page.locator("#replay-chart .hoverlayer")).to_contain_text("Modelled")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#replay-branch-moment")).to_have_value(re.compile("2026-01-16"))
    screen.click("Make a drill")
    expect(page.locator("#replay-drill-outcome")).to_contain_text(
        re.compile("Saved “2026-01-16 .*do not hold the plant")
    )
    page.locator("#replay-branch-pump").fill("1000")
    with replies_held(screen):
        screen.choose("US")
        screen.click("Open a what-if")
    expect(page.locator("#scenario-name")).to_have_value(re.compile("What if, from 16 Jan 2026.*4403 gal/min"))
    screen.choose("Metric")
    expect(screen.verdict).to_be_visible()
    screen.go_to("Replay plant data")
    screen.choose_file("#page-plant-data", EXPORTS / "raw-signals.csv")
    expect(page.locator("#replay-answer")).to_be_hidden()
    page.get_by_label("Strength of the solution").fill("0.25 %")
    page.get_by_label("Flow at each speed").fill("100: 1400 m3/h")
    page.get_by_label("0 to 100 % is").fill("6 m")
    page.keyboard.press("Enter")
    expect(page.locator("#replay-quality")).to_contain_text("a mean dose of")
    screen.choose("None")
    with replies_held(screen):
        page.get_by_label("0 to 100 % is").fill("1 to 6 m")
        page.locator("#replay-share").fill("40")
        screen.click("Replay")
    expect(page.locator("#replay-answer")).to_contain_text("Over the last 3", timeout=120_000)
    assert screen.plotted("replay-chart", "data[0].y[0]") == 3


def test_the_editor_imports_a_schedule_and_a_profile(screen, tmp_path):
    page = screen.page
    dialog = page.locator("#import-dialog")
    (tmp_path / "flows.csv").write_text("Date;Q\n05/01/2026 00:00;2,100\n06/01/2026 00:00;2,300\n")
    screen.click("Import")
    screen.choose_file("#import-dialog", tmp_path / "flows.csv")
    dialog.get_by_label("Q is").select_option("feed_flow")
    dialog.get_by_label("Unit of Q").select_option("m3/h")
    screen.click("05 January 2026")
    screen.click("Decimal point: 2100")
    expect(page.locator("#import-apply")).to_be_enabled()
    dialog.get_by_label("Add to Q").fill("50")
    screen.click("Replace the table")
    expect(screen.cell(1, "at")).to_have_text("24")
    rows = screen.scenario().to_dict()["operation"]["schedule"]
    assert rows == [
        {"at": "0 h", "feed_flow": "2150 m3/h", "feed_concentration": "30 %w/w", "underflow": "900 m3/h"},
        {"at": "24 h", "feed_flow": "2350 m3/h"},
    ]
    screen.click("Undo")
    assert screen.scenario() == sedcore.preset()
    screen.choose("Vessel")
    screen.select("vessel", "profile")
    expect(screen.cell(0, "height", "vessel.profile")).to_be_visible()
    screen.click("Import")
    dialog.locator("textarea").click()
    screen.paste("Height (ft)\tDiameter (ft)\n0\t5\n10\t100\n20\t100\n")
    screen.click("Replace the table")
    expect(screen.cell(2, "height", "vessel.profile")).to_have_text("6.096")
    assert screen.scenario().vessel.shape.feed_height == 4.5
