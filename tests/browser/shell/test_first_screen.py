"""New capabilities must leave the first screen as simple as it was."""

# What this count gives for release 0.1.0, in a window of the same size.
RELEASED_CONTROLS = 48
CONTROLS_IN_VIEW = """() => [...document.querySelectorAll("a[href], button, input, select, summary")]
    .map((control) => control.closest("label") ?? control)
    .filter((control) => {
        const { top, left, width, height } = control.getBoundingClientRect();
        const onTop = document.elementFromPoint(left + width / 2, top + height / 2);
        return control.contains(onTop) && !control.closest(".modebar, .ag-root-wrapper");
    })
    .map((control) => control.textContent)"""


def test_the_first_screen_has_no_more_controls_than_the_first_releases(screen):
    screen.cell(0, "underflow").wait_for()
    controls = screen.page.evaluate(CONTROLS_IN_VIEW)
    assert {"Gallery", "Pump trip", "Run"} <= set(controls)
    assert len(controls) <= RELEASED_CONTROLS, controls
