"""Does what a tutorial's numbered steps say, so that the text is the test.

In a step, these are taken in their order:

    click, open or choose **Label**     works that button, link, switch, fold or option
    click **Label** beside **Title**    works the one of several that stands by that title
    `value` in **Label**                types in that field
    `value` in row 2 under **Label**    types in that cell of a table
    press Enter
    **Label** and "some words"          must be on the screen; … stands for what varies
    ![text](name.png)                   is a picture of the screen at that point
"""

import re

from playwright.sync_api import expect

_STEP = re.compile(r"^\d+\. .*(?:\n+ {4}.*)*", re.M)
_INSTRUCTION = re.compile(
    r"(?i:click|open|choose) \*\*(?P<control>.+?)\*\*(?: beside \*\*(?P<title>.+?)\*\*)?"
    r"|`(?P<value>[^`]+)` in (?:row (?P<row>\d+) under )?\*\*(?P<field>.+?)\*\*"
    r"|(?i:press) (?P<key>Enter)"
    r"|\*\*(?P<label>.+?)\*\*"
    r'|"(?P<quote>.+?)"'
    r"|!\[.+?\]\((?P<picture>.+?)\)"
)
_MARGIN = 4


class Reader:
    """`pictures` has, by file name, a selector for the parts that each picture shows."""

    def __init__(self, screen, pictures, retakes):
        self.screen = screen
        self.page = screen.page
        self.pictures = pictures
        self.retakes = retakes

    def follow(self, tutorial):
        text = tutorial.read_text(encoding="utf-8")
        steps = _STEP.findall(text)
        assert steps
        assert not re.search(r"\*\*|!\[", _STEP.sub("", text)), "A label or a picture outside a step is not checked."
        for step in steps:
            assert "`" not in _INSTRUCTION.sub("", step), f"A value has no field: {step}"
            for instruction in _INSTRUCTION.finditer(step):
                try:
                    self._do(instruction, tutorial.parent)
                except Exception as error:
                    error.add_note(f"{tutorial.name}, step {step.partition('.')[0]}: {instruction[0]}")
                    raise

    def _do(self, said, folder):
        if said["title"]:
            self.page.get_by_role("heading", name=said["title"]).locator("..").get_by_text(said["control"]).click()
        elif said["control"]:
            self._work(said["control"])
        elif said["row"]:
            self._type_in_table(int(said["row"]), said["field"], said["value"])
        elif said["field"]:
            label = self.page.locator("label:visible", has=self.page.get_by_text(said["field"], exact=True))
            label.get_by_role("textbox").fill(said["value"])
        elif said["key"]:
            self.page.keyboard.press(said["key"])
        elif said["label"]:
            expect(self.page.get_by_text(said["label"], exact=True).filter(visible=True).first).to_be_visible()
        elif said["quote"]:
            words = r"\s+".join(".+?" if word == "…" else re.escape(word) for word in said["quote"].split())
            # The first set-up and the first plan compile their kernels.
            expect(self.page.locator("body")).to_contain_text(re.compile(words), use_inner_text=True, timeout=120_000)
        else:
            self.take(folder / said["picture"])

    def _work(self, name):
        menu = self.page.locator("select:visible", has=self.page.get_by_text(name, exact=True))
        control = menu.or_(self.page.locator("summary:visible, .preset:visible", has_text=name))
        for role in ("button", "link", "radio"):
            control = control.or_(self.page.get_by_role(role, name=name, exact=True))
        expect(control.first).to_be_visible()
        if menu.count():
            menu.select_option(label=name)
            return
        control = control.last  # a page's own button comes after the header's link of the same name
        path = control.get_attribute("href")
        control.click()
        if path:
            expect(self.page.locator(f"#page-{path.strip('/')}")).to_be_visible()

    def _type_in_table(self, row, column, value):
        box = self.page.get_by_role("textbox", name=f"{column}, row {row}")
        grid_heading = self.page.locator(".ag-header-cell:visible", has_text=column)
        expect(box.or_(grid_heading)).to_be_visible()
        if box.count():
            box.fill(value)
        else:
            self.screen.type_in_cell(row - 1, grid_heading.get_attribute("col-id"), value)

    def take(self, picture):
        parts = self.page.locator(self.pictures[picture.name])
        expect(parts.first).to_be_visible()
        if self.retakes:
            picture.write_bytes(self._at_rest(parts))
        assert picture.exists()

    def _at_rest(self, parts):
        """The same picture twice running, so that no chart is caught half drawn."""
        self.page.mouse.move(0, 0)
        before = None
        while (shot := self._around(parts)) != before:
            before = shot
            self.page.wait_for_timeout(1000)
        return shot

    def _around(self, parts):
        for part in (parts.last, parts.first):
            part.evaluate("part => part.scrollIntoView({block: 'nearest'})")
        boxes = [part.bounding_box() for part in parts.all()]
        left, top = (min(box[axis] for box in boxes) - _MARGIN for axis in "xy")
        right = max(box["x"] + box["width"] for box in boxes) + _MARGIN
        bottom = max(box["y"] + box["height"] for box in boxes) + _MARGIN
        return self.page.screenshot(clip={"x": left, "y": top, "width": right - left, "height": bottom - top})
