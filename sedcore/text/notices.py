"""A run's notices, and why it stopped, in words."""

from functools import singledispatch

from ..language import N_, all_of, gettext, ngettext, paragraph
from ..model.display import pretty_unit
from ..model.quantities.numbers import duration_text, rounded
from ..model.quantities.units import si_factor
from ..model.trends import BY_COLUMN
from ..simulation.error_estimate import STOPS
from ..simulation.notices import (
    BorderlineLayer,
    Extrapolated,
    Finding,
    Imprecise,
    InStretch,
    LoopPutInManual,
    MakeUp,
    OfUnits,
    PumpAtRangeEnd,
    RowsNotStarted,
    Steered,
    Stop,
    ThinBed,
    TooCloseToCall,
    Worded,
)
from .runs.events import event_phrase

_STOPS = {
    "packed": N_("The vessel is packed to the top: the feed arrives faster than the solids can move down."),
    "stalled": N_("The solver found no time step that works. Check the material for an extreme exponent."),
    "step-limit": N_("The run reached the limit of {steps} time steps."),
    "dry-feed": N_("Solids are fed at a feed density of zero, since the row that sets it never started."),
    "unstable": N_("The scheme became unstable. Shorten solver.time_step, or leave it out for a safe step."),
}
_PUT_IN_MANUAL = {
    "pump": N_("Row {row} puts the pump loop in manual at {time}."),
    "flocculant": N_("Row {row} puts the flocculant loop in manual at {time}."),
}
_SET_BY_HAND = {
    "pump": N_("It sets the underflow by hand; to keep the loop on, give the row the mode auto."),
    "flocculant": N_("It sets the flocculant by hand; to keep the loop on, give the row the mode auto."),
}


@singledispatch
def notice_text(notice: Finding) -> str:
    raise NotImplementedError(type(notice))


@notice_text.register
def _stop(stop: Stop) -> str:
    return gettext(_STOPS[stop.kind], steps=f"{stop.most_steps:,}")


@notice_text.register
def _make_up(notice: MakeUp) -> str:
    spells = [
        gettext(
            "{start} to {end}", start=duration_text(start, notice.run_time), end=duration_text(end, notice.run_time)
        )
        for start, end in notice.spells
    ]
    if unlisted := notice.count - len(spells):
        spells.insert(-1, gettext("{count} more times", count=unlisted))
    return gettext(
        "The underflow exceeds the feed from {spells}. "
        "The vessel is taken to stay full on {volume} m³ ({gallons} gal) of clear make-up water.",
        spells=", ".join(spells),
        volume=rounded(notice.volume),
        gallons=rounded(notice.volume / si_factor("gal")),
    )


@notice_text.register
def _rows_not_started(notice: RowsNotStarted) -> str:
    rows = ", ".join(str(row + 1) for row in notice.first_rows)
    if unlisted := notice.count - len(notice.first_rows):
        rows = gettext("{rows} and {count} more", rows=rows, count=f"{unlisted:,}")
    if notice.kind == "skipped-rows":
        return ngettext(
            "Row {rows} was skipped: a later row came before the condition was met.",
            "Rows {rows} were skipped: a later row came before the condition was met.",
            notice.count,
            rows=rows,
        )
    return ngettext(
        "Row {rows} was not reached before the end of the run.",
        "Rows {rows} were not reached before the end of the run.",
        notice.count,
        rows=rows,
    )


@notice_text.register
def _put_in_manual(notice: LoopPutInManual) -> str:
    event = gettext(_PUT_IN_MANUAL[notice.loop], row=notice.row + 1, time=duration_text(notice.time, notice.run_time))
    return paragraph(event, gettext(_SET_BY_HAND[notice.loop]) if notice.by_output else None)


@notice_text.register
def _at_range_end(notice: PumpAtRangeEnd) -> str:
    if notice.is_greatest:
        sentence = N_("The pump reaches its greatest flow, {flow}, by {time}. Its loop can ask for no more.")
    else:
        sentence = N_("The pump reaches its least flow, {flow}, by {time}. Its loop can ask for no less.")
    return gettext(sentence, flow=pretty_unit(notice.flow), time=duration_text(notice.time, notice.run_time))


@notice_text.register
def _extrapolated(notice: Extrapolated) -> str:
    if notice.is_thicker:
        sentence = N_("The yield stress is extrapolated past the thickest row of its table, first at {time}.")
    else:
        sentence = N_("The yield stress is extrapolated past the thinnest row of its table, first at {time}.")
    return gettext(sentence, time=duration_text(notice.time, notice.run_time))


@notice_text.register
def _thin_bed(notice: ThinBed) -> str:
    return gettext(
        "The bed is never more than {cells} cells deep, so it is not resolved. Use more cells.", cells=notice.cells
    )


@notice_text.register
def _imprecise(notice: Imprecise) -> str:
    cells = f"{notice.cells:,}"
    if notice.column is None or notice.share is None:
        return gettext("The error on {cells} cells is not known, since the run fails on other grids.", cells=cells)
    share = rounded(100 * min(notice.share, 1.0), 2)
    if notice.column == "time_s":
        doubt = gettext("The time of an event may be off by {share} % of the run.", share=share)
    else:
        trend = gettext(BY_COLUMN[notice.column].label)
        doubt = gettext('At some moments, "{trend}" may be {share} % off.', trend=trend, share=share)
    return paragraph(doubt, gettext("If that matters, set the solver's cells to more than {cells}.", cells=cells))


@notice_text.register
def _borderline(layer: BorderlineLayer) -> str:
    start, end = (duration_text(moment, layer.run_time) for moment in (layer.start, layer.end))
    values = {"trend": gettext(BY_COLUMN[layer.column].label), "start": start}
    if start == end:
        return gettext('At {start}, "{trend}" may be higher than shown: a layer above it is nearly as thick.', **values)
    return gettext(
        'Between {start} and {end}, "{trend}" may be higher than shown: a layer above it is nearly as thick.',
        end=end,
        **values,
    )


@notice_text.register
def _too_close_to_call(notice: TooCloseToCall) -> str:
    events = [
        gettext("the run stops") if key == STOPS else event_phrase(key, notice.has_feedwell)
        for key in notice.milestones
    ]
    return gettext("Too close to call, within the run's error: {events}.", events="; ".join(events))


@notice_text.register
def _steered(notice: Steered) -> str:
    return gettext("A program steered this run. Its scenario shows only how it started, and would not repeat it.")


@notice_text.register
def _worded(notice: Worded) -> str:
    return notice.words


@notice_text.register
def _in_stretch(stretch: InStretch) -> str:
    first = gettext("In the stretch from {start}: {notice}", start=stretch.start, notice=notice_text(stretch.notice))
    others = gettext("It is the first of {count} stretches with such a notice.", count=stretch.count)
    return paragraph(first, others if stretch.count > 1 else None)


@notice_text.register
def _of_units(notice: OfUnits) -> str:
    names, count = all_of(notice.units), len(notice.units)
    return ngettext("For unit {name}: {text}", "For units {name}: {text}", count, name=names, text=notice.notice.text)
