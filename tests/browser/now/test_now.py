"""The Now page, from a newcomer's first click to an operator's round."""

import html
import re

from playwright.sync_api import expect
from support import free_port
from tracked import believed, recent_frame
from visitors import PASSWORD

import sedcore
from sedcore.service.auth.accounts import Accounts
from sedcore.service.storage.database import open_database


def answer(screen):
    return screen.page.locator("#now-answer")


def test_a_newcomer_sees_a_simulated_plant_in_one_click_and_can_try_things_on_it(screen):
    page = screen.page
    screen.go_to("Now")
    screen.click("Show a simulated plant")
    expect(page.locator("#now-age")).to_contain_text("SIMULATED PLANT")
    expect(page.locator("#now-readings tbody td:first-child")).to_have_text(["Underflow", "Bed level", "Bed pressure"])
    expect(page.locator("#now-round")).to_be_hidden()
    screen.assert_accessible()
    screen.choose("Pump stops")
    expect(page.locator("#now-move-answer")).to_contain_text("limit")
    screen.click("Plan the next 12 h")
    expect(page.locator("#now-advice")).to_contain_text("materials that fit the evidence", timeout=90_000)
    handover = html.unescape(screen.download("Handover").read_text(encoding="utf-8"))
    assert "SIMULATION" in handover
    assert page.locator("#now-advice strong").inner_text().replace("\u00a0", " ") in handover.replace("\u00a0", " ")
    page.set_viewport_size({"width": 768, "height": 1024})
    page.wait_for_function("document.documentElement.scrollWidth <= 768")
    expect(page.locator("#now-readings")).to_be_in_viewport(ratio=1)
    page.set_viewport_size({"width": 1366, "height": 768})
    page.get_by_text("Make a drill of a past shift").click()
    page.locator("#now-drill-moment").fill("2020-01-01 22:00")
    screen.click("Make a drill")
    expect(page.locator("#now-drill-status")).to_contain_text("Type when the shift began, from")
    screen.click("Open in Simulate")
    expect(page.locator("#scenario-name")).to_have_value("Simulated thickener: now")
    expect(screen.cell(0, "underflow")).to_have_text("0")
    expect(screen.verdict).to_contain_text("bed")


def sign_in(screen, name):
    screen.page.get_by_label("User name").fill(name)
    screen.page.get_by_label("Password").fill(PASSWORD)
    screen.click("Sign in")
    return screen


def test_an_engineer_follows_a_plant_and_an_operator_keeps_it_fresh_through_a_crash(open_screen, own_server, tmp_path):
    accounts = Accounts(open_database(tmp_path))
    for name, role in (("eve", "engineer"), ("otto", "operator")):
        accounts.add(name, role, PASSWORD)
    sedcore.save(believed(), tmp_path / "plant.toml")
    frame = recent_frame(30, ago="3 h").rename(columns={"Bed level (m)": "LT101 (m)"})
    frame[:24].to_csv(tmp_path / "sample.csv", index=False)
    folder = tmp_path / "exports" / "tailings-2"
    options, port = ("--sign-in", "--workers", "1"), free_port()
    with own_server(tmp_path, *options, port=port, is_killed=True) as url:
        engineer = sign_in(open_screen(url), "eve").solved()
        engineer.upload(tmp_path / "plant.toml")
        engineer.go_to("Followed plants")
        engineer.click("Follow the editor's plant")
        expect(engineer.page.locator("#followed-sources")).to_contain_text(str(folder))
        engineer.choose_file("#page-followed", tmp_path / "sample.csv")
        engineer.page.get_by_label("LT101 (m) is").select_option("bed_level")
        engineer.click("Keep these choices, and take its readings")
        expect(engineer.page.locator("#followed-message")).to_contain_text("took 144 new readings")
        engineer.assert_accessible()
        engineer.go_to("The plant now")
        expect(answer(engineer)).to_contain_text("old, so there is no advice")
        folder.mkdir(parents=True, exist_ok=True)  # The server makes it at its next look.
        frame.to_csv(folder / "export.csv", index=False)
        expect(answer(engineer)).to_contain_text("The readings are 3 h old", timeout=60_000)
        expect(engineer.page.locator("#now-advising")).to_be_hidden()
        before = engineer.page.locator("#now-readings").inner_text()
    with own_server(tmp_path, *options, port=port) as url:
        operator = sign_in(open_screen(url), "otto")
        expect(operator.page.locator("#now-readings")).to_have_text(before, use_inner_text=True)
        expect(operator.page.locator(".places a")).to_have_text(["Now", "Training"])
        expect(operator.page.get_by_role("button", name="Open in Simulate")).to_be_hidden()
        operator.page.get_by_text("Type a round of readings", exact=True).click()
        operator.page.get_by_label("Bed level").fill("31")
        operator.click("Add the readings")
        expect(operator.page.locator("#now-round-message")).to_contain_text('"Bed level"')
        operator.page.get_by_label("Bed level").fill("3,1")
        operator.page.locator("#now-round").get_by_label(re.compile(r"^Underflow\s*m³/h")).fill("0")
        operator.click("Add the readings")
        expect(answer(operator)).to_contain_text("The bed level passes its limit of 4.20")
        expect(operator.page.get_by_label("Bed level")).to_have_value("")
        operator.click("Plan the next 12 h")
        expect(operator.page.locator("#now-advice")).to_contain_text("Get the pump back by", timeout=90_000)
        assert "ESTIMATE" in operator.download("Handover").read_text(encoding="utf-8")
