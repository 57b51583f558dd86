"""Signing in and administration, in a browser."""

import json

import pytest
from playwright.sync_api import expect
from support import dashboard
from visitors import PASSWORD

import sedcore
from sedcore.service.auth.accounts import Accounts
from sedcore.service.storage.database import open_database
from sedcore.service.training.classes import Classes
from sedcore.training.authoring.drafts import draft_of
from sedcore.training.drill import shipped_drills


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guarded")
    engine = open_database(folder)
    Accounts(engine).add("ana", "admin", PASSWORD)
    with dashboard(folder, "--sign-in", "--workers", "1", "--url-prefix", "/plant") as (url, _):
        yield f"{url}/plant/", engine


def sign_in(screen, name):
    screen.page.get_by_label("User name").fill(name)
    screen.page.get_by_label("Password").fill(PASSWORD)
    screen.click("Sign in")
    return screen


def test_an_admin_adds_an_engineer_who_works_until_disabled(open_screen, guarded):
    admin = sign_in(open_screen(guarded[0]), "ana").solved()
    admin.page.locator(".account summary").click()
    admin.go_to("Administration")
    admin.page.get_by_label("User name").fill("bo")
    admin.page.get_by_label("Password", exact=True).fill(PASSWORD)
    admin.click("Add user")
    expect(admin.page.get_by_role("status")).to_have_text("Added bo as engineer.")
    admin.assert_accessible()

    engineer = sign_in(open_screen(guarded[0]), "bo").solved()
    expect(engineer.page.locator("#link-instructor, a[href$=admin]")).to_have_count(0)
    assert engineer.scenario().name
    assert engineer.faults == []

    admin.page.get_by_label("Role of bo").select_option("trainee")
    admin.page.locator("#users tr", has_text="bo").get_by_role("button", name="Set role").click()
    expect(admin.page.get_by_role("status")).to_contain_text("now trainee")
    engineer.click("Run")
    expect(engineer.page.locator(".refusal")).to_contain_text("Your role does not allow this")

    admin.page.locator("#users tr", has_text="bo").get_by_role("button", name="Disable").click()
    expect(admin.page.locator("#audit tbody tr").first).to_contain_text("disabledbo")
    engineer.click("Run")
    expect(engineer.page.get_by_role("button", name="Sign in")).to_be_visible()
    engineer.faults.clear()  # the browser reports each refusal
    expect(sign_in(engineer, "bo").page.get_by_role("alert")).to_have_text("The user name or the password is wrong.")
    engineer.assert_accessible()
    admin.page.goto(f"{guarded[0]}password")
    admin.assert_accessible()


def test_each_person_at_one_browser_finds_their_own_drafts(open_screen, guarded):
    url, engine = guarded
    for name in ("cy", "di"):
        Accounts(engine).add(name, "instructor", PASSWORD)
    screen = open_screen(f"{url}instructor")
    page = screen.page
    old_draft = draft_of(shipped_drills()["8-storm"]) | {"key": None}
    old_draft["fields"]["name"] = "From 0.1.0"
    page.evaluate("text => { sessionStorage['drill-draft'] = text }", json.dumps(old_draft))

    def change_places(name):
        page.locator(".account summary").click()
        screen.click("Sign out")
        page.goto(f"{url}instructor")
        sign_in(screen, name)

    sign_in(screen, "cy")
    with page.expect_navigation():
        screen.click("It is mine")
    screen.choose("Drill editor")
    expect(page.locator("#drill-name")).to_have_value("From 0.1.0")
    page.evaluate("sedcore.edit({ op: 'set', path: 'name', text: 'Private' })")
    page.wait_for_function("() => localStorage.getItem('sedcore-draft:/plant/')?.includes('Private')")

    change_places("di")
    expect(page.get_by_role("radio", name="Classes")).to_be_checked()
    screen.choose("Drill editor")
    expect(page.locator("#drill-name")).to_have_value("Feed rises 20 %")
    expect(page.locator("#scenario-name")).to_have_value(sedcore.preset().name)
    expect(page.locator(".unclaimed")).to_have_count(0)

    change_places("cy")
    expect(page.locator("#drill-name")).to_have_value("From 0.1.0")
    expect(page.locator("#scenario-name")).to_have_value("Private")
    screen.faults = [fault for fault in screen.faults if "401" not in fault]  # a poll can cross with signing out


def test_a_trainee_enters_by_a_join_code_and_has_only_training(open_screen, guarded):
    (url, engine) = guarded
    drill = shipped_drills()["1-feed-surge"]
    screen = open_screen(f"{url}steady")
    screen.page.get_by_label("Your name").fill("Kim Lee")
    screen.page.get_by_label("Join code").fill(Classes(engine).start("ana", "Nights", drill).shown_code)
    screen.click("Join the class")
    expect(screen.page.locator("header [aria-current=page]")).to_have_id("link-training")
    expect(screen.page.locator("header nav a:visible")).to_have_text(["Training"])
    expect(screen.page.locator(".editor")).to_have_count(0)
    expect(screen.page.locator('[data-shows="title"]')).to_have_text("Nights")
    for keys in ("Control+Enter", "Control+z", "Control+s"):
        screen.page.keyboard.press(keys)
    screen.page.locator(".account summary").click()
    screen.click("Sign out")
    expect(screen.page.get_by_role("button", name="Sign in")).to_be_visible()
