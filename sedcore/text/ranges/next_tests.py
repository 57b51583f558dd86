"""The test that would narrow a range most."""

from ...analysis.ranges.spread import NextTest, TestKind
from ...language import N_, gettext
from ...model.display import Display
from .rounding import roughly

_TESTS: dict[TestKind, str] = {
    "bed_level": N_("a reading of the bed level"),
    "bed_pressure": N_("a reading of the bed pressure, beside its level"),
    "more_feed": N_("a steady reading of the bed level with more feed, {rate} at {density}"),
    "less_feed": N_("a steady reading of the bed level with less feed, {rate} at {density}"),
    "denser": N_("a steady reading of the bed level with a denser underflow, {density} at {rate}"),
    "thinner": N_("a steady reading of the bed level with a thinner underflow, {density} at {rate}"),
    "settling": N_("a settling test at {density}"),
    "loading": N_("a continuous rig's underflow density at {flux}"),
}


def next_test_name(test: NextTest, display: Display) -> str:
    figures = {
        "rate": roughly(display, "solids_rate", test.feed_solids),
        "density": display.text("concentration", test.concentration),
        "flux": display.text("solids_flux", test.feed_solids / display.area, 2),
    }
    return gettext(_TESTS[test.kind], **figures)
