"""Makes one series of the columns that share a role: pumps add up, and gauges of one thing are averaged."""

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.calibration.plant.data import flat_lines, impossibly_negative
from ...analysis.calibration.plant.gaps import during, has_long_silence
from ...language import N_, gettext, paragraph, translated
from ...model.columns.quantities import LEVEL
from ...model.columns.role import Role
from ...model.errors import InputError, shorten
from ...model.quantities import units
from ...model.quantities.concentration import Floats
from ...model.quantities.numbers import rounded
from .headings import split_heading, words
from .questions import Dialogue, Question
from .roles.catalogue import CYLINDER, HISTORIAN, RATES, SCHEDULE, Purpose
from .roles.raw_signals import datum_of
from .vocabulary import mentions
from .wording import joined_by_and, quoted

if TYPE_CHECKING:
    from .reading import Series

GAPS = "gaps"
_GAP_ANSWERS = {
    "judge": N_("Judge each from the file"),
    "held": N_("Unchanged: logged on change"),
    "unknown": N_("Unknown"),
}
# A column with more than this share of blanks is logged less often than its neighbours.
_SPARSE = 0.2


def combined(columns: list["Series"], purpose: Purpose, dialogue: Dialogue) -> list["Series"]:
    """One series for each role, in the order of the columns. A laboratory's tests stay apart."""
    if purpose in (CYLINDER, RATES):
        return columns
    by_role: dict[str, list[Series]] = {}
    for column in columns:
        by_role.setdefault(column.role, []).append(column)
    found = {}
    for key, parts in by_role.items():
        role = purpose.role(key)
        if len(parts) == 1 or role is None:
            found[key] = parts[0]
        elif role.quantity.adds_up and _add_up(parts, role, dialogue):
            found[key] = _total(parts, purpose)
            dialogue.note(gettext("{role} is the sum of {columns}.", role=gettext(role.label), columns=_names(parts)))
        else:
            lines = next((by_role[stream] for stream in role.weighted_by if stream in by_role), [])
            found[key] = _mean(parts, role, lines if len(lines) == len(parts) else [], purpose, dialogue)
    if purpose is SCHEDULE:
        _join_sludge_flows(found, dialogue)
    if purpose is HISTORIAN and any(has_long_silence(each.times[~np.isnan(each.values)]) for each in columns):
        text = gettext("A tag is silent for a long time. What was its value meanwhile?")
        dialogue.settled[GAPS] = Question(GAPS, text, translated(_GAP_ANSWERS))
    return list(found.values())


def _names(parts: list["Series"]) -> str:
    return joined_by_and(quoted(part.heading) for part in parts)


def _add_up(parts: list["Series"], role: Role, dialogue: Dialogue) -> bool:
    """Whether flows run side by side. Two that always read alike may be two meters on one pipe."""
    if all(mentions(words(split_heading(part.heading)[0]), "pump", "line") for part in parts):
        return True
    rows = _aligned(parts, _stamps(parts), HISTORIAN)
    running = rows[:, np.isfinite(rows).all(axis=0) & (rows.sum(axis=0) > 0)]
    if not running.size or np.mean(np.ptp(running, axis=0) < 0.1 * running.max(axis=0)) < 0.9:
        return True
    text = gettext(
        "{columns} read alike. Are they separate flows, or do they measure the same one?", columns=_names(parts)
    )
    options = {"sum": gettext("Separate: add them up"), "mean": gettext("The same: average them")}
    return dialogue.ask(f"several-{role.key}", text, options) == "sum"


def _stamps(parts: list["Series"]) -> Floats:
    first = parts[0].times
    if all(np.array_equal(first, part.times) for part in parts):
        return first
    return np.unique(np.concatenate([part.times for part in parts]))


def _on_stamps(part: "Series", stamps: Floats, purpose: Purpose) -> Floats:
    """A column keeps its value until its next sample. After a bad one it is unknown, never zero."""
    unread = np.isnan(part.values)
    values = part.values
    if not purpose.strict:
        values = np.where(impossibly_negative(values), np.nan, values)
    blanks_hold = purpose.strict or unread.sum() - sum(part.bad.values()) > _SPARSE * unread.size
    if not blanks_hold and np.array_equal(stamps, part.times):
        return values
    order = np.argsort(part.times, kind="stable")
    if blanks_hold:
        order = order[~unread[order]]
    return np.append(np.nan, values[order])[np.searchsorted(part.times[order], stamps, "right")]


def _size(part: "Series", first: "Series") -> float:
    """One of a column's units in those of the first column."""
    if part.unit == first.unit:
        return 1.0
    try:
        units.dimension_of(part.unit, (units.Dimension("", first.unit, ""),))
    except ValueError:
        cause = gettext(
            "{columns} have one role, but {unit} and {other_unit} cannot be combined. Leave one of them out.",
            columns=_names([first, part]),
            unit=first.unit,
            other_unit=part.unit,
        )
        raise InputError.at((), cause) from None
    return units.si_factor(part.unit) / units.si_factor(first.unit)


def _aligned(parts: list["Series"], stamps: Floats, purpose: Purpose) -> Floats:
    return np.array([_on_stamps(part, stamps, purpose) * _size(part, parts[0]) for part in parts])


def _joined(parts: list["Series"], joint: str, stamps: Floats, values: Floats) -> "Series":
    first = parts[0]
    nearest = np.minimum(np.searchsorted(np.sort(first.times), stamps), first.lines.size - 1)
    return replace(
        first,
        heading=joint.join(part.heading for part in parts),
        times=stamps.copy(),
        values=values,
        lines=first.lines if stamps is first.times else first.lines[nearest],
        bad=dict(sum((Counter(part.bad) for part in parts), Counter[str]())),
    )


def _total(parts: list["Series"], purpose: Purpose) -> "Series":
    stamps = _stamps(parts)
    total = _aligned(parts, stamps, purpose).sum(axis=0)
    if np.isnan(total).all():
        cause = gettext(
            "{columns} never have values at the same time. Write 0 for a stopped pump.", columns=_names(parts)
        )
        raise InputError.at((), cause)
    return _joined(parts, " + ", stamps, total)


def _mean(parts: list["Series"], role: Role, lines: list["Series"], purpose: Purpose, dialogue: Dialogue) -> "Series":
    """The mean of the gauges that are neither bad nor frozen, weighted by the flow in each one's line if it has one."""
    if role.quantity is LEVEL and len({datum_of(part.use, part.heading) for part in parts}) > 1:
        cause = gettext("{columns} are measured from different ends. Leave one of them out.", columns=_names(parts))
        raise InputError.at((), cause)
    stamps = _stamps(parts)
    rows = _aligned(parts, stamps, purpose)
    good = np.isfinite(rows)
    order = np.argsort(stamps, kind="stable")
    live = good & ~np.array([during(flat_lines(stamps[order], row[order]), stamps) for row in rows])
    weights = np.where(live.any(axis=0), live, good).astype(float)
    if lines:
        # A gauge on a standby line reads its flushing water.
        flows = np.maximum(np.nan_to_num(_aligned(lines, stamps, purpose)), 0)
        weights = flows * good
        weights[:, weights.sum(axis=0) < 0.1 * flows.sum(axis=0)] = 0
        pairs = "; ".join(_names([gauge, line]) for gauge, line in zip(parts, lines, strict=True))
        note = gettext(
            "{role} is the mean of its gauges, each weighted by the flow in its line: {pairs}.",
            role=gettext(role.label),
            pairs=pairs,
        )
    else:
        note = _note_on_mean(parts, role, spreads=np.ptp(rows[:, good.all(axis=0)], axis=0))
    dialogue.note(note)
    shares = weights.sum(axis=0)
    mean = (np.nan_to_num(rows) * weights).sum(axis=0) / np.where(shares > 0, shares, np.nan)
    # The joint is not translated: results store the heading, and its words are read again for a level's datum.
    return _joined(parts, " and ", stamps, mean)


def _note_on_mean(parts: list["Series"], role: Role, spreads: Floats) -> str:
    mean = gettext(
        "{role} is the mean of {columns}, without any that is bad or frozen.",
        role=gettext(role.label),
        columns=_names(parts),
    )
    if not spreads.size:
        return mean
    spread = rounded(float(np.median(spreads)), 2)
    return paragraph(mean, gettext("They are typically {spread} {unit} apart.", spread=spread, unit=parts[0].unit))


def _join_sludge_flows(found: dict[str, "Series"], dialogue: Dialogue) -> None:
    """A schedule has the clarifier's own flows: influent plus return comes in, and return plus waste goes out."""
    influent, returned, waste = (found.pop(key, None) for key in ("influent", "return_flow", "waste"))
    if returned is None:
        if waste:
            cause = gettext(
                'Column "{heading}": Without a column of return sludge, '
                "mark it as the feed flow or the underflow, and add the return.",
                heading=shorten(waste.heading),
            )
            raise InputError.at((), cause)
        if influent and found.keys() & {"feed_flow", "feed_solids"}:
            dialogue.note(gettext("The feed has its own column, so {column} is not used.", column=_names([influent])))
        elif influent:
            found["feed_flow"] = replace(influent, role="feed_flow")
            dialogue.note(
                gettext("Without a basin, the influent is taken as the whole feed flow: add any return to it.")
            )
        return
    if influent and not found.keys() & {"feed_flow", "feed_solids"}:
        found["feed_flow"] = replace(_total([influent, returned], SCHEDULE), role="feed_flow", parts=(influent,))
        dialogue.note(gettext("The feed flow is the influent plus the return sludge."))
    elif influent:
        dialogue.note(gettext("The feed has its own column, so {column} is not used.", column=_names([influent])))
    parts = [returned, waste] if waste else [returned]
    if "underflow" in found:
        dialogue.note(
            gettext("The underflow has its own column, and is not taken from {columns}.", columns=_names(parts))
        )
    else:
        found["underflow"] = replace(
            _total(parts, SCHEDULE) if waste else returned, role="underflow", parts=tuple(parts)
        )
        dialogue.note(gettext("The underflow is taken from {columns}.", columns=_names(parts)))
