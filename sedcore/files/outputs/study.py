"""The table of a sweep, as a file."""

import csv
import io
from dataclasses import replace

from ...analysis.studies.sweeps import Sweep
from ...model.quantities.units import plain_unit
from ...text.studies.sweeps import file_columns


def sweep_csv(sweep: Sweep, units: str = "metric") -> str:
    """One row per run. A blank is a figure that the run does not have."""
    columns = file_columns(sweep, units)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    # Spreadsheets open a CSV file in the local encoding, so "m³" is written "m3".
    writer.writerow(replace(column, unit=plain_unit(column.unit)).label for column in columns)
    for row in zip(*(column.values for column in columns), strict=True):
        writer.writerow(f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row)
    return text.getvalue()
