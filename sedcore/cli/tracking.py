"""The commands that track a plant through an export, and that prepare a link to it."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..analysis.tracking.tracking import lead_of, track
from ..files.disk import check_folder, write_files
from ..files.plant.opening import read_unit_data
from ..files.scenario_file import dumps, load
from ..model.errors import naming
from ..text.tracking.present import display_of, present_verdict, score_note, score_rows
from ..text.tracking.remarks import of_unit
from ..text.tracking.summary import tracking_notes
from .common import File, Units, print_table, progress_bar
from .tables import Answers, Columns, Conversions, MappingFile, TableFile, pairs, table_choices

commands = typer.Typer()


@commands.command("track")
def track_command(
    scenario: File,
    file: TableFile,
    ahead: Annotated[str, typer.Option(help="How far each forecast looks.")] = "4 h",
    out: Annotated[Path | None, typer.Option(help="A folder for the results.")] = None,
    column: Columns = None,
    tanks: Annotated[
        list[str] | None, typer.Option("--of-unit", help="HEADING=UNIT, for a column that does not name its unit.")
    ] = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
    units: Units = "metric",
) -> None:
    """Follow a plant through a historian's export, and forecast its readings from each hour."""
    plant = load(scenario)
    lead_of(ahead)
    if out:
        check_folder(out)
    choices = table_choices(column, answer, convert)
    data = read_unit_data(file, plant, tanks=pairs(tanks, "LT-203=B"), mapping=mapping, **choices)
    with naming(file), progress_bar("Tracking") as progress:
        found = track(plant, data, ahead, progress=progress)
    present = found.present
    if out:
        files = {
            "forecasts.csv": found.forecasts.to_csv(index=False, float_format="%.10g", lineterminator="\n"),
            "states.csv": found.states.to_csv(index=False, float_format="%.10g", lineterminator="\n"),
            "tracking.json": json.dumps(found.summary(units), indent=2) + "\n",
        }
        is_known = len(present.estimates) == len(data)
        write_files(files | ({"now.toml": dumps(found.scenario(units))} if is_known else {}), out)
    typer.echo(present_verdict(present, present.tracker.time, units))
    for unit in filter(present.scores, present.estimates):
        typer.echo("\n" + of_unit(unit, score_note(present)))
        print_table(score_rows(present, unit, display_of(present, units)))
    notes = dict.fromkeys(note for each in data.values() for note in each.notes)
    typer.echo("\n" + "\n".join((*tracking_notes(found, units), *notes)))


@commands.command("opc-ua-certificate")
def certificate_command(folder: Annotated[Path, typer.Argument(help="Where to write the two files.")]) -> None:
    """Make the certificate and the key with which Sedcore shows itself to an OPC UA server. Valid ones are kept."""
    from ..service.tracking.service import opc_ua_module

    make_certificate = opc_ua_module().make_certificate
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    certificate, key = folder / "sedcore.der", folder / "sedcore.pem"
    make_certificate(certificate, key)
    key.chmod(0o600)
    typer.echo(f"{certificate}\n{key}")
