"""Commands that read tables, and the options that every such command takes."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from ..editing.draft import MOST_TABLE_ROWS
from ..files.disk import read_file, write_file
from ..files.scenario_file import dumps, load
from ..files.scenario_tables import profile_rows, put_profile, put_schedule, scheduled_operation
from ..files.tables import MOST_BYTES, PURPOSES, Mapping, Purpose, Reading, Use, interpret, read_table
from ..files.tables.cells.stamps import moment
from ..files.tables.roles.mapping import find_column
from ..files.tables.roles.raw_signals import SETTING_KEYS
from ..model.errors import InputError, naming, shorten
from ..model.scenario import Scenario
from ..presets.examples import example_file, example_names
from .common import File, print_notices, print_table, progress_bar

commands = typer.Typer()

TableFile = Annotated[Path, typer.Argument(help="A table: CSV, TSV or xlsx.", show_default=False)]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", help='HEADING=ROLE,UNIT,ADD such as "Q=feed_flow,m3/d". A number that is no heading is a position.'
    ),
]
Conversions = Annotated[
    list[str] | None,
    typer.Option(
        "--convert",
        help='HEADING=SETTING VALUE for a raw signal: "Floc=strength 2.5 g/L", "Speed=curve 20: 0; 100: 1400 m3/h", '
        '"Level=span 0 to 6 m", "Blanket=datum surface" or "Pressure=water included".',
    ),
]
Answers = Annotated[list[str] | None, typer.Option("--answer", help='An answer to a question: "dates=day-first".')]
MappingFile = Annotated[
    Path | None, typer.Option("--mapping", help="A JSON file that remembers the columns and answers between calls.")
]


def _pairs(texts: Sequence[str] | None, example: str) -> dict[str, str]:
    for text in texts or ():
        if "=" not in text:
            raise InputError.at((), f'"{shorten(text)}" needs an equals sign, as in "{example}".')
    return {name.strip(): value.strip() for name, _, value in (text.rpartition("=") for text in texts or ())}


def _settings(text: str) -> tuple[str, Use]:
    [(name, typed)] = _pairs([text], "Floc=strength 2.5 g/L").items()
    key, _, value = typed.partition(" ")
    if key not in SETTING_KEYS or not value.strip():
        cause = f'"{shorten(text)}" needs a setting and its value after the equals sign.'
        raise InputError.at((), f"{cause} The settings are {', '.join(SETTING_KEYS)}.")
    return name, Use(**{key: value.strip()})


def _mapping(columns: Columns, answers: Answers, remembered: Path | None, conversions: Conversions) -> Mapping:
    chosen = {
        name: Use(**dict(zip(("role", "unit", "add"), map(str.strip, text.split(",", 2)), strict=False)))
        for name, text in _pairs(columns, "Q=feed_flow,m3/d").items()
    }
    for name, use in map(_settings, conversions or ()):
        chosen[name] = use.over(chosen.get(name, Use()))
    mapping = Mapping(columns=chosen, answers=_pairs(answers, "dates=day-first"))
    if remembered and remembered.exists():
        with naming(remembered):
            try:
                earlier = json.loads(read_file(remembered, MOST_BYTES))
            except (ValueError, RecursionError):
                raise InputError.at((), "This is not a mapping that Sedcore wrote.") from None
            mapping = mapping.over(Mapping.from_dict(earlier))
    return mapping


def read_all(
    files: Sequence[Path],
    purpose: Purpose,
    columns: Columns,
    answers: Answers,
    remembered: Path | None,
    conversions: Conversions = None,
) -> list[Reading]:
    """A choice for a column holds in each file that has that column. It is an error if none does."""
    mapping, tables, readings = _mapping(columns, answers, remembered, conversions), [], []
    for file in files:
        with naming(file), progress_bar("Opening") as progress:
            tables.append(read_table(read_file(file, MOST_BYTES), mapping.answers, progress))
    nowhere = [name for name in mapping.columns if not any(find_column(table, name) for table in tables)]
    for file, table in zip(files, tables, strict=True):
        own = {name: use for name, use in mapping.columns.items() if name in nowhere or find_column(table, name)}
        with naming(file), progress_bar("Reading") as progress:
            readings.append(interpret(table, purpose, Mapping(columns=own, answers=mapping.answers), progress))
    if remembered:
        write_file(remembered, json.dumps(mapping.to_dict(), indent=2) + "\n")
    return readings


def read(
    file: Path, purpose: Purpose, columns: Columns, answers: Answers, remembered: Path | None, conversions: Conversions
) -> Reading:
    return read_all([file], purpose, columns, answers, remembered, conversions)[0]


@commands.command("read")
def read_command(
    file: TableFile,
    kind: Annotated[
        Literal["cylinder", "historian", "schedule", "profile"], typer.Option("--as", help="What the table holds.")
    ] = "historian",
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
    values: Annotated[bool, typer.Option("--values", help="Print every value as it was read, as CSV.")] = False,
) -> None:
    """Show the columns and units that Sedcore finds in a table."""
    reading = read(file, PURPOSES[kind], column, answer, mapping, convert)
    if values:
        typer.echo("role,unit,time,value")
        for series in sorted(reading.series, key=lambda series: series.role):
            for time, value in zip(series.times.tolist(), series.values.tolist(), strict=True):
                typer.echo(
                    f"{series.role},{series.unit},{moment(time) if reading.dated else f'{time:.12g}'},{value:.12g}"
                )
    else:
        rows = [[s.heading, s.role, s.unit, f"{s.values.size:,}", f"{sum(s.bad.values()):,}"] for s in reading.series]
        print_table([["Column", "Role", "Unit", "Rows", "Not numbers"], *rows])
    print_notices(reading.dialogue.notes, err=True)


@commands.command("import")
def import_command(
    scenario: File,
    file: TableFile,
    kind: Annotated[Literal["schedule", "profile"], typer.Option("--as", help="What the table holds.")] = "schedule",
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
) -> None:
    """Print a scenario with its schedule or vessel profile taken from a table."""
    base, reading = load(scenario), read(file, PURPOSES[kind], column, answer, mapping, convert)
    document = base.to_dict()
    with naming(file):
        if kind == "schedule":
            put_schedule(document, scheduled_operation(reading), MOST_TABLE_ROWS)
        else:
            put_profile(document, profile_rows(reading), base.vessel.shape.feed_height)
        typer.echo(dumps(Scenario.from_dict(document)).encode(), nl=False)
    print_notices(reading.dialogue.notes, err=True)


@commands.command()
def example(name: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None) -> None:
    """Print a synthetic example of cylinder tests or of a historian's export."""
    typer.echo(example_file(name) if name else "\n".join(example_names()), nl=not name)
