"""Each piece of a site's evidence against the model, with the model's 80 % range."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ...analysis.calibration.setup.evidence import Evidence
from ...analysis.calibration.setup.outcome import SetUp
from ...language import N_, gettext
from ...model.display import Display, Kind, pretty_unit
from ...model.quantities.concentration import Floats
from ...model.quantities.units import si_factor
from ...text.calibration.lab import lab_length, lab_speed
from ...text.calibration.setup import evidence_title
from ..style import BLUE, INK, ORANGE, PURPLE, TEAL, Spec, axis, figure, guide, line, marker
from .fit import square_root_axis

_COLOURS = (BLUE, PURPLE, TEAL)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up")
_MOST_LABELLED = 4
# With more doses than these, the points share one colour.
_MOST_DOSES = 6
_BAND_OPACITY = 0.2
# Each point of these stands alone: the next has another density, or there is no next.
_IN_A_ROW = ("bed_level", "bed_pressure", "svi")
_HINTS = {
    "bars": N_("Points are measured. A dash is the model, and its bar the 80 % range."),
    "band": N_("Points are measured. A line is the model, and its band the 80 % range."),
}


class EvidenceChart(NamedTuple):
    title: str
    figure: go.Figure
    hint: str


@dataclass(frozen=True)
class _Scale:
    axis: Spec
    shown: Callable[[Floats], Floats]


def evidence_charts(set_up: SetUp, units: str = "metric") -> list[EvidenceChart]:
    display = Display.of(set_up.plant, units)
    charts = [_chart(each, display) for each in set_up.evidence]
    return [*charts, _vane_chart(set_up, display)] if set_up.site.tests.vane else charts


def _plant_scale(display: Display, title: str, kind: Kind, **settings: object) -> _Scale:
    return _Scale(axis(display.label(title, kind), **settings), lambda si: display.show(kind, si))


def _bench_scale(title: str, unit: str, **settings: object) -> _Scale:
    return _Scale(axis(f"{title} ({pretty_unit(unit)})", **settings), lambda si: si / si_factor(unit))


def _row_scale(evidence: Evidence, display: Display) -> _Scale:
    """Readings stand in their order, since two may share a tonnage."""
    labels = [""] * evidence.x.size if evidence.kind == "svi" else [str(int(place[1]) + 1) for place in evidence.places]
    if evidence.kind != "svi" and len(labels) <= _MOST_LABELLED:
        labels = [f"{label}: {display.text('solids_rate', x)}" for label, x in zip(labels, evidence.x, strict=True)]
    places = np.arange(len(labels), dtype=float)
    title = "" if evidence.kind == "svi" else gettext("Reading")
    ticks = axis(title, tickvals=places, ticktext=labels, range=[-0.6, len(labels) - 0.4], showgrid=False)
    return _Scale(ticks, lambda _: places)


def _scales(evidence: Evidence, display: Display) -> tuple[_Scale, _Scale]:
    from_zero = {"rangemode": "tozero"}
    density = _plant_scale(display, gettext("Underflow density"), "concentration")
    match evidence.kind:
        case "bed_level":
            return _row_scale(evidence, display), _plant_scale(
                display, gettext("Bed above outlet"), "length", **from_zero
            )
        case "bed_pressure":
            return _row_scale(evidence, display), _plant_scale(
                display, gettext("Excess pressure"), "pressure", **from_zero
            )
        case "svi":
            return _row_scale(evidence, display), _bench_scale(gettext("SVI"), "mL/g", **from_zero)
        case "settling":
            rate = _bench_scale(gettext("Settling rate"), lab_speed(display.system)[0], **from_zero)
            return _plant_scale(display, gettext("Feed density"), "concentration"), rate
        case "loading":
            return _plant_scale(display, gettext("Solids loading"), "solids_flux"), density
        case "residence":
            return _bench_scale(gettext("Time"), "h"), density
    minutes = _Scale(square_root_axis(evidence.x.max() / 60) | {"anchor": "y"}, lambda seconds: np.sqrt(seconds / 60))
    return minutes, _bench_scale(gettext("Interface"), lab_length(display.system)[0], **from_zero)


def _series(evidence: Evidence, display: Display) -> Iterator[tuple[str, np.ndarray]]:
    """A name and the points, for each dose. The name is blank if the doses are not told apart."""
    doses = np.nan_to_num(evidence.doses, nan=-1.0)
    distinct = np.unique(doses)
    if evidence.kind in _IN_A_ROW or not 1 < distinct.size <= _MOST_DOSES:
        yield "", np.arange(doses.size)
        return
    for dose in distinct:
        yield display.text("dose", dose, 2) if dose >= 0 else gettext("Dose not stated"), np.flatnonzero(doses == dose)


def _is_curve(evidence: Evidence, points: np.ndarray) -> bool:
    """Whether only x changes from point to point, as far as the chart can tell."""
    has_one_dose = np.unique(np.nan_to_num(evidence.doses[points], nan=-1.0)).size == 1
    return evidence.kind not in _IN_A_ROW and has_one_dose and 1 < points.size == np.unique(evidence.x[points]).size


def _chart(evidence: Evidence, display: Display) -> EvidenceChart:
    across, up = _scales(evidence, display)
    x = across.shown(evidence.x)
    measured, modelled, low, high = map(up.shown, (evidence.measured, evidence.modelled, evidence.low, evidence.high))
    series = list(_series(evidence, display))
    are_curves = all(_is_curve(evidence, points) for _, points in series)
    behind: list[Spec] = []
    in_front: list[Spec] = []
    for (name, points), colour, symbol in zip(series, cycle(_COLOURS), cycle(_SYMBOLS), strict=False):
        points = points[np.argsort(x[points], kind="stable")]
        behind += (_band if are_curves else _bars)(x[points], modelled[points], low[points], high[points], colour)
        used = points[evidence.used[points]]
        in_front.append(_points(x[used], measured[used], name or gettext("Measured"), colour if name else INK, symbol))
    if not evidence.used.all():
        in_front.append(_points(x[~evidence.used], measured[~evidence.used], gettext("Left out"), ORANGE, "x"))
    drawn = figure([*behind, *in_front], xaxis=across.axis, yaxis=up.axis, showlegend=True)
    return EvidenceChart(evidence_title(evidence), drawn, gettext(_HINTS["band" if are_curves else "bars"]))


def _points(x: Floats, y: Floats, name: str, colour: str, symbol: str = "circle") -> Spec:
    trace = marker(x, y, name, colour, symbol, hovertemplate="%{y:.3~r}")
    trace["marker"]["size"] = 9 if len(x) < 15 else 6
    return trace


def _band(x: Floats, modelled: Floats, low: Floats, high: Floats, colour: str) -> list[Spec]:
    filled: Spec = {"fill": "toself", "fillcolor": colour, "opacity": _BAND_OPACITY, "hoverinfo": "skip"}
    return [
        line(np.r_[x, x[::-1]], np.r_[low, high[::-1]], "", colour, width=0, showlegend=False, **filled),
        line(x, modelled, gettext("Model"), colour, width=1.5, showlegend=False, hovertemplate="%{y:.3~r}"),
    ]


def _bars(x: Floats, modelled: Floats, low: Floats, high: Floats, colour: str) -> list[Spec]:
    gaps = np.full_like(x, np.nan)
    across, up = (np.column_stack(ends).ravel() for ends in ((x, x, gaps), (low, high, gaps)))
    bars = line(across, up, "", colour, width=14, opacity=1.5 * _BAND_OPACITY, showlegend=False, hoverinfo="skip")
    dashes = marker(x, modelled, gettext("Model"), colour, "line-ew", showlegend=False, hovertemplate="%{y:.3~r}")
    dashes["marker"] |= {"size": 14, "line": {"color": colour, "width": 2}}
    return [bars, dashes]


def _vane_chart(set_up: SetUp, display: Display) -> EvidenceChart:
    equipment = set_up.plant.equipment
    rows = [(row.concentration.fraction(display.densities), row.yield_stress) for row in set_up.site.tests.vane]
    fractions, stresses = np.array(rows).T
    traces = [_points(display.show("concentration", fractions), stresses, gettext("Measured"), INK)]
    if curve := equipment.yield_curve(display.densities):
        span = np.linspace(fractions.min(), fractions.max())
        traces.insert(0, line(display.show("concentration", span), curve.stress(span), gettext("Curve in use"), BLUE))
    limits = {
        gettext("Pump's limit"): equipment.pump.max_yield_stress,
        gettext("Rake's limit"): equipment.rake.max_yield_stress,
    }
    drawn = figure(
        traces,
        xaxis=axis(display.label(gettext("Density"), "concentration")),
        yaxis=axis(display.label(gettext("Yield stress"), "stress"), rangemode="tozero"),
        shapes=[guide(name, y=float(stress)) for name, stress in limits.items() if stress],
        showlegend=True,
    )
    hint = gettext("It limits the pump and the rake, and says nothing of compression.")
    return EvidenceChart(gettext("Shear yield stress, from a vane"), drawn, hint)
