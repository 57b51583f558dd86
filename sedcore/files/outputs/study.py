"""The table of a sweep, as a file."""

import csv
import io

from ...analysis.studies.sweeps import Sweep
from ...model.quantities.units import plain_unit


def sweep_csv(sweep: Sweep, units: str = "metric") -> str:
    """One row per run. A blank is a figure that the run does not have."""
    columns, text = sweep.columns(units), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    # Spreadsheets open a CSV file in the local encoding, so "m³" is written "m3".
    writer.writerow(
        f"{name}{mark}{plain_unit(unit)}" if mark else unit
        for name, mark, unit in (title.rpartition(" (") for title in columns)
    )
    for row in zip(*columns.values(), strict=True):
        writer.writerow(f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row)
    return text.getvalue()
