"""Drives the installed dashboard in Chromium: every page that it links to, and every export that it can send.

A new page is found by its link. A new dcc.Download fails the check until `_EXPORTS` says how to get its file.
"""

import re
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from chromium import launch
from playwright.sync_api import Locator, Page, expect, sync_playwright
from support import dashboard

_PASSWORD = "a long enough password"
_PATIENCE_MS = 60_000


def _button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True)


def _run(page: Page) -> Locator:
    expect(page.locator("#iso .hm image")).to_be_attached()
    return page.locator("#page-simulate button[id^=download-]")


def _scenario(page: Page) -> Locator:
    return _button(page, "Download")


def _sweep(page: Page) -> Locator:
    expect(page.locator("#sweep-x-from")).to_have_attribute("placeholder", re.compile(r"\d"))
    page.locator("#sweep-x-count").fill("2")
    _button(page, "Sweep").click()
    return page.locator("#sweep-download")


def _comparison(page: Page) -> Locator:
    return page.locator("#compare-report")


def _plan(page: Page) -> Locator:
    page.locator("#plan-for").fill("2")
    _button(page, "Make a plan").click()
    return page.locator("#plan-print")


def _one_unit_out(page: Page) -> Locator:
    page.get_by_role("radio", name="Vessel", exact=True).check()
    page.locator("#plant-form summary").click()
    page.locator("#choice-units").select_option("2")
    return page.locator("#units-report")


def _handover(page: Page) -> Locator:
    _button(page, "Show a simulated plant").click()
    expect(page.locator("#now-readings table")).to_be_visible()
    return page.locator("#now-handover")


def _replay(page: Page) -> Locator:
    page.locator("#choice-units").select_option("1")
    _button(page, "Synthetic example").click()
    page.get_by_role("radio", name="Material as it is").check()
    _button(page, "Replay").click()
    return page.locator("#replay-download")


def _class_records(page: Page) -> Locator:
    page.locator("#class-name").fill("B shift")
    expect(page.locator("#class-guide")).not_to_be_empty()
    _button(page, "Start a class").click()
    return page.locator("#class-export")


def _drill(page: Page) -> Locator:
    page.get_by_role("radio", name="Drill editor", exact=True).check()
    expect(page.locator("#drill-source option").first).to_be_attached()
    page.locator("#drill-open").click()
    expect(page.locator("#drill-name")).not_to_have_value("")
    return page.locator("#drill-download")


# For each dcc.Download: its page, and the steps that lead to its buttons.
_EXPORTS: dict[str, tuple[str, Callable[[Page], Locator]]] = {
    "run-file": ("simulate", _run),
    "scenario-file": ("simulate", _scenario),
    "sweep-file": ("study", _sweep),
    "compare-file": ("compare", _comparison),
    "plan-file": ("plan", _plan),
    "units-file": ("one-unit-out", _one_unit_out),
    "now-handover-file": ("now", _handover),
    "replay-file": ("plant-data", _replay),
    "class-download": ("instructor", _class_records),
    "drill-file": ("instructor", _drill),
}


def _downloads(layout: Any) -> Iterator[str]:
    if isinstance(layout, dict):
        if layout.get("type") == "Download":
            yield layout["props"]["id"]
        layout = list(layout.values())
    if isinstance(layout, list):
        for inner in layout:
            yield from _downloads(inner)


def _export(page: Page, buttons: Locator) -> int:
    expect(buttons.first).to_be_visible()
    for button in buttons.all():
        with page.expect_download() as download:
            button.click()
        assert download.value.path().stat().st_size, f"{download.value.suggested_filename} is empty."
    return buttons.count()


def _read_manual(page: Page) -> None:
    """From the header's link, through a search, to a tutorial with its pictures and the notebook."""
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Help in the manual").click()
    manual = opened.value
    manual.get_by_role("searchbox").fill("a first what-if")
    manual.keyboard.press("Enter")
    manual.locator("#search-results").get_by_role("link", name="A first what-if", exact=True).click()
    expect(manual.locator("main img").first).not_to_have_js_property("naturalWidth", 0)
    manual.get_by_role("link", name="Start here").click()
    _export(manual, manual.get_by_role("link", name="notebook"))


def _visit_everything(page: Page, url: str) -> None:
    page.goto(url)
    page.get_by_label("User name").fill("ana")
    page.get_by_label("Password").fill(_PASSWORD)
    _button(page, "Sign in").click()
    expect(page.locator("header nav a").first).to_be_visible()
    left = set(_downloads(page.request.get(f"{url}/_dash-layout").json()))
    links = page.locator("header .pages a").all()
    files = 0
    for link in links:
        slug = (link.get_attribute("href") or "").strip("/")
        left |= set(_downloads(page.request.get(f"{url}/_dash-layout/{slug}").json()))
        place = link.locator("..").get_attribute("aria-label") or ""
        page.locator(".places").get_by_role("link", name=place, exact=True).click()
        if link.locator("../*").count() > 1:
            link.click()
        expect(page.locator(f"#page-{slug} .page-content")).to_be_visible()
        for name, (home, prepare) in _EXPORTS.items():
            if home == slug:
                files += _export(page, prepare(page))
                left.remove(name)
        expect(page.locator("[data-dash-is-loading=true]")).to_have_count(0)
    assert not left, f"These exports were not tried: {sorted(left)}"
    plain_pages = [link.get_attribute("href") for link in page.locator("header .account-menu a").all()]
    for path in plain_pages:
        assert page.request.get(f"{url}{path}").ok, f"{path} is not served."
    _read_manual(page)
    print(f"{len(links) + len(plain_pages)} pages, {files} exports and the manual work.")


def check_pages(programs: Path, home: Path) -> None:
    add_admin = [programs / "sedcore", "users", "add", "ana", "--role", "admin", "--data-dir", home]
    subprocess.run(add_admin, input=_PASSWORD, text=True, cwd=home, stdout=subprocess.DEVNULL, check=True)
    faults: list[str] = []
    expect.set_options(timeout=_PATIENCE_MS)
    with (
        dashboard(home, "--sign-in", "--workers", "1", command=[programs / "sedcore-dashboard"]) as (url, _),
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(_PATIENCE_MS)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        try:
            _visit_everything(page, url)
        finally:
            assert not faults, faults
