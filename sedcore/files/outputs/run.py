"""The output files of a run."""

import io
import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...analysis.runs.readings import COLUMNS, readings
from ...language import for_programs, gettext
from ...model.display import Display
from ...model.public import public
from ...simulation.result import Result
from ..disk import write_files


@for_programs()
def trends_csv(result: Result, units: str | None = None) -> str:
    """The trends in SI; with `units`, the key figures follow in that system, with units in their headings."""
    columns = dict(result.series)
    if units:
        display = Display.of(result.scenario, units)
        time = gettext("Time")
        columns[f"{time} ({display.units['time']})"] = display.show("time", result.times)
        for reading in readings(result, COLUMNS):
            unit = display.units[reading.kind].replace("×", "x")
            columns[f"{reading.name} ({unit})"] = reading.shown(display)
    text = io.StringIO()
    np.savetxt(text, np.array(list(columns.values())).T, "%.12g", ",", header=",".join(columns), comments="")
    return text.getvalue().replace("nan", "")


def profiles_csv(result: Result) -> str:
    return "".join(profiles_csv_pieces(result))


def profiles_csv_pieces(result: Result) -> Iterator[str]:
    """The headings, and then the rows of one report at a time."""
    yield "time_s,height_m,concentration\n"
    # One format string per report is several times faster than formatting value by value.
    report = "".join(f"@,{height:.12g},%.9g\n" for height in result.heights)
    for time, profile in zip(result.times.tolist(), result.concentration, strict=True):
        yield report.replace("@", f"{time:.12g}") % tuple(profile.tolist())


@public
def write_outputs(result: Result, folder: str | Path) -> None:
    """Write trends.csv, profiles.csv and summary.json, all in SI.

    Earlier files are replaced only once all are written. With units in parallel, trends.csv has the totals and
    profiles.csv the first unit. Each unit then also has its own: unit-1-trends.csv, unit-1-profiles.csv and so on.

    Parameters
    ----------
    result : Result
        The run.
    folder : str or Path
        It is made if it is missing.

    Examples
    --------
    >>> import sedcore
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> result = sedcore.simulate(sedcore.preset("tailings-steady").replace({"solver.cells": 30}))
    >>> with TemporaryDirectory() as folder:
    ...     sedcore.write_outputs(result, folder)
    ...     sorted(path.name for path in Path(folder).iterdir())
    ['profiles.csv', 'summary.json', 'trends.csv']
    """
    write_files(output_files(result), Path(folder))


@for_programs()
def output_files(result: Result) -> dict[str, str]:
    units: dict[str, str] = {}
    for number, unit in enumerate(result.units.values(), start=1):
        units |= {f"unit-{number}-trends.csv": trends_csv(unit), f"unit-{number}-profiles.csv": profiles_csv(unit)}
    return units | {
        "trends.csv": trends_csv(result),
        "profiles.csv": profiles_csv(result),
        "summary.json": json.dumps(result.summary, indent=2) + "\n",
    }
