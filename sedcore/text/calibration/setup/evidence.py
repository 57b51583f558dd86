"""The names of a site's evidence, and its figures."""

from ....analysis.calibration.setup.evidence import Evidence
from ....analysis.calibration.setup.pieces import EvidenceKind
from ....language import N_, gettext, ngettext
from ....model.display import Display, Kind
from ....model.errors import Place, shorten
from ....model.quantities.numbers import duration_text

_TITLES: dict[EvidenceKind, str] = {
    "bed_level": N_("Bed level"),
    "bed_pressure": N_("Excess bed pressure"),
    "settling": N_("Settling rate"),
    "svi": N_("Sludge volume index"),
    "loading": N_("Density against loading"),
    "residence": N_("Density against time"),
    "cylinder": N_("Cylinder test"),
}
_MEASURED_IN: dict[str, Kind] = {
    "bed_level": "length",
    "bed_pressure": "pressure",
    "settling": "rise_rate",
    "loading": "concentration",
    "residence": "concentration",
}
_TABLES = {
    "settling": N_("the settling rates"),
    "svi": N_("the SVI"),
    "loading": N_("the table of density against loading"),
    "residence": N_("the table of density against time"),
}
_ROWS = {
    "settling": N_("row {number} of the settling rates"),
    "loading": N_("row {number} of density against loading"),
    "residence": N_("row {number} of density against time"),
    "cylinders": N_("cylinder test {number}"),
    "readings": N_("reading {number}"),
}
_MILLILITRES_PER_GRAM = 1e-3


def evidence_title(evidence: Evidence) -> str:
    title = gettext(_TITLES[evidence.kind])
    return gettext("{title}: {name}", title=title, name=shorten(evidence.name)) if evidence.name else title


def place_name(place: Place) -> str:
    """A noun phrase for a piece of evidence, or for a row of one."""
    table, *row = place[1:] if place[0] == "tests" else place
    return gettext(_ROWS[str(table)], number=int(row[0]) + 1) if row else gettext(_TABLES[str(table)])


def value_text(kind: str, value: float, display: Display) -> str:
    """A measured or modelled value of this kind of evidence."""
    if kind == "svi":
        return f"{value / _MILLILITRES_PER_GRAM:.0f} mL/g"
    if kind == "cylinder":
        return f"{value * 1000:.0f} mm"
    return display.text(_MEASURED_IN[kind], value)


def _condition(evidence: Evidence, row: int, display: Display) -> str:
    x = float(evidence.x[row])
    match evidence.kind:
        case "svi":
            return ""
        case "residence" | "cylinder":
            return duration_text(x, x)
        case "loading":
            return display.text("solids_flux", x)
        case "settling":
            return display.text("concentration", x)
    return display.text("solids_rate", x)


def evidence_table(evidence: tuple[Evidence, ...], display: Display) -> list[list[str]]:
    """A row of headings, and a row for each point. A cylinder has one, for its worst miss."""
    rows = [[gettext("Evidence"), gettext("At"), gettext("Measured"), gettext("Modelled"), gettext("80 % range"), ""]]
    for each in evidence:
        is_curve = each.kind == "cylinder"
        for row in [int(abs(each.modelled - each.measured).argmax())] if is_curve else range(each.x.size):
            condition = _condition(each, row, display)
            if each.doses[row] >= 0:
                condition = gettext("{first}, {second}", first=condition, second=display.text("dose", each.doses[row]))
            measured, modelled, low, high = (
                value_text(each.kind, values[row], display)
                for values in (each.measured, each.modelled, each.low, each.high)
            )
            remark = ngettext("its one point", "the worst of {count} points", each.x.size) if is_curve else ""
            span = gettext("{low} to {high}", low=low.partition(" ")[0], high=high)
            remark = remark if each.used[row] else gettext("left out")
            rows.append([evidence_title(each), condition, measured, modelled, span, remark])
    return rows
