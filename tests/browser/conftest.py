from contextlib import contextmanager

import pytest
from chromium import launch
from playwright.sync_api import expect, sync_playwright
from screen import Screen
from support import dashboard

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("data")) as (url, _):
        yield url


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def open_screen(browser):
    """Opens an address in a browser of its own. The test fails on any console error or outside request."""
    screens = []

    def open_one(url, **options):
        screens.append(Screen(browser, url, **options))
        return screens[-1]

    yield open_one
    faults = [fault for screen in screens for fault in screen.faults]
    for screen in screens:
        screen.page.context.close()
    assert faults == []


@pytest.fixture
def own_server(browser):
    """A server for part of a test. Its pages are left before it ends, since a request cut short is a console error."""

    @contextmanager
    def serve(*arguments, is_killed=False, **options):
        with dashboard(*arguments, **options) as (url, process):
            yield url
            for page in (page for context in browser.contexts for page in context.pages):
                page.goto("about:blank")
            if is_killed:
                process.kill()

    return serve


@pytest.fixture
def screen(open_screen, server):
    return open_screen(server).solved()
