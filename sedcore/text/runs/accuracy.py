"""A run's estimated error, and how far its key figures move on a finer grid."""

import math

from ...analysis.runs.accuracy import AccuracyCheck, Shift
from ...language import gettext, local_number, ngettext
from ...model.display import Display
from ...simulation.result import Result


def error_text(result: Result) -> str:
    if result.estimated_error is None:
        return ""
    share = f"{math.ceil(1000 * min(result.estimated_error, 1.0)) / 10:g}"
    return gettext("The grid's error in the trends is estimated at {share} % or less.", share=share)


def accuracy_conclusion(check: AccuracyCheck) -> str:
    grids = {"cells": check.cells, "fine_cells": check.fine_cells}
    per_cent = 100 * check.worst.share
    if check.settled:
        return gettext(
            "From {cells} to {fine_cells} cells, no key figure moves by more than {share} %.",
            share=f"{per_cent:.2g}",
            **grids,
        )
    return gettext(
        'From {cells} to {fine_cells} cells, "{figure}" moves by {share} %. Use more cells if that matters.',
        figure=gettext(check.worst.name),
        share=f"{per_cent:.3g}",
        **grids,
    )


def accuracy_rows(check: AccuracyCheck, display: Display) -> list[tuple[str, ...]]:
    """Rows of text, under a row of headings."""
    grids = [ngettext("{count} cell", "{count} cells", cells) for cells in (check.cells, check.fine_cells)]
    return [(gettext("Figure"), *grids, gettext("Moves by")), *(_row(shift, display) for shift in check.shifts)]


def _row(shift: Shift, display: Display) -> tuple[str, ...]:
    values = [
        gettext("never") if value is None else display.text(shift.kind, value, 4)
        for value in (shift.coarse, shift.fine)
    ]
    return (gettext(shift.name), *values, local_number(f"{100 * shift.share:.2f} %"))
