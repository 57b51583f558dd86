"""Drills on a site's own plant, from its saved scenario to a trainee's progress."""

from playwright.sync_api import expect

import sedcore


def test_an_instructor_drills_a_saved_plant_and_both_see_the_planner_and_the_progress(
    screen, open_screen, server, tmp_path
):
    page = screen.page
    works = sedcore.preset("sludge-works").replace({"name": "Riverside <b>works"})
    (tmp_path / "works.toml").write_text(sedcore.dumps(works), encoding="utf-8")
    screen.upload(tmp_path / "works.toml")
    expect(page.locator("#scenario-name")).to_have_value("Riverside <b>works")
    screen.click("Save")
    expect(page.locator("#saved-state")).to_have_text("Saved, v1")
    screen.go_to("Instructor's desk")
    screen.choose("Your plant")
    screen.pick("site-drills-plant", "Riverside <b>works")
    screen.pick("site-drills-unit", "2")
    screen.click("Make the drills")
    expect(page.locator("#site-drills-outcome")).to_contain_text("4 drills are saved as yours.", timeout=120_000)
    screen.assert_accessible()
    screen.choose("Classes")
    page.locator("#class-name").fill("Nights")
    screen.pick("class-drill", "Storm: Riverside <b>works (2)")
    screen.click("Start a class")

    trainee = open_screen(f"{server}/training")
    console = trainee.page
    console.on("dialog", lambda question: question.accept())
    console.get_by_label("Your name").fill("Kim")
    console.locator("#trainee-code").fill(page.locator("#class-code").inner_text())
    trainee.click("Join")
    expect(console.locator('[data-shows="briefing"]')).to_contain_text("influent 400 m³/h and return flow 187 m³/h")
    expect(console.locator("#trainee-mimic")).to_contain_text("MLSS")
    trainee.click("End the shift")
    expect(console.locator("#trainee-answer")).to_contain_text("Not passed")
    expect(page.locator("#class-progress")).to_contain_text("MLSS above")
    trainee.click("Repeat the drill")
    console.locator("#trainee-pump").fill("450")
    console.keyboard.press("Enter")
    expect(console.locator('[data-shows="pump.now"]')).to_have_text("450 m³/h")
    trainee.click("End the shift")
    expect(console.locator("#trainee-answer")).to_contain_text("% → ✓ 100 %")
    expect(console.locator("#trainee-planner")).to_contain_text("Underflow pump set to", timeout=120_000)
    expect(console.locator("#trainee-score th").last).to_have_text("Planner")
    expect(console.locator("#trainee-responses .legendtext").last).to_have_text("Planner")
    trainee.assert_accessible()
    trainee.click("Back to the drills")
    expect(console.locator("#trainee-history")).to_contain_text("% → ✓ 100 %")
    expect(page.locator("#class-progress")).to_contain_text("% → ✓ 100 %")
