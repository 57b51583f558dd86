"""What a set-up left out or assumed, and what to check."""

from ....analysis.calibration.setup.findings import Finding
from ....language import N_, all_of, gettext, paragraph
from ....model.display import Display
from .evidence import place_name, value_text

_MOST_NAMED = 3
_CHECK_A_BENCH = N_("Check the units, and that the sample and its dose were the plant's.")
_WHAT_TO_CHECK = {
    "readings": N_("Check that the unit had been steady for hours, and that the ore and the dose were the same."),
    "svi": N_("Check that the SVI is the unstirred one, and from the time of the readings."),
    "loading": N_("Check the loading's unit, the rig's bed height, and that the sample was the plant's."),
    "cylinders": N_("Check its concentration and units, and that its heights are not the distance fallen."),
}
_PLAIN = {
    "unusual": N_(
        "The first reading takes a very unusual material for this kind of unit. Check the feed and its unit, the "
        "tank's size, the two densities and where the level is measured from."
    ),
    "no_curve": N_(
        "The vane's tests give no curve, which needs two densities and a stress that rises between them. They are "
        "not used."
    ),
    "other_vessel": N_(
        "The plant's vessel differs from the site's. The material and these figures are for the site's, in which the "
        "readings were taken."
    ),
    "no_gauge": N_(
        "With no bed level or pressure, all that is known is that the unit copes, with its bed under the feedwell."
    ),
    "vane": N_(
        "The vane's yield stress sets what the pump and the rake can take. It is not used as the stress that "
        "compresses the bed, which is many times greater."
    ),
}
_FIRST_APART = {
    True: N_("The plant gives the first reading, but the others all stand about {miss} higher than it has them."),
    False: N_("The plant gives the first reading, but the others all stand about {miss} lower than it has them."),
}
_RATINGS = {
    "rated_within": N_("The rated {flux}, or {rate}, is inside our range for {density} and a level of {level}."),
    "rated_above": N_("The rated {flux}, or {rate}, is above our range for {density} and a level of {level}."),
    "rated_below": N_("The rated {flux}, or {rate}, is under our range for {density} and a level of {level}."),
}
_WHY_RATINGS_DIFFER = {
    "rated_above": N_("A rating counts the whole area, and no limit of the bed or the pump; ours counts them all."),
    "rated_below": N_("A rating usually has a margin, and rests on a shallow bed in a rig; ours has no margin."),
}


def finding_text(finding: Finding, display: Display) -> str:
    given = finding.given or 0.0
    expected = finding.expected or 0.0
    match finding.kind:
        case "no_match" | "disagrees":
            return _conflict(finding, display)
        case "outlier":
            kind = str(finding.place[1])
            return gettext(
                "We left out {row}: it has {given} where the rest suggest {expected}. Check it for a typing slip.",
                row=place_name(finding.place),
                given=value_text(kind, given, display),
                expected=value_text(kind, expected, display),
            )
        case "balance":
            return gettext(
                "In {reading}, the feed and the underflow's density call for a flow of {expected}, not {given}. We "
                "went by the density. Check the meters, and that the unit was steady.",
                reading=place_name(finding.place),
                expected=display.text("flow", expected),
                given=display.text("flow", given),
            )
        case "loading":
            return gettext(
                "In {reading}, the tank takes {given}. For such a unit, {expected} is already extreme. Check the feed "
                "and its unit, and the tank's diameter.",
                reading=place_name(finding.place),
                given=display.text("solids_flux", given / display.area, 2),
                expected=display.text("solids_flux", expected / display.area, 2),
            )
        case "first_apart":
            return paragraph(
                gettext(_FIRST_APART[expected > 0], miss=display.text("length", abs(expected), 2)),
                gettext("Check the first, and whether the feed or the dose has changed. If it is odd, remove it."),
            )
        case "maybe_total":
            return gettext(
                "The pressure of {reading} is taken as the solids' alone. If the gauge also reads the {water} of "
                "water above it, say so under the equipment.",
                reading=place_name(finding.place),
                water=display.text("pressure", expected),
            )
        case "assumed_dose":
            return gettext(
                "The first reading gives no dose, so the plant is taken to run at {dose}, the middle one of those "
                "tried. Give its own if that differs.",
                dose=display.text("dose", expected),
            )
        case "lab_scale":
            return gettext(
                "To give its readings, the plant must settle about {factor} times as fast as the bench's tests did.",
                factor=f"{expected:.2g}",
            )
        case "rated_within" | "rated_above" | "rated_below":
            return _rating(finding, display)
    return gettext(_PLAIN[finding.kind])


def _conflict(finding: Finding, display: Display) -> str:
    piece = place_name(finding.place)
    if finding.place[-1] == "bed_pressure":
        return gettext(
            "We left out the pressure of {reading}: it has {given} where its level suggests {expected}. Check the "
            "gauge's zero, whether it includes the water, and that the level is the bed's and not the cloudy layer's.",
            reading=piece,
            given=display.text("pressure", finding.given or 0.0),
            expected=display.text("pressure", finding.expected or 0.0),
        )
    table = str(finding.place[finding.place[0] == "tests"])
    check = gettext(_WHAT_TO_CHECK.get(table, _CHECK_A_BENCH))
    if finding.kind == "no_match":
        return paragraph(gettext("We left out {piece}, which no material of this kind gives.", piece=piece), check)
    named = len(finding.others) <= _MOST_NAMED
    others = all_of(map(place_name, finding.others)) if named else gettext("the rest of the evidence")
    return paragraph(
        gettext("We left out {piece}, which cannot be true together with {others}.", piece=piece, others=others),
        check,
        gettext("The fault may lie in either."),
    )


def _rating(finding: Finding, display: Display) -> str:
    rate = finding.given or 0.0
    underflow, level = finding.judged_at
    flux = display.text("solids_flux", rate / display.area)
    if finding.expected is None:
        density = gettext("We find no density at which this tank takes it.")
    else:
        density = gettext(
            "The capacity falls steeply with the density: we give the rated figure at {density}.",
            density=display.text("concentration", finding.expected),
        )
    return paragraph(
        gettext(
            _RATINGS[finding.kind],
            flux=flux,
            rate=display.text("solids_rate", rate),
            density=display.text("concentration", underflow),
            level=display.text("length", level),
        ),
        density,
        gettext(_WHY_RATINGS_DIFFER.get(finding.kind, "")),
    )
