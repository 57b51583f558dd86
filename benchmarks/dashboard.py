"""A restart with a warm cache, a first visit, and a click on Run until the plots are drawn, in real Chromium."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from measuring import hardware, table
from playwright.sync_api import Browser, sync_playwright

sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("scripts", "tests")]
from chromium import launch
from support import dashboard

# Resolves once every chart of the results has drawn new data, and the browser has painted it.
CLICK_AND_WAIT = """() => new Promise((resolve) => {
    const ids = ["iso", "trends", "profile", "vessel", "flux"];
    const charts = ids.map((id) => document.querySelector(`#${id} .js-plotly-plot`));
    const before = charts.map((chart) => chart.calcdata);
    const started = performance.now();
    document.getElementById("run").click();
    (function check() {
        if (charts.some((chart, index) => chart.calcdata === before[index])) return setTimeout(check, 4);
        requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - started) / 1000)));
    })();
})"""


def megabytes_of_two_visits(browser: Browser, url: str) -> list[float]:
    """With gzip alone, as a browser on a plant's network asks for it over plain HTTP."""
    page = browser.new_page(viewport={"width": 1366, "height": 768}, extra_http_headers={"Accept-Encoding": "gzip"})
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    visits: list[float] = []

    def count(event: dict) -> None:
        visits[-1] += event["encodedDataLength"] / 1e6

    network.on("Network.loadingFinished", count)
    for _ in range(2):
        visits.append(0.0)
        page.goto(url)
        page.wait_for_selector("#flux .scatterlayer .trace", state="attached", timeout=120_000)
        page.wait_for_timeout(2000)
        page.goto("about:blank")
    page.close()
    return visits


def main(clicks: int = 15) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        with dashboard(folder):
            pass  # fills the cache
        started = time.monotonic()
        with dashboard(folder) as (url, _):
            restart = time.monotonic() - started
            browser = launch(playwright)
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            started = time.monotonic()
            page.goto(url)
            page.wait_for_selector("#flux .scatterlayer .trace", state="attached")
            opening, waits = time.monotonic() - started, []
            for click in range(clicks):
                page.locator('[data-path="operation.duration"] input').fill(f"{6 + (click + 1) / 100}")
                page.wait_for_timeout(1500)
                waits.append(page.evaluate(CLICK_AND_WAIT))
            first, second = megabytes_of_two_visits(browser, url)
    rows = [
        ("Restart until `/healthz` answers", f"{restart:.1f} s"),
        ("First visit until the solved page", f"{opening:.1f} s"),
        ("Moved by a first visit, and by a second", f"{first:.2f} MB, {second:.2f} MB"),
        (f"Click on Run until five charts are drawn, median of {clicks}", f"{statistics.median(waits):.2f} s"),
    ]
    print(hardware(), "\n\n" + table(["What", "Time"], rows))


if __name__ == "__main__":
    main()
