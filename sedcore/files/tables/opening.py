"""Reading tables from disk, with the choices that a command or a program gives as text."""

import json
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from ...language import gettext
from ...model.errors import InputError, naming, shorten
from ...simulation.simulation import Progress
from ..disk import read_file, write_file
from .cells.storage import MOST_BYTES
from .layout.finding import read_table
from .layout.table import no_progress
from .reading import Reading, interpret
from .roles.catalogue import Purpose
from .roles.mapping import Mapping, Use, find_column
from .roles.raw_signals import SETTING_KEYS

# Given the title of a stage of the work, it lends the function to which that stage reports its progress.
Stage = Callable[[str], AbstractContextManager[Progress]]


def mapping_of(
    columns: dict[str, str] | None = None,
    answers: dict[str, str] | None = None,
    convert: dict[str, list[str]] | None = None,
    remembered: Path | None = None,
) -> Mapping:
    """From {"Q": "feed_flow,m3/d"}, {"dates": "day-first"} and {"Floc": ["strength 2.5 g/L"]}.

    These choices go over those in the file `remembered`, if there is one.
    """
    chosen = {
        name: Use(**dict(zip(("role", "unit", "add"), map(str.strip, text.split(",", 2)), strict=False)))
        for name, text in (columns or {}).items()
    }
    for name, settings in (convert or {}).items():
        for setting in settings:
            chosen[name] = use_with_setting(setting, f"{name}={setting}").over(chosen.get(name, Use()))
    mapping = Mapping(columns=chosen, answers=answers or {})
    if not remembered or not remembered.exists():
        return mapping
    with naming(remembered):
        try:
            earlier = json.loads(read_file(remembered, MOST_BYTES))
        except (ValueError, RecursionError):
            raise InputError.at((), gettext("This is not a mapping that Sedcore wrote.")) from None
        return mapping.over(Mapping.from_dict(earlier))


def use_with_setting(setting: str, as_typed: str) -> Use:
    """From "strength 2.5 g/L". An error quotes `as_typed`."""
    key, _, value = setting.partition(" ")
    if key not in SETTING_KEYS or not value.strip():
        cause = gettext(
            '"{text}" needs a setting and its value after the equals sign. The settings are {settings}.',
            text=shorten(as_typed),
            settings=", ".join(SETTING_KEYS),
        )
        raise InputError.at((), cause)
    return Use(**{key: value.strip()})


def read_files(
    paths: Sequence[Path],
    purpose: Purpose,
    mapping: Mapping,
    remembered: Path | None = None,
    stage: Stage = lambda _: nullcontext(no_progress),
) -> list[Reading]:
    """A choice for a column holds in each file that has that column. It is an error if none does.

    Once every file is read, the mapping is written to `remembered`.
    """
    tables = []
    for path in paths:
        with naming(path), stage(gettext("Opening")) as progress:
            tables.append(read_table(read_file(path, MOST_BYTES), mapping.answers, progress))
    nowhere = [name for name in mapping.columns if not any(find_column(table, name) for table in tables)]
    readings = []
    for path, table in zip(paths, tables, strict=True):
        own = {name: use for name, use in mapping.columns.items() if name in nowhere or find_column(table, name)}
        with naming(path), stage(gettext("Reading")) as progress:
            readings.append(interpret(table, purpose, Mapping(columns=own, answers=mapping.answers), progress))
    remember(mapping, remembered)
    return readings


def remember(mapping: Mapping, file: Path | None) -> None:
    if file:
        write_file(file, json.dumps(mapping.to_dict(), indent=2) + "\n")
