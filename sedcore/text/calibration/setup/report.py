"""A whole set-up, as sentences and as plain data."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from ....analysis.calibration.setup.outcome import SetUp
from ....analysis.ranges.spread import Spread
from ....language import N_, gettext, paragraph
from ....model.display import Display
from ...ranges.next_tests import next_test_name
from ...ranges.notes import extrapolation_text
from ...ranges.rounding import with_range
from ...runs.verdict import Verdict
from ...steady.limits import beyond
from .assumptions import prior_text
from .evidence import evidence_table
from .findings import finding_text

_LABELS = {
    "illustrative": N_("The material is illustrative: no test and no second reading bears it out."),
    "lab-fitted": N_("The material is lab-fitted. It has not been checked by bed readings at two duties."),
    "plant-checked": N_("The material is plant-checked: it gives the bed readings at more than one duty."),
}


@dataclass(frozen=True)
class SetUpReport:
    headline: str
    # What stops the unit from taking more, and whether that is far from its readings.
    reach: str
    detail: str
    warnings: list[str]
    notes: list[str]
    next_test: str
    assumptions: str
    table: list[list[str]]


def setup_report(set_up: SetUp, units: str = "metric") -> SetUpReport:
    display = Display.of(set_up.plant, units)
    capacity = set_up.capacity
    figures = {
        "density": display.text("concentration", capacity.underflow_concentration),
        "level": display.text("length", capacity.bed_limit),
    }
    reach = ""
    if 0 < capacity.central < math.inf:
        reach = paragraph(beyond(capacity.limit, display), extrapolation_text(set_up.site, capacity.central))
        rate = with_range(display, "solids_rate", capacity.central, Spread(capacity.low, capacity.high))
        headline = gettext("At {density}, with the bed under {level}, the unit can take {rate}.", rate=rate, **figures)
    else:
        headline = gettext("The plant is set up, but no feed gives {density} inside its limits.", **figures)
    detail = paragraph(
        gettext("The range holds four in five of the materials that agree with the evidence."),
        gettext(_LABELS[set_up.plant.material.label]),
    )
    return SetUpReport(
        headline,
        reach,
        detail,
        warnings=[finding_text(finding, display) for finding in set_up.findings if finding.abnormal],
        notes=[finding_text(finding, display) for finding in set_up.findings if not finding.abnormal],
        next_test=_next_test(set_up, display),
        assumptions=prior_text(set_up.site, display),
        table=evidence_table(set_up.evidence, display),
    )


def _next_test(set_up: SetUp, display: Display) -> str:
    if not set_up.next_tests:
        return gettext("No one further test would narrow the capacity's range by much.")
    best = set_up.next_tests[0]
    return gettext(
        "What would narrow the capacity's range most, by about {share} %, is {test}.",
        share=5 * max(round(20 * best.narrowing), 1),
        test=next_test_name(best, display),
    )


def setup_verdict(set_up: SetUp, units: str = "metric") -> Verdict:
    report = setup_report(set_up, units)
    detail = paragraph(report.reach, *report.warnings, report.detail, report.next_test)
    return Verdict(report.headline, detail, bool(report.warnings))


def setup_summary(set_up: SetUp, units: str = "metric") -> dict[str, Any]:
    display = Display.of(set_up.plant, units)
    capacity = set_up.capacity
    density = set_up.site.densities.solids
    central, *ends = (
        rate * density if math.isfinite(rate) else None for rate in (capacity.central, capacity.low, capacity.high)
    )
    return {
        "verdict": str(setup_verdict(set_up, units)),
        "material_label": set_up.plant.material.label,
        "feed_solids_kg_s": central,
        "range": {"feed_solids_kg_s": ends},
        "underflow_concentration": capacity.underflow_concentration,
        "bed_limit_m": capacity.bed_limit,
        "findings": [
            {
                "kind": each.kind,
                "place": list(each.place),
                "abnormal": each.abnormal,
                "text": finding_text(each, display),
            }
            for each in set_up.findings
        ],
        "evidence": [
            {"kind": each.kind, "name": each.name}
            | {key: getattr(each, key).tolist() for key in ("x", "measured", "modelled", "low", "high", "used")}
            for each in set_up.evidence
        ],
        "next_tests": [asdict(test) for test in set_up.next_tests],
    }
