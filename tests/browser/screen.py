"""The dashboard as a user sees and works it."""

from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import sedcore


class Screen:
    def __init__(self, browser, url, width=1366, height=768, locale="en-US"):
        context = browser.new_context(viewport={"width": width, "height": height}, locale=locale)
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page = context.new_page()
        self.faults = []
        home = urlsplit(url).netloc
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda sent: self._check_address(sent.url, home))
        self.page.goto(url)

    def _check_address(self, url, home):
        if not url.startswith(("data:", "blob:")) and urlsplit(url).netloc != home:
            self.faults.append(f"outside request to {url}")

    @property
    def verdict(self):
        return self.page.locator("#verdict")

    def solved(self):
        expect(self.page.locator("#flux .scatterlayer .trace").first).to_be_attached()
        expect(self.page.locator("#iso .hm image")).to_be_attached()
        return self

    def assert_accessible(self):
        """What is in view has no serious or critical finding of axe-core."""
        found = Axe().run(self.page).response["violations"]
        grave = [each for each in found if each["impact"] in ("serious", "critical")]
        assert not grave, {each["id"]: [node["html"][:200] for node in each["nodes"][:3]] for each in grave}

    def pick(self, select, text):
        """Chooses the first option that contains the text."""
        options = self.page.locator(f"#{select} option:not([disabled])", has_text=text)
        self.page.locator(f"#{select}").select_option(options.first.get_attribute("value"))

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, name):
        """A tab, a unit system or another switch."""
        self.page.get_by_role("radio", name=name, exact=True).check()

    def go_to(self, title):
        """A place, or a page by way of its place."""
        link = self.page.locator("header").get_by_role("link", name=title, exact=True, include_hidden=True)
        place = link.evaluate("link => link.closest('.pages')?.ariaLabel")
        if place and not link.is_visible():
            self.go_to(place)
        link.click()

    def open_preset(self, name):
        self.click("Gallery")
        self.page.locator(f'[data-name="{name}"]').click()
        expect(self.page.locator("#scenario-name")).to_have_value(sedcore.preset(name).name)

    def field(self, path):
        return self.page.locator(f'[data-path="{path}"] input')

    def select(self, path, value):
        self.page.locator(f'[data-choice="{path}"] select').select_option(value)

    def cell(self, row, key, table="operation.schedule"):
        return self.page.locator(f'[data-table="{table}"] [row-index="{row}"] [col-id="{key}"]')

    def type_in_cell(self, row, key, text, table="operation.schedule"):
        self.cell(row, key, table).dblclick()
        self.cell(row, key, table).locator("input").fill(text)
        self.page.keyboard.press("Enter")

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def tile(self, name, within="#tiles"):
        return self.page.locator(f"{within} .tile", has=self.page.get_by_text(name, exact=True)).locator(".tile-value")

    def plotted(self, graph, expression):
        """Evaluates JavaScript on a chart's drawn traces, `data`, and its `layout`."""
        script = f"({{_fullData: data, _fullLayout: layout}}) => {expression}"
        return self.page.locator(f"#{graph} .js-plotly-plot").evaluate(script)

    def download(self, button):
        with self.page.expect_download() as download:
            self.click(button)
        return download.value.path()

    def scenario(self):
        return sedcore.load(self.download("Download"))

    def enter(self, field, text):
        self.page.locator(f"#{field}").fill(text)
        self.page.keyboard.press("Enter")

    def choose_file(self, within, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(within).get_by_role("button", name="Choose a file").click()
        chooser.value.set_files(path)

    def upload(self, path, button="Upload"):
        with self.page.expect_file_chooser() as chooser:
            self.click(button)
        chooser.value.set_files(path)
