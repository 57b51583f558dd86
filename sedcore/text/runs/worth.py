"""Water, flocculant and money, in words and tables."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace

from ...analysis.runs.judgement import judge_run
from ...analysis.runs.worth import Usage, Worth, has_usage, prices_of, worth
from ...language import N_, all_of, gettext, paragraph
from ...model.display import Display, Kind, pretty_unit
from ...model.plant.prices import YEAR, Prices
from ...model.quantities.numbers import grouped, rounded
from ...model.quantities.units import DAY
from ...simulation.result import Result
from .verdict import Verdict

PRICE_LABELS = {
    "water": N_("Water recovered"),
    "flocculant": N_("Flocculant"),
    "pumping": N_("Pumping"),
    "solids_lost": N_("Solids lost"),
    "not_treated": N_("Solids not treated"),
}
_NOUNS = {
    "water": N_("water"),
    "flocculant": N_("flocculant"),
    "pumping": N_("pumping"),
    "solids_lost": N_("solids lost"),
    "not_treated": N_("solids not treated"),
}
# More, and less.
_CHANGES = {
    "water": (N_("recovers {amount} more water"), N_("recovers {amount} less water")),
    "flocculant": (N_("uses {amount} more flocculant"), N_("uses {amount} less flocculant")),
    "pumping": (N_("pumps {amount} more"), N_("pumps {amount} less")),
    "solids_lost": (N_("loses {amount} more solids"), N_("loses {amount} less solids")),
    "not_treated": (N_("treats {amount} less"), N_("treats {amount} more")),
}
_KINDS: dict[str, Kind] = {
    "water": "volume",
    "flocculant": "reagent",
    "pumping": "volume",
    "solids_lost": "mass",
    "not_treated": "mass",
}


def money_text(amount: float, prices: Prices) -> str:
    """To three digits, which is more than any price is known to."""
    return f"{rounded(float(f'{amount:.3g}'))} {prices.money}".strip()


def _amount(key: str, rate: float, display: Display, over: float | None) -> str:
    kind = _KINDS[key]
    if over:
        return display.text(kind, rate * over)
    if kind != "volume":
        return gettext("{mass} a day", mass=display.text(kind, rate * DAY))
    # In model terms a flow is a velocity, which nobody pays for.
    in_volumes = replace(display, units=display.units | {"flow": "m3/h"}, system="metric")
    return (in_volumes if display.in_model_terms else display).text("flow", rate)


def change_clauses(difference: Usage, display: Display, over: float | None = None) -> list[str]:
    """As rates, or as amounts `over` a time. Less pumping is the same news as more water, and is then left out."""
    rates = {key: rate for key, rate in asdict(difference).items() if rate}
    if math.isclose(difference.pumping, -difference.water, rel_tol=0.2):
        rates.pop("pumping", None)
    return [
        gettext(_CHANGES[key][rate < 0], amount=_amount(key, abs(rate), display, over)) for key, rate in rates.items()
    ]


def value_text(difference: Usage, prices: Prices) -> str:
    """Nothing if no price bears on it."""
    gain = sum(difference.gains(prices).values())
    if not gain:
        return ""
    values = {"day": money_text(abs(gain) * DAY, prices), "year": money_text(abs(gain) * prices.year, prices)}
    if gain > 0:
        return gettext("That is worth {day} a day, or {year} a year.", **values)
    return gettext("That costs {day} a day, or {year} a year.", **values)


def _price_notes(difference: Usage, prices: Prices) -> str:
    if not prices.given:
        return gettext("Give your prices, on the Control tab or in [prices], to see what that is worth.")
    unpriced = [gettext(_NOUNS[key]) for key, rate in asdict(difference).items() if rate and key not in prices.given]
    return paragraph(
        gettext("The year is {hours} h of running.", hours=grouped(prices.year / 3600))
        if prices.year != YEAR
        else None,
        gettext("No price is given for {items}.", items=all_of(unpriced)) if unpriced else None,
    )


def _mean_underflow(result: Result, display: Display) -> str | None:
    solids = result.series["discharged_kg"][-1] / result.scenario.material.solids_density
    pumped = solids + result.series["water_in_underflow_m3"][-1]
    return display.text("concentration", solids / pumped) if pumped > 0 else None


def worth_verdict(found: Worth, units: str, names: tuple[str, str] | None = None) -> Verdict:
    """`names` are those of the run and of its baseline."""
    display = Display.of(found.scenario, units)
    run, baseline = names or (gettext("This run"), gettext("the baseline"))
    clauses = change_clauses(found.difference, display)
    if not clauses:
        return Verdict(
            gettext("{run} uses and recovers the same as {baseline}.", run=run, baseline=baseline), "", False
        )
    headline = gettext("{run} {changes} than {baseline}.", run=run, changes=all_of(clauses), baseline=baseline)
    new = _mean_underflow(found.result, display)
    old = _mean_underflow(found.baseline, replace(Display.of(found.baseline.scenario, units), units=display.units))
    in_trouble = not judge_run(found.result).inside_limits
    passing = not found.lasts or in_trouble or not judge_run(found.baseline).inside_limits
    detail = paragraph(
        value_text(found.difference, found.prices),
        gettext("Its underflow averages {new}, against {old}.", new=new, old=old)
        if new and old and new != old
        else None,
        _price_notes(found.difference, found.prices),
        gettext("It does not keep its limits.") if in_trouble else None,
        gettext("A run here fills, empties or gets into trouble, so not every day could be like it.")
        if passing
        else None,
    )
    return Verdict(headline, detail, in_trouble)


def worths_of(results: Sequence[Result]) -> list[Worth]:
    """Each later run against the first, all at the same prices. None unless every run has its totals."""
    if len(results) < 2 or not all(map(has_usage, results)):
        return []
    return [replace(worth(result, results[0]), prices=prices_of(results)) for result in results[1:]]


def worth_rows(worths: Sequence[Worth]) -> list[list[str]]:
    """A row for each priced item that differs, for a year, and then the sums. Each column is one of `worths`."""
    prices = worths[0].prices if worths else Prices()
    gains = [each.difference.gains(prices) for each in worths]
    rows = [
        [
            gettext("{item}, a year", item=gettext(PRICE_LABELS[key])),
            *(_signed(each[key] * prices.year, prices) for each in gains),
        ]
        for key in prices.given
        if any(each[key] for each in gains)
    ]
    for label, span in ((gettext("In all, a year"), prices.year), (gettext("In all, a day"), DAY)) if rows else ():
        rows.append([label, *(_signed(sum(each.values()) * span, prices) for each in gains)])
    return rows


def _signed(amount: float, prices: Prices) -> str:
    return ("+" if amount > 0 else "−" if amount < 0 else "") + money_text(abs(amount), prices)


def price_rows(prices: Prices) -> list[list[str]]:
    rows = [[gettext(PRICE_LABELS[key]), pretty_unit(price.typed)] for key, price in prices.given.items()]
    return [[gettext("Item"), gettext("Price")], *rows]


def priced_rows(result: Result) -> list[list[str]]:
    """What one run's water is worth, and what the rest costs. Solids not treated need another run to be told."""
    prices = result.scenario.prices
    gains = Usage.of(result).gains(prices) if has_usage(result) else {}
    gains.pop("not_treated", None)
    return [
        [
            gettext(PRICE_LABELS[key]),
            pretty_unit(prices.given[key].typed),
            _signed(gain * DAY, prices),
            _signed(gain * prices.year, prices),
        ]
        for key, gain in gains.items()
    ]
