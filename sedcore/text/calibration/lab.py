"""What a cylinder fit shows and what it does not, in words and tables."""

from dataclasses import dataclass

import numpy as np

from ...analysis.calibration.lab.findings import FitFindings, PlantLoad, Remedy, UnitArea
from ...analysis.calibration.lab.outcome import CylinderFit
from ...analysis.calibration.lab.ranges import Parameter
from ...analysis.calibration.lab.space import FACTOR_AT, LAG_OF
from ...language import N_, gettext, ngettext, paragraph
from ...model.display import Display
from ...model.materials.material import Material
from ...model.quantities.numbers import rounded
from ...model.quantities.units import si_factor
from ...model.scenario import Scenario
from ..runs.verdict import Verdict


@dataclass(frozen=True)
class _Wording:
    """A parameter's name in a table and inside a sentence, and the unit that `scale` takes it to from SI."""

    label: str
    noun: str
    unit: str = ""
    scale: float = 1.0


_PARAMETERS = {
    "v0": _Wording(N_("Free settling velocity v0"), N_("free settling velocity v0"), "mm/s", 1e3),
    "n": _Wording(N_("Hindrance exponent n"), N_("hindrance exponent n")),
    "r": _Wording(N_("Hindrance coefficient r"), N_("hindrance coefficient r"), "m³/kg"),
    "x_bar": _Wording(N_("Half-speed concentration x_bar"), N_("half-speed concentration x_bar")),
    "q": _Wording(N_("Hindrance exponent q"), N_("hindrance exponent q")),
    "gel_point": _Wording(N_("Gel point"), N_("gel point")),
    "sigma0": _Wording(N_("Stress scale sigma0"), N_("stress scale sigma0"), "Pa"),
    "k": _Wording(N_("Stress exponent k"), N_("stress exponent k")),
    "alpha": _Wording(N_("Stress slope alpha"), N_("stress slope alpha"), "m²/s²"),
}
_DOSE_FACTOR = _Wording(N_("Settling factor at {dose}"), N_("settling factor at {dose}"))
_LAG = _Wording(N_("Lag of {test}"), "", "s")
_REMEDIES = {
    Remedy.OTHER_CONCENTRATIONS: N_("Add tests at other concentrations."),
    Remedy.MORE_LOAD: N_("Add a taller column or a longer test."),
    Remedy.BOTH: N_("Add tests at other concentrations, and a taller column or a longer test."),
    Remedy.MORE_READINGS: N_("Add more readings at each dose."),
}


@dataclass(frozen=True)
class FitReport:
    """The first row of each table is its headings."""

    headline: str
    poor: bool
    cautions: list[str]
    parameters: list[list[str]]
    unit_areas: list[list[str]]
    unit_area_note: str


def lab_display(material: Material, units: str) -> Display:
    """The units that a plant treating this material would use."""
    vessel = {"tank": {"diameter": "30 m", "wall_height": "3 m"}}
    scenario = {"material": material.to_dict(), "vessel": vessel, "operation": {"duration": "1 h"}}
    return Display.of(Scenario.from_dict(scenario), units)


def lab_length(units: str) -> tuple[str, float]:
    """The unit of a height in a cylinder, and its size in m."""
    unit = "in" if units == "us" else "mm"
    return unit, si_factor(unit)


def lab_speed(units: str) -> tuple[str, float]:
    """The unit of a settling rate, and its size in m/s."""
    unit = "ft/h" if units == "us" else "m/h"
    return unit, si_factor(unit)


def fit_report(findings: FitFindings, units: str = "metric") -> FitReport:
    display = lab_display(findings.fit.material, units)
    headings = [gettext("Parameter"), gettext("Value"), gettext("95 % range"), gettext("Determined")]
    return FitReport(
        headline=_headline(findings, units),
        poor=findings.poor,
        cautions=_cautions(findings, display),
        parameters=[headings, *(_row(parameter, findings.fit, display) for parameter in findings.fit.parameters)],
        unit_areas=_area_table(findings.unit_areas, units),
        unit_area_note=_area_note(findings, display),
    )


def fit_verdict(findings: FitFindings, units: str) -> Verdict:
    report = fit_report(findings, units)
    return Verdict(report.headline, paragraph(*report.cautions), report.poor)


def _headline(findings: FitFindings, units: str) -> str:
    fit = findings.fit
    if not fit.rates:
        return _tests_headline(findings, units)
    rates = ngettext(
        "The settling law differs from the rate by {error}.",
        "The settling law differs from the {count} rates by {error} RMS.",
        len(fit.rates),
        error=f"{100 * np.expm1(fit.rate_error):.0f}\u00a0%",
    )
    if fit.tests:
        return paragraph(_tests_headline(findings, units), rates)
    return paragraph(rates, gettext("Rates say nothing of compression."))


def _tests_headline(findings: FitFindings, units: str) -> str:
    unit, size = lab_length(units)
    error = f"{rounded(findings.fit.rms / size, 2)} {unit}"
    count = len(findings.fit.tests)
    if findings.misses_tests:
        return ngettext(
            "The fitted laws miss the test by {error} RMS.",
            "The fitted laws miss the {count} tests by {error} RMS.",
            count,
            error=error,
        )
    return ngettext(
        "The fitted laws follow the test to {error} RMS.",
        "The fitted laws follow the {count} tests to {error} RMS.",
        count,
        error=error,
    )


def _wording(parameter: Parameter) -> _Wording:
    return _PARAMETERS.get(parameter.key, _LAG if parameter.key.startswith(LAG_OF) else _DOSE_FACTOR)


def _name(message: str, parameter: Parameter, fit: CylinderFit) -> str:
    if parameter.key.startswith(LAG_OF):
        return gettext(message, test=fit.tests[int(parameter.key.removeprefix(LAG_OF)) - 1].name)
    return gettext(message, dose=parameter.key.removeprefix(FACTOR_AT))


def _row(parameter: Parameter, fit: CylinderFit, display: Display) -> list[str]:
    wording = _wording(parameter)
    numbers = np.array([parameter.value, parameter.low, parameter.high]) * wording.scale
    unit = wording.unit
    if parameter.key in ("gel_point", "x_bar"):
        numbers = display.show("concentration", numbers)
        unit = display.unit("concentration")
    value, low, high = map(rounded, numbers.tolist())
    return [
        _name(wording.label, parameter, fit),
        f"{value} {unit}".strip(),
        gettext("{low} to {high}", low=low, high=high) if parameter.bounded else gettext("any"),
        gettext("yes") if parameter.determined else gettext("no"),
    ]


def _area_table(areas: list[UnitArea], units: str) -> list[list[str]]:
    if not areas:
        return []
    unit = "ft²/(st/d)" if units == "us" else "m²/(t/d)"
    scale = si_factor("st/d") / si_factor("ft2") if units == "us" else si_factor("t/d")
    return [
        [gettext("Test"), gettext("Talmage-Fitch, {unit}", unit=unit), gettext("Fitted flux, {unit}", unit=unit)],
        *([area.test, rounded(area.talmage_fitch * scale), rounded(area.fitted_flux * scale)] for area in areas),
    ]


def _area_note(findings: FitFindings, display: Display) -> str:
    if not findings.unit_areas:
        return gettext("The construction needs a test in a cylinder that starts thinner than the underflow.")
    return gettext(
        "For an underflow of {concentration}, with no safety factor or room for compression.",
        concentration=display.text("concentration", findings.target),
    )


def _cautions(findings: FitFindings, display: Display) -> list[str]:
    fit = findings.fit
    cautions = []
    if findings.rates_over_tests:
        cautions.append(
            gettext(
                "The table's rates are {multiple} times those of the cylinder tests. "
                "Check their units, and that both had the same sample and dose.",
                multiple=rounded(findings.rates_over_tests, 2),
            )
        )
    elif findings.poor:
        cautions.append(gettext("This is a poor fit. Check the concentrations and doses, or try another law."))
    if lags := [curve.lag for curve in fit.curves if curve.lag]:
        cautions.append(
            ngettext(
                "One test starts slowly while flocs form, and loses {lag}. The laws are those of the formed flocs.",
                "{count} tests start slowly while flocs form, and lose up to {lag}. "
                "The laws are those of the formed flocs.",
                len(lags),
                lag=f"{rounded(max(lags), 2)}\u00a0s",
            )
        )
    if findings.remedy:
        names = ", ".join(_name(_wording(parameter).noun, parameter, fit) for parameter in findings.undetermined)
        undetermined = gettext("The data cannot determine: {parameters}.", parameters=names)
        cautions.append(paragraph(undetermined, gettext(_REMEDIES[findings.remedy])))
    thinnest, thickest = (display.text("concentration", u) for u in fit.tested_range)
    concentrations = gettext(
        "The tests cover {thinnest} to {thickest}. Thinner and thicker slurry is extrapolated.",
        thinnest=thinnest,
        thickest=thickest,
    )
    if not fit.tests:
        no_bed = gettext(
            "This material has no compression law, so it forms no bed and sets no limit to the underflow's density. "
            "For those, add a cylinder test that runs until the interface stops."
        )
        return [no_bed, *cautions, concentrations]
    stress = display.text("stress", fit.greatest_stress, 2)
    loads = paragraph(
        gettext("The tests reach an effective stress of {stress}; more is extrapolated.", stress=stress),
        _plant_load(findings.plant_load, display),
        gettext("Raking is not in a cylinder test, so a plant often does better."),
    )
    return [*cautions, concentrations, loads]


def _plant_load(load: PlantLoad | None, display: Display) -> str:
    if load is None:
        return gettext("A plant's bed is metres deep, and usually bears several times that.")
    if not load.beyond_tests:
        return ""
    return gettext(
        "The plant's bed of {level} bears {stress}, about {multiple} times that.",
        level=display.text("length", load.bed_level),
        stress=display.text("stress", load.stress, 2),
        multiple=f"{load.times_tested:.0f}",
    )
