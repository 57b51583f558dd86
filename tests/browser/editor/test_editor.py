import re

import pytest
from playwright.sync_api import expect
from support import CASES, case, wait_for

import sedcore


def test_editing_the_schedule_changes_the_answer_and_the_plots(screen):
    peak_bed = "Math.max(...data.find(trace => trace.name === 'Bed level').y)"
    assert screen.plotted("trends", peak_bed) > 5.9
    screen.type_in_cell(3, "underflow", "1000")
    expect(screen.page.get_by_role("slider", name="Underflow, point 3")).to_have_attribute("aria-valuenow", "1000")
    expect(screen.verdict).to_contain_text("No solids overflow; the bed peaks at 4.")
    expect(screen.page.locator("#run-stale")).to_be_empty()
    wait_for(lambda: screen.plotted("trends", peak_bed) < 4.2)


def test_editing_the_tank_redraws_it_and_changes_the_run(screen):
    screen.choose("Vessel")
    expect(screen.field("vessel.tank.feedwell_depth")).to_have_value("1.5")
    screen.field("vessel.tank.diameter").fill("50")
    screen.click("Run")  # at once: the run must wait for the edit
    wait_for(lambda: screen.plotted("vessel", "Math.max(...data[3].x)") == pytest.approx(25))
    expect(screen.page.get_by_role("slider", name="Rim")).to_have_attribute("aria-valuetext", re.compile("50 m across"))
    shape = screen.scenario().vessel.shape
    assert shape.height - shape.feed_height == pytest.approx(1.5)
    assert shape.heights[1] == pytest.approx(3 * 48 / 38)


def test_a_free_profile_takes_a_step(screen):
    screen.choose("Vessel")
    screen.select("vessel", "profile")
    screen.cell(2, "height", "vessel.profile").click()
    screen.paste("5\t40\r\n5\t30\r\n6\t30\r\n")
    expect(screen.cell(4, "diameter", "vessel.profile")).to_have_text("30")
    assert screen.scenario().vessel.shape.diameters.tolist() == [2, 40, 40, 30, 30]


def test_rows_are_added_deleted_and_brought_back(screen):
    screen.cell(1, "at").click()
    screen.click("Add row")
    expect(screen.cell(3, "at")).to_have_text("60")
    expect(screen.cell(2, "at")).to_be_focused()
    for key in ("5", "0", "Tab", "7", "0", "0", "Enter"):
        screen.page.keyboard.press(key, delay=60)
    expect(screen.page.locator("#problems")).to_be_empty()
    assert screen.scenario().to_dict()["operation"]["schedule"][2] == {"at": "50 h", "feed_solids": "700 t/h"}
    screen.cell(1, "at").click()
    screen.click("Delete row")
    expect(screen.cell(1, "at")).to_have_text("50")
    for _ in range(4):
        screen.click("Undo")
    expect(screen.cell(2, "at")).to_have_text("60")
    assert screen.scenario() == sedcore.preset()
    screen.click("Redo")
    expect(screen.cell(3, "at")).to_have_text("60")


def test_a_paste_with_headings_and_decimal_commas_lands_in_its_columns(screen):
    screen.cell(4, "at").click()
    screen.paste("Time (d)\tUnderflow (gal/min)\tFeed density\n4,5\t5000\t28%\n5\t4500,5\t\n")
    expect(screen.cell(5, "at")).to_have_text("120")
    rows = screen.scenario().to_dict()["operation"]["schedule"]
    assert rows[4] == {"at": "4,5 d", "underflow": "5000 gal/min", "feed_concentration": "28 %w/w"}
    expect(screen.cell(5, "underflow")).to_have_text("1022.2")


def test_switching_units_never_changes_the_scenario(screen):
    screen.choose("US")
    expect(screen.cell(0, "underflow")).to_have_text("3962.6")
    expect(screen.verdict).to_contain_text(" ft.")
    screen.choose("Model terms")
    expect(screen.cell(0, "feed_concentration")).to_have_text("0.13699")
    screen.cell(0, "underflow").dblclick()
    screen.page.keyboard.press("Enter")
    screen.choose("Metric")
    expect(screen.cell(0, "underflow")).to_have_text("900")
    assert screen.scenario() == sedcore.preset()
    expect(screen.page.locator("#run-stale")).to_be_empty()


def test_bad_input_is_marked_where_it_is_and_survives_a_reload(screen):
    screen.type_in_cell(2, "underflow", "1,080")
    expect(screen.cell(2, "underflow")).to_have_class(re.compile("cell-problem"))
    screen.choose("Material")
    screen.field("material.solids_density").fill("900")
    screen.page.reload()
    expect(screen.field("material.solids_density")).to_have_value("900")
    expect(screen.field("material.solids_density")).to_have_attribute("aria-invalid", "true")
    screen.click("Run")
    expect(screen.page.locator("#editor-message")).to_have_text("Correct the marked fields to run.")
    screen.page.get_by_role("button", name=re.compile("Schedule row 3, underflow.*Write 1080 or 1.08")).click()
    expect(screen.cell(2, "underflow")).to_have_text("1,080")
    expect(screen.cell(2, "underflow")).to_be_focused()
    expect(screen.verdict).to_contain_text("Solids overflow at")


def test_changing_a_law_shows_its_own_fields(screen):
    screen.choose("Material")
    screen.select("material.settling", "vesilind")
    expect(screen.field("material.settling.r")).to_have_value("0.37")
    screen.select("material.compression", "none")
    wait_for(lambda: screen.plotted("preview", "data.length") == 1)
    screen.click("Undo")
    expect(screen.page.locator('[data-choice="material.compression"] select')).to_have_value("power")


def test_an_upload_is_run_and_a_bad_one_changes_nothing(screen, tmp_path):
    screen.upload(CASES / "kaolin-batch.toml")
    expect(screen.verdict).to_contain_text("The interface goes from 1.00 m to 0.42")
    bad = tmp_path / "bad.toml"
    bad.write_text((CASES / "kaolin-batch.toml").read_text().replace("duration", "duraton"))
    screen.upload(bad)
    expect(screen.page.locator("#editor-message")).to_contain_text("bad.toml: operation.duraton: This key is not known")
    assert screen.scenario() == case("kaolin-batch")


def test_markup_in_a_name_stays_text(screen):
    name = '<img src="x" onerror="alert(1)"> & "co"'
    screen.page.locator("#scenario-name").fill(name)
    assert screen.scenario().name == name
    expect(screen.page.locator("#run-stale")).to_be_empty()


def test_edits_made_without_a_connection_arrive_later(screen):
    screen.page.context.set_offline(True)
    screen.field("operation.duration").fill("2")
    expect(screen.page.locator("#connection-lost")).to_be_visible()
    screen.page.context.set_offline(False)
    screen.click("Run")
    expect(screen.verdict).to_contain_text("After 48 h")
    screen.faults.clear()  # the browser logs each request that failed


def test_a_vanes_table_pasted_as_a_compression_law_ends_up_limiting_the_pump(screen):
    screen.choose("Material")
    screen.select("material.compression", "table")
    expect(screen.page.locator("#problems")).to_contain_text("Which stress is this?")
    screen.cell(0, "concentration", "material.compression.points").click()
    screen.paste("Solids (%w/w)\tYield stress (Pa)\n52\t20\n58\t65\n62\t150\n")
    expect(screen.cell(2, "stress", "material.compression.points")).to_have_text("150")
    screen.select("material.compression.measured", "shear")
    expect(screen.field("material.compression.sigma0")).to_have_value("150")
    screen.choose("Vessel")
    screen.page.get_by_text("Equipment: dilution").click()
    screen.field("equipment.pump.max_yield_stress").fill("30")
    expect(screen.verdict).to_contain_text("The yield stress at the pump passes its limit of 30.0 Pa")
    screen.select("equipment.gauges.bed_level.datum", "surface")
    expect(screen.tile("Bed gauge")).to_be_visible()
    expect(screen.cell(1, "stress", "equipment.yield_stress")).to_be_visible()
