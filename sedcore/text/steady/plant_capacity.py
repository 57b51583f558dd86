"""What several units can take, in words and as a table."""

import math
from typing import Any

from ...analysis.ranges.plant import ENOUGH, ONE_OUT, TOTAL
from ...analysis.ranges.spread import TAIL, Range
from ...analysis.steady.plant_capacity import PlantCapacity
from ...analysis.steady.safe_side import at_most
from ...language import gettext, local_number, one_of, paragraph
from ...model.display import Display, Kind
from ..ranges.notes import range_summary
from ..ranges.rounding import with_range
from ..runs.verdict import Verdict
from .limits import beyond

# A split that gains less than this share is no better than the present one.
_NOTABLE_GAIN = 0.005


def _as_shown(found: PlantCapacity) -> tuple[Kind, float]:
    """The kind of a load, and what turns it into the SI of a `Display`."""
    return ("flow", 1.0) if found.scenario.basin else ("solids_rate", 1 / found.scenario.material.solids_density)


def _load_text(found: PlantCapacity, load: float, display: Display, members: Range | None = None, key: str = "") -> str:
    kind, scale = _as_shown(found)
    if math.isinf(load):
        return gettext("any feed")
    if members and key in members:
        return with_range(display, kind, load * scale, members[key].scaled(scale))
    return at_most(display, kind, load * scale)


def split_text(found: PlantCapacity) -> str:
    return ":".join(f"{100 * share:.3g}" for share in found.best_split.values())


def capacity_verdict(found: PlantCapacity, members: Range | None, units: str) -> Verdict:
    display = Display.of(found.scenario, units)
    kind, scale = _as_shown(found)
    missed = [name for name, load in found.without.items() if math.isclose(load, found.with_one_out, rel_tol=1e-3)]
    values = {
        "load": _load_text(found, found.with_one_out, display, members, ONE_OUT),
        "density": display.text("concentration", found.concentration),
        "today": display.text(kind, found.today * scale),
        "unit": one_of(missed),
    }
    is_enough = found.with_one_out >= found.today
    if is_enough:
        headline = gettext(
            "With any one unit out, the rest can take {load} at {density}. Today's is {today}.", **values
        )
    else:
        headline = gettext("With {unit} out, the rest can take only {load} at {density}. Today's is {today}.", **values)
    total = _load_text(found, found.total, display, members, TOTAL)
    sentences = [gettext("Together they can take {load}, at a split of {split}.", load=total, split=split_text(found))]
    if found.at_present_split < (1 - _NOTABLE_GAIN) * found.total:
        load = _load_text(found, found.at_present_split, display)
        sentences.append(gettext("At the present split they can take {load}.", load=load))
    at_risk = False
    if members:
        count = members.tallies[ENOUGH]
        at_risk = members.count - count >= TAIL * members.count
        sentences.append(
            gettext("One can be spared in {count} of {total} materials.", count=count, total=members.count)
        )
    if found.scenario.basin:
        sentences.append(gettext("These are influents, with the MLSS held. A storm thins it, so run one to see more."))
    else:
        sentences.append(
            gettext("These are steady states. The beds can store a surplus for some hours, so run the outage.")
        )
    return Verdict(headline, paragraph(*sentences), not is_enough or at_risk)


def capacity_rows(found: PlantCapacity, units: str) -> list[list[str]]:
    display = Display.of(found.scenario, units)
    rows = [
        [gettext("Unit"), gettext("Can take"), gettext("Best share"), gettext("The rest can take"), gettext("Limit")]
    ]
    for name, answer in found.answers.items():
        loads = [_load_text(found, load, display) for load in (found.most[name], found.without[name])]
        share = local_number(f"{100 * found.best_split[name]:.3g} %")
        rows.append([name, loads[0], share, loads[1], beyond(answer.limit, Display.of(answer.scenario, units))])
    return rows


def capacity_summary(found: PlantCapacity, units: str) -> dict[str, Any]:
    def finite(load: float) -> float | None:
        return load if math.isfinite(load) else None

    return {
        "answer": str(found.verdict(units)),
        "load": "influent_m3_s" if found.scenario.basin else "feed_solids_kg_s",
        "underflow_concentration": found.concentration,
        "today": found.today,
        TOTAL: finite(found.total),
        ONE_OUT: finite(found.with_one_out),
        "at_present_split": finite(found.at_present_split),
        "units": {
            name: {
                "most": finite(found.most[name]),
                "best_share": found.best_split[name],
                "without": finite(found.without[name]),
                "limit": answer.limit and answer.limit.kind,
            }
            for name, answer in found.answers.items()
        },
        **range_summary(found.scenario, found.range, units),
    }
