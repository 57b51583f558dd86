"""Plotly's own words and dates, in the reader's language."""

from typing import Any

from babel.dates import get_day_names, get_month_names

from ..language import ENGLISH, N_, gettext, language_code

_TOOLS = (N_("Download plot as a PNG"), N_("Zoom"), N_("Pan"), N_("Reset axes"), N_("Double-click to zoom back out"))
_SUNDAY_FIRST = (6, 0, 1, 2, 3, 4, 5)


def plotly_locale() -> list[dict[str, Any]]:
    """For `window.PlotlyLocales`. It takes the place of Plotly's default, so that no chart need name it."""
    if (code := language_code()) == ENGLISH:
        return []
    formats: dict[str, Any] = {"dayMonth": "%-d %b", "dayMonthYear": "%-d %b %Y", "date": "%Y-%m-%d"}
    for days, months, width in (("days", "months", "wide"), ("shortDays", "shortMonths", "abbreviated")):
        formats[days] = [get_day_names(width, locale=code)[day].rstrip(".") for day in _SUNDAY_FIRST]  # type: ignore[arg-type]
        formats[months] = [name.rstrip(".") for _, name in sorted(get_month_names(width, locale=code).items())]  # type: ignore[arg-type]
    return [
        {
            "moduleType": "locale",
            "name": "en-US",
            "format": formats,
            "dictionary": {each: gettext(each) for each in _TOOLS},
        }
    ]
