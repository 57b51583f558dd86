"""The files of a study."""

import csv
import io
import tempfile
from pathlib import Path

from ..analysis.sweeps import Sweep
from ..model.errors import InputError
from ..model.units import plain_unit
from .outputs import check_folder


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


def check_target(path: Path, *endings: str) -> None:
    """Refuse a file that cannot be written, before the time is spent on its runs."""
    if path.suffix.lower() not in endings or path.is_dir():
        raise InputError.at((), f"{path} must be a file whose name ends in {' or '.join(endings)}.")
    check_folder(path.parent)


def write_whole(path: Path, content: str | bytes) -> None:
    """An earlier file is replaced only once the new one is complete."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as staging:
            staged = Path(staging, path.name)
            staged.write_bytes(content.encode() if isinstance(content, str) else content)
            staged.replace(path)
    except OSError as error:
        raise InputError.at((), f"{path} cannot be written: {error.strerror}.") from None
