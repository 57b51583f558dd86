from support import t1

from callbacks.editor.panel import _edit
from sedcore.editing.draft import draft_of

TITLE_HEIGHT = 16
# The margins, with a date axis of two lines.
MARGINS = 60


def test_every_panel_of_the_schedule_has_room_for_its_title():
    scenario = t1({"at": "2 h", "flocculant": "30 g/t", "feed_concentration": "25 %w/w"})
    request = {"units": "metric", "freeProfile": False, "actions": [], "tab": "schedule", "sequence": 1}
    preview = _edit(request | {"draft": draft_of(scenario), "render": False})["props"]["preview"]
    layout = preview["figure"].layout
    assert len(layout.annotations) == 4
    gap = layout.yaxis.domain[0] - layout.yaxis2.domain[1]
    assert gap * (int(preview["style"]["height"].removesuffix("px")) - MARGINS) >= TITLE_HEIGHT
