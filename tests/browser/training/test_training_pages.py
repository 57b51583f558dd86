"""Training, as a trainee and an instructor work it."""

import csv
import re

from playwright.sync_api import expect
from slow_line import replies_held

import sedcore
from sedcore.training.drill import read_drill


def shows(screen, key):
    return screen.page.locator(f'[data-shows="{key}"]')


def set_value(screen, name, text):
    screen.page.locator(f"#trainee-{name}").fill(text)
    screen.page.keyboard.press("Enter")


def assert_fits_a_phone(screen):
    """Nothing sticks out at the side, or out of its card, unless it can be scrolled to."""
    screen.page.set_viewport_size({"width": 390, "height": 800})
    screen.page.wait_for_function(
        """() => [...document.querySelectorAll(".page:not([hidden]) :is(.card, button, input, select, table)")]
            .filter((part) => part.offsetParent && !part.closest(".scrolling, .ag-root-wrapper, .modebar"))
            .every((part) => part.getBoundingClientRect().right
                <= Math.min(390, part.closest(".card")?.getBoundingClientRect().right ?? 390))"""
    )
    screen.page.set_viewport_size({"width": 1366, "height": 768})


def test_a_trainee_plays_a_drill_from_joining_to_debrief_with_an_instructor(open_screen, server):
    instructor = open_screen(f"{server}/instructor")
    trainee = open_screen(f"{server}/training")
    received = []
    trainee.page.on("response", lambda reply: "_dash-update" in reply.url and received.append(reply))
    instructor.page.locator("#class-name").fill("B shift")
    instructor.pick("class-drill", "Feed rises 20 %")
    expect(instructor.page.locator("#class-guide")).to_contain_text("Feed rises 20 %First shift alone")
    with replies_held(instructor):
        instructor.page.get_by_role("button", name="Start a class").dblclick()
        instructor.click("Start a class")
        instructor.page.locator("#class-name").fill("C shi")
    code = instructor.page.locator("#class-code").inner_text()
    expect(instructor.page.locator("#class-name")).to_have_value("C shi")

    trainee.page.get_by_label("Your name").fill("=Kim <b>Lee")
    set_value(trainee, "code", "AAAAA-AAAAA")
    expect(trainee.page.locator("#trainee-code-field")).to_have_attribute("data-problem", re.compile("No open class"))
    trainee.assert_accessible()
    set_value(trainee, "code", code.lower())
    expect(shows(trainee, "title")).to_have_text("B shift")
    row = instructor.page.locator("#class-table tbody tr")
    expect(row).to_contain_text("=Kim <b>Lee")

    set_value(trainee, "pump", "1,000")
    expect(trainee.page.locator("#trainee-pump-field")).to_have_attribute("data-problem", re.compile("ambiguous"))
    trainee.click("Underflow density")
    trainee.click("1200×")
    trainee.click("Run")
    expect(shows(trainee, "feed.reading")).to_have_text(re.compile(r"9\d\d t/h"))
    trainee.click("Pause")
    with replies_held(trainee):
        set_value(trainee, "pump", "1080")
        trainee.page.locator("#trainee-pump").fill("11")
        expect(trainee.page.locator("#page-training[data-waiting-trainee]")).to_be_visible()
    expect(shows(trainee, "pump.now")).to_have_text("1080 m³/h")
    expect(trainee.page.locator("#trainee-pump")).to_have_value("11")
    assert_fits_a_phone(trainee)
    expect(trainee.page.locator("#trainee-samples")).to_contain_text(re.compile(r"density: 5[67]\.\d %w/w"))
    expect(row).to_contain_text("The feed rate has changed")

    instructor.pick("inject-kind", "The flocculant dosing pump has failed")
    instructor.click("Inject now")
    expect(instructor.page.locator("#inject-done")).to_contain_text("Injected for everyone")
    trainee.click("300×")
    trainee.click("Run")
    trainee.click("Acknowledge Flocculant flow low")
    trainee.click("Pump B")
    trainee.page.get_by_label("Diagnosis").select_option("flocculant-loss")
    expect(shows(trainee, "flocculant.reading")).to_have_text(re.compile(r"(19|20)\.\d g/t"))
    with replies_held(instructor):
        instructor.click("Freeze")
        instructor.click("Freeze")
    expect(shows(trainee, "state")).to_have_text("Frozen by the instructor")
    trainee.assert_accessible()
    frozen_at = shows(trainee, "clock").inner_text()
    hidden = ("Feed rises", "feed-change", "flocculant-loss", "has failed", "Reference", '"True"')
    sent = "".join(reply.text() for reply in received if reply.status == 200)
    assert "Flocculant flow low" in sent
    assert [words for words in hidden if words in sent] == []
    trainee.page.reload()
    expect(shows(trainee, "clock")).to_have_text(frozen_at)

    instructor.click("Unfreeze")
    expect(shows(trainee, "state")).to_have_text("Running")
    trainee.page.once("dialog", lambda question: question.accept())
    trainee.click("End the shift")
    expect(trainee.page.locator("#trainee-answer")).to_contain_text("Passed: 3 of 3 marks met, 100 %")
    expect(trainee.page.locator("#trainee-events")).to_contain_text("has failed (from the instructor)")
    expect(trainee.page.locator("#trainee-iso .hm image")).to_be_attached()
    expect(row).to_contain_text("Passed, 100 %")
    trainee.assert_accessible()
    instructor.click("Debrief of =Kim <b>Lee, attempt 1")
    expect(instructor.page.locator("#instructor-events")).to_contain_text("Dosing pump B started")
    expect(instructor.page.locator("#class-table h3")).to_have_text("Feed rises 20 %. 1 of 1 finished, 1 passed.")
    expect(instructor.page.locator("#class-chosen option")).to_have_count(1)
    instructor.assert_accessible()
    assert_fits_a_phone(instructor)
    assert_fits_a_phone(trainee)

    trainee.page.locator("#trainee-truth .scatterlayer .point").first.click(force=True)
    expect(trainee.page.locator("#trainee-rewind")).to_have_value(re.compile(r"0[0-2]:\d\d"))
    set_value(trainee, "rewind", "0:20")
    expect(shows(trainee, "title")).to_have_text("B shift (rewound)")
    expect(shows(trainee, "clock")).to_have_text("00:20:00")
    expect(shows(trainee, "pump.now")).to_have_text("900 m³/h")

    instructor.pick("class-next", "Storm")
    instructor.click("Set the drill")
    trainee.click("Leave")
    trainee.click("Start it")
    expect(shows(trainee, "briefing")).to_contain_text("activated sludge")
    records = list(csv.DictReader(instructor.download("Export records").read_text("utf-8-sig").splitlines()))
    assert [(each["Trainee"], each["Rewound to"], each["Result"]) for each in records] == [
        ("'=Kim <b>Lee", "", "Passed"),
        ("'=Kim <b>Lee", "00:20", "Not finished"),
        ("'=Kim <b>Lee", "", "Not finished"),
    ]


def test_the_lesson_waits_at_each_goal_and_ends_on_the_flux_plot(open_screen, server):
    screen = open_screen(f"{server}/training")
    screen.click("Start the first lesson")
    expect(screen.page.locator(".editor")).to_be_hidden()
    screen.click("Bed level")
    screen.click("Run")
    expect(shows(screen, "lesson.task")).to_contain_text("The dip agrees")
    expect(shows(screen, "clock")).to_have_text("00:10:00")
    screen.assert_accessible()
    screen.page.get_by_role("button", name="Next step").dblclick()
    for step in range(2, 6):
        expect(shows(screen, "lesson.title")).to_contain_text(f"Step {step} of 6")
        screen.click("Skip this step")
    expect(screen.page.locator("#trainee-trends")).to_contain_text("Feed: admissible")
    screen.choose("US")
    expect(shows(screen, "pump.unit")).to_have_text("gal/min")
    expect(shows(screen, "lesson.task")).to_contain_text("400 m³/h (1761 gal/min)")
    assert screen.faults == []
    screen.page.context.set_offline(True)
    set_value(screen, "pump", "1761")
    expect(screen.page.locator("#connection-lost")).to_be_visible()
    screen.page.context.set_offline(False)
    expect(screen.page.locator("#trainee-trends")).to_contain_text("Feed: not admissible")
    screen.faults.clear()  # the browser reports each request that failed
    screen.click("Run")
    screen.click("Finish the lesson")
    expect(screen.page.get_by_role("button", name="Surprise me")).to_be_visible()
    expect(screen.page.locator("#trainee-history")).to_contain_text("First lessonFinished")
    assert_fits_a_phone(screen)


def test_an_instructor_edits_tries_and_saves_a_drill(open_screen, server):
    screen = open_screen(f"{server}/instructor")
    page = screen.page

    def type_in(table, row, key, text):
        cell = page.locator(f'#drill-{table} [row-index="{row}"] [col-id="{key}"]')
        cell.click()
        cell.locator("input").fill(text)
        page.keyboard.press("Enter")

    def pick_in(table, row, key, text):
        page.locator(f'#drill-{table} [row-index="{row}"] [col-id="{key}"]').click()
        page.get_by_role("option", name=text, exact=True).click()

    screen.choose("Drill editor")
    expect(page.locator("#drill-name")).to_have_value("Feed rises 20 %")
    page.locator("#drill-name").fill("A small surge")
    page.locator("#drill-duration").fill("12")
    page.keyboard.press("Enter")
    expect(page.locator("#drill-duration-field")).to_have_attribute("data-problem", re.compile("needs a unit"))
    page.locator("#drill-duration").fill("6 h")
    type_in("faults", 0, "size", "9")
    expect(page.locator("#drill-faults-problems")).to_contain_text("Row 1, Size: The size is from 0 to 5")
    type_in("faults", 0, "size", "1,02")
    page.locator('#drill-alarms [row-index="0"] [col-id="remove"]').click()
    page.locator("#drill-alarms-add").click()
    pick_in("alarms", 8, "quantity", "Feed solids")
    type_in("alarms", 8, "bounds", "above 900 t/h")
    expect(page.locator("#drill-alarms-problems")).to_contain_text("Row 9, Alarm text: A value is needed")
    screen.assert_accessible()
    type_in("alarms", 8, "text", "Feed high")
    screen.click("Use the open scenario")
    expect(page.locator("#drill-plant option:checked")).to_have_text(f"{sedcore.preset().name} (your copy)")
    expect(page.locator("#drill-status")).to_have_text("This is a valid drill.")
    page.wait_for_function("() => JSON.parse(sessionStorage.getItem('drill-draft')).own_plant")

    page.reload()
    expect(page.locator("#drill-name")).to_have_value("A small surge")
    screen.click("Try it out")
    expect(page.locator("#drill-trial")).to_contain_text("Doing nothing▲ 5 of 5")
    page.locator("#drill-save").click()
    expect(page.locator("#drill-status")).to_contain_text("Saved")
    with page.expect_download() as download:
        page.locator("#drill-download").click()
    drill = read_drill(download.value.path().read_bytes())
    assert (drill.ticks, drill.faults[0].size) == (360, 1.02)
    assert [drill.alarms[0].text, drill.alarms[-1].when] == ["Bed level very high", "feed_solids > 900 t/h"]
    assert drill.plant.vessel == sedcore.preset().vessel
    with page.expect_file_chooser() as chooser:
        page.locator("#instructor-editor").get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": "huge.toml", "mimeType": "text/plain", "buffer": b"#" * 6_000_000})
    expect(page.locator("#drill-status")).to_contain_text(re.compile("Nothing was opened.*100"))
    expect(page.locator("#drill-name")).to_have_value("A small surge")

    # Save takes the cell that is still open, and a second Save goes to the drill that the first one made.
    with replies_held(screen):
        page.locator("#drill-name").fill("Hopeless")
        page.locator("#drill-save").click()
        page.locator('#drill-marks [row-index="0"] [col-id="bounds"]').click()
        page.locator("#drill-marks input:focus").fill("under 1 m")
        page.locator("#drill-save").click()
        page.locator("#drill-title").press_sequentially("Typed on. ")
    expect(page.locator("#drill-status")).to_contain_text(re.compile("Saved “Hopeless”.*impossible.*under 1.00 m"))
    expect(page.locator("#drill-title")).to_have_value(re.compile("Typed on"))
    expect(page.locator("#drill-unsaved")).to_be_visible()
    assert_fits_a_phone(screen)

    screen.pick("drill-source", "Storm")
    page.once("dialog", lambda question: question.dismiss())
    page.locator("#drill-open").click()
    expect(page.locator("#drill-status")).to_contain_text("Your draft is as it was")
    page.locator("#drill-underflow").fill("950 m3/h")
    page.once("dialog", lambda question: question.dismiss())
    screen.click("Use the open scenario")
    expect(page.locator("#drill-status")).to_contain_text("The plant was not changed")
    page.once("dialog", lambda question: question.accept())
    page.locator("#drill-open").click()
    expect(page.locator("#drill-name")).to_have_value(re.compile("Storm"))
    expect(page.locator("#drill-unsaved")).to_be_hidden()

    screen.choose("Classes")
    page.locator("#class-name").fill("Own drill")
    screen.pick("class-drill", "A small surge (yours)")
    screen.click("Start a class")
    expect(page.locator("#class-table h3")).to_have_text("A small surge. Nobody has joined yet.")
