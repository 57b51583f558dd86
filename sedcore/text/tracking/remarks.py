"""What the filter has noticed, in plain words."""

from ...analysis.tracking.inputs import FEED_ROLES
from ...analysis.tracking.present import Present
from ...analysis.tracking.remarks import Remark
from ...analysis.tracking.tank import INSTRUMENTS
from ...language import N_, gettext
from ...model.columns.plant_roles import MAIN_INPUTS, PLANT_ROLES
from ...model.display import Display
from .present import age_text, stamp

_ORE = {
    ("settling", True): N_("The ore changed at about {time}: it settles {share} % faster."),
    ("settling", False): N_("The ore changed at about {time}: it settles {share} % more slowly."),
    ("strength", True): N_("The ore changed at about {time}: its bed is {share} % stronger, and harder to thicken."),
    ("strength", False): N_("The ore changed at about {time}: its bed is {share} % weaker, and easier to thicken."),
}
_METER = {
    True: N_("The feed meter reads {share} % high, against what leaves and what is stored. That is allowed for."),
    False: N_("The feed meter reads {share} % low, against what leaves and what is stored. That is allowed for."),
}


def _noun(role: str) -> str:
    return gettext(PLANT_ROLES[role].noun)


def _remark_text(present: Present, remark: Remark) -> str:
    share = f"{100 * abs(remark.factor - 1):.0f}"
    time = stamp(present, remark.time)
    if remark.kind == "meter":
        return "" if remark.until else gettext(_METER[remark.factor > 1], share=share)
    if remark.kind != "stuck":
        return gettext(_ORE[remark.kind, remark.factor > 1], time=time, share=share)
    values = {"signal": _noun(remark.role), "time": time}
    if remark.until:
        return gettext(
            "The reading of the {signal} was stuck from {time} to {end}.", end=stamp(present, remark.until), **values
        )
    if remark.role in MAIN_INPUTS:
        return gettext("The reading of the {signal} has not moved since {time}. Check its meter.", **values)
    return gettext("The reading of the {signal} has been stuck since {time}, and is not used.", **values)


def remarks_text(present: Present, unit: str, since: float) -> list[str]:
    """The newest first: faults that last, and whatever came or ended after `since`."""
    found = present.tracker.tracks[unit].remarks.found
    lasting = ("meter", "stuck")
    recent = [each for each in found if (each.until or each.time) >= since or (each.kind in lasting and not each.until)]
    texts = [_remark_text(present, each) for each in reversed(recent)]
    return [text for text in (*texts, *_silences(present, unit)) if text]


def _silences(present: Present, unit: str) -> list[str]:
    signals, now = present.data[unit].signals, present.tracker.time
    roles = dict.fromkeys((*MAIN_INPUTS, *(each.role for each in INSTRUMENTS)))
    ages = {role: now - signals[role].times[-1] for role in roles if role in signals}
    texts = [
        gettext("Nothing has come for the {signal} for {age}.", signal=_noun(role), age=age_text(age))
        for role, age in ages.items()
        if age > present.stale_after(unit)
    ]
    if not signals.keys() & FEED_ROLES:
        texts.append(gettext("The feed is not measured, so the plant's normal feed stands in for it."))
    if not signals.keys() & {"underflow", "return_flow"}:
        texts.append(gettext("The pump is not measured, so its normal rate stands in for it."))
    return texts


def corrections_text(present: Present, unit: str, display: Display) -> str:
    own, density = present.tracker.tracks[unit], present.plant.material.solids_density
    return gettext(
        "Corrections have added {added} of solids to the model, and removed {removed}.",
        added=display.text("mass", own.added * density),
        removed=display.text("mass", own.removed * density),
    )


def of_unit(unit: str, text: str) -> str:
    return gettext("Unit {name}: {text}", name=unit, text=text) if unit else text
