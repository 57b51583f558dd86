"""The line that says what a range covers, or why there is none."""

import math
from typing import Any

from ...analysis.ranges.spread import Range
from ...language import gettext, paragraph
from ...model.display import Display
from ...model.quantities.numbers import rounded
from ...model.scenario import Scenario
from ...model.site.site import Site
from .next_tests import next_test_name

_FAR_PAST_READINGS = 2.0


def range_note(scenario: Scenario, found: Range | None, units: str = "metric") -> str:
    """Empty for a material that was typed as parameters."""
    material = scenario.material
    if material.ensemble is None:
        return ""
    if material.has_outgrown_its_members:
        return gettext(
            "There is no range, since the material has been changed from the one that fitted the evidence. "
            "Change it back, or fit it again."
        )
    if found is None:
        return gettext("These figures are the best estimate alone, without their range.")
    if not found:
        return gettext("There is no range, since this cannot be worked out for any other material that fits.")
    cover = gettext(
        "A range is the middle 80 % of {count} materials that fit the evidence. "
        "It covers the material only, not what the model leaves out.",
        count=found.count,
    )
    refused = gettext("Materials for which this cannot be worked out are left out: {count}.", count=found.refused)
    test = found.next_test and next_test_name(found.next_test, Display.of(scenario, units))
    advice = gettext("What would narrow it most is {test}.", test=test) if test else None
    return paragraph(cover, refused if found.refused else None, advice)


def range_summary(scenario: Scenario, found: Range | None, units: str = "metric") -> dict[str, Any]:
    """The keys that an answer's JSON gains; none for a material that was typed as parameters."""
    note = range_note(scenario, found, units)
    return (found.summary() if found else {}) | ({"range_note": note} if note else {})


def extrapolation_text(site: Site | None, feed_solids: float) -> str:
    """For a capacity, in m³/s of solids, that lies far past every reading."""
    times = feed_solids / max(each.feed_solids for each in site.running) if site else 0.0
    if not _FAR_PAST_READINGS <= times < math.inf:
        return ""
    return gettext(
        "This feed is about {times} times the most that your readings show. The feedwell, the launders or the rake may "
        "limit the unit first, so go up in steps.",
        times=rounded(float(f"{times:.2g}"), 2),
    )


def band_hint(found: Range | None) -> str:
    return gettext("A pale band is a curve's range.") if found else ""
