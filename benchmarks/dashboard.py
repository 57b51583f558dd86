"""A restart, and a first and a second visit in real Chromium, in turns with release 0.1.0."""

import statistics
from collections import defaultdict

from measuring import hardware, table
from playwright.sync_api import Browser, Page
from servers import Server, both_servers, chromium

WINDOW = {"width": 1366, "height": 768}
# Long enough for whatever a page still fetches once it is up.
QUIET_MS = 2000

# Notes the seconds from asking for the page until each group of elements has been painted.
STOPWATCH = """
const secondsUntil = (...selectors) => new Promise((resolve) => {
    (function check() {
        if (!selectors.every((selector) => document.querySelector(selector))) return setTimeout(check, 10);
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() / 1000)));
    })();
});
const charts = [
    ...["iso", "vessel"].map((id) => `#${id} .hm image`),
    ...["trends", "profile", "flux"].map((id) => `#${id} .scatterlayer .trace`),
];
window.times = {};
secondsUntil(...charts).then((seconds) => (times.solved = seconds));
secondsUntil(...charts, '.editor [row-index="0"]').then((seconds) => (times.complete = seconds));
"""


def visit(page: Page, url: str) -> dict[str, float]:
    page.goto(url, wait_until="commit")
    page.wait_for_function("() => window.times?.complete", polling=200, timeout=300_000)
    page.wait_for_timeout(QUIET_MS)
    return page.evaluate("times")


def two_visits(browser: Browser, server: Server) -> dict[tuple[str, str], float]:
    """By what is measured and its unit. With gzip alone, as a browser asks for it over a plant's plain HTTP."""
    page = browser.new_page(viewport=WINDOW, extra_http_headers={"Accept-Encoding": "gzip"})
    page.add_init_script(STOPWATCH)
    tools = page.context.new_cdp_session(page)
    tools.send("Network.enable")
    tools.send("Performance.enable")
    sizes: list[float] = []
    tools.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"] / 1e6))
    first = visit(page, server.url)
    first_megabytes = sum(sizes)
    metrics = {metric["name"]: metric["value"] for metric in tools.send("Performance.getMetrics")["metrics"]}
    page.goto("about:blank")
    sizes.clear()
    second = visit(page, server.url)
    page.close()
    return {
        ("First visit until all five charts are painted", "s"): first["solved"],
        ("The same, until the editor's table is there too", "s"): first["complete"],
        ("The browser's CPU time for a first visit", "s"): metrics["ProcessTime"],
        ("Second visit until all five charts are painted", "s"): second["solved"],
        ("Moved by a first visit", "MB"): first_megabytes,
        ("Moved by a second visit", "MB"): sum(sizes),
    }


def main(turns: int = 5) -> None:
    with both_servers():
        pass  # fills the solvers' caches
    measured: dict[tuple[str, str], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with both_servers() as servers, chromium() as browser:
        for server in servers:
            measured["Restart until `/healthz` answers, once", "s"][server.name].append(server.seconds_to_start)
        for _ in range(turns):
            for server in servers:
                for quantity, value in two_visits(browser, server).items():
                    measured[quantity][server.name].append(value)
    rows = []
    for (what, unit), by_server in measured.items():
        released, now = map(statistics.median, by_server.values())
        rows.append((what, f"{released:.2f} {unit}", f"{now:.2f} {unit}", f"{now / released:.2f}"))
    print(hardware(), "\n\n" + table([f"Median of {turns}", *(server.name for server in servers), "Ratio"], rows))


if __name__ == "__main__":
    main()
