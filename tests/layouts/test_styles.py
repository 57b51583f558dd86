"""What a style sheet may cost."""

import re

from support import ROOT

# Chromium then restyles the whole page after any change in it, which doubles the time of drawing a chart.
ANYTHING_UNDER_HAS = re.compile(r":has\([^{,]*[ >]\*\s*[,{]")


def test_no_rule_styles_every_element_under_a_has():
    assert ANYTHING_UNDER_HAS.search(".editor:has(.picture:not([hidden])) .fields * { margin: 0; }")
    sheets = list(ROOT.glob("assets/**/*.css"))
    assert sheets
    assert [sheet.name for sheet in sheets if ANYTHING_UNDER_HAS.search(sheet.read_text(encoding="utf-8"))] == []
