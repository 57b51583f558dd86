"""The pieces that the editor's forms are described with."""

from dataclasses import dataclass, field
from typing import Any

from ..model.display import Kind
from ..model.operating.sharing import service_text
from .draft import Context, Draft, as_read, as_typed, get


@dataclass(frozen=True)
class Text:
    path: str
    label: str
    text: str
    unit: str = ""
    blank: str = ""


@dataclass(frozen=True)
class Choice:
    path: str
    label: str
    options: dict[str, str]
    value: str


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str = ""


@dataclass(frozen=True)
class Table:
    path: str
    label: str
    columns: list[Column]
    rows: list[dict[str, str]]
    editable: bool = True


# A plain string is a line of help.
Item = Text | Choice | Table | str


@dataclass(frozen=True)
class Group:
    title: str
    items: list[Item] = field(default_factory=list)
    folded: bool = False


def typed_field(draft: Draft, path: str, label: str, unit: str = "", blank: str = "") -> Text:
    return Text(path, label, *as_typed(get(draft, path), unit), as_read(blank))


def converted_field(draft: Draft, context: Context, path: str, label: str, kind: Kind, blank: str = "") -> Text:
    return Text(path, label, context.shown(get(draft, path), kind), context.display.units[kind], blank)


def converted_table(
    context: Context, path: str, label: str, rows: Any, keys: dict[str, tuple[str, Kind | None]]
) -> Table:
    columns = [Column(key, name, context.display.units[kind] if kind else "") for key, (name, kind) in keys.items()]
    shown = [{key: _cell(context, key, row.get(key), kind) for key, (_, kind) in keys.items()} for row in rows or []]
    return Table(path, label, columns, shown)


def _cell(context: Context, key: str, value: Any, kind: Kind | None) -> str:
    if kind:
        return context.shown(value, kind)
    text = "" if value is None else str(value)
    return service_text(text) if key == "service" else as_read(text)
